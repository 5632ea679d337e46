/*
 * world-switch. Each VPE has two guests: a driver, which runs and times the steps, and a partner to switch to. The
 * drivers of two VPEs half the machine apart are one SMP guest, and send each other the IPIs.
 */
#ifndef WORLD_SWITCH_H
#define WORLD_SWITCH_H

#include "hypervisor/abi.h"
#include "runtime/runtime.h"

/* clang-format off */
/*  name                 option            needs         what is timed */
#define STEPS(X) \
    X(hypercall,         "hypercall",       0,           "a hypercall that does nothing") \
    X(cp0_read,          "cp0-read",        0,           "a trapped read of PRId") \
    X(delay_slot,        "delay-slot",      0,           "the same, in the delay slot of a branch") \
    X(field_change,      "field-change",    0,           "a trapped change of Cause.DC") \
    X(tlb_refill,        "tlb-refill",      0,           "a load that misses the root TLB") \
    X(device,            "device",          0,           "a load or store that root emulates") \
    X(switch,            "switch-plain",    0,           "a yield to another guest") \
    X(switch_fpu,        "switch-fpu",      NEEDS_FPU,   "the same, when both use the FPU") \
    X(switch_dsp,        "switch-dsp",      NEEDS_DSP,   "the same, when both use the DSP") \
    X(switch_msa,        "switch-msa",      NEEDS_MSA,   "the same, when both use MSA") \
    X(timer,             "timer",           0,           "the guest's timer, while it runs") \
    X(timer_waiting,     "timer-waiting",   0,           "the guest's timer, while it waits") \
    X(irq_root,          "irq-root",        0,           "a device interrupt to root") \
    X(irq_direct,        "irq-direct",      NEEDS_ID,    "one straight to the resident guest") \
    X(irq_injected,      "irq-injected",    0,           "one that root takes and injects") \
    X(irq_nonresident,   "irq-nonresident", NEEDS_ID,    "one to a guest that is not resident") \
    X(ipi_running,       "ipi-running",     NEEDS_PEER,  "a virtual IPI to a running VPE") \
    X(ipi_waiting,       "ipi-waiting",     NEEDS_PEER,  "a virtual IPI to a waiting VPE")

/* clang-format on */

enum need { NEEDS_FPU = 1, NEEDS_DSP = 2, NEEDS_MSA = 4, NEEDS_ID = 8, NEEDS_PEER = 16 };

#define AS_ENUM(name, ...) STEP_##name,
enum step { STEPS(AS_ENUM) STEP_COUNT };
#undef AS_ENUM

enum phase { PHASE_ALONE, PHASE_TOGETHER, PHASE_COUNT };

enum { DRIVER_ID = 1, PARTNER_ID = 2 };

enum {
    LEVEL_GO = 1,
    LEVEL_IPI,
    LEVEL_INJECTED,
    LEVEL_TIMER,
    LEVEL_DIRECT,
    LEVEL_NONRESIDENT,
    LEVEL_FOR_ROOT = LEVEL_WORKLOAD_MIN,
    LEVEL_TO_INJECT,
};

enum {
    CALL_ARRIVE = HYPERCALL_WORKLOAD, /* at the barrier; the last one starts LEVEL_GO down a tree of the drivers */
    CALL_PASS_ON,                     /* LEVEL_GO, to this driver's children */
    CALL_WAKE_PARTNER,
    CALL_FIRE, /* this VPE's source, a little later, at level a0 */
};

enum { SWEEP_PAIRS = 512, MAPPED_DEVICE = 0x00400000 };

/* A page for each VPE, which its driver, its partner and root share. Pointers are the driver's. */
struct station {
    uint32_t vpe, source, prid, iterations;
    uint32_t steps[PHASE_COUNT]; /* a bit for each that this driver runs */
    uint32_t index;              /* in its VM */
    const volatile uint32_t *sweep;
    const volatile uint32_t *beside_device;
    volatile uint32_t *device;
    uint32_t device_register;

    volatile uint32_t switching; /* the step that the partner joins in, or 0 */
    volatile uint32_t partner_turns;
    volatile bool finished;

    volatile uint32_t due, arrived; /* Count when the interrupt was raised, and when its handler ran */
    volatile uint32_t arrivals, gos, ipis;
    uint32_t gos_seen, ipis_seen, sweep_position;

    uint32_t completed[PHASE_COUNT]; /* like `steps` */
    int64_t ticks[PHASE_COUNT][STEP_COUNT];
};

/* At the bottom of each guest's stack page. */
struct actor {
    struct station *station;
    bool is_driver;
    uint32_t interrupts;
};

/* Both run in root or in a guest. The first returns whether the source was pending. */
bool acknowledge_source(const struct station *station);
void note_arrival(struct station *station);

#endif
