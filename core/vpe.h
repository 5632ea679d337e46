/*
 * One VPE: all its state, and how to run it. It belongs to the thread that is inside vpe_run; between runs, and in the
 * serial phase, whoever has the engine's word may touch it.
 */
#ifndef CORE_VPE_H
#define CORE_VPE_H

#include "core/counters.h"
#include "core/cp0.h"
#include "core/inspect.h"
#include "core/isa.h"
#include "core/mt_hooks.h"
#include "core/soft_tlb.h"
#include "core/spin_watch.h"
#include "core/tlb.h"
#include "interconnect/interconnect.h"

struct jit;

/* What all the VPEs of a machine have in common. It does not change during a run. */
struct cpu {
    struct cpu_config config;
    struct timing_config timing;
    struct cp0_model cp0;
    struct interconnect *interconnect;
    uint32_t data_slots, fetch_slots; /* of each VPE's soft TLB */
    bool parallel;                    /* VPEs may run at the same time and see each other's stores */
    bool coherent;                    /* the interconnect will have the coherent timing model */
    struct jit *jit;                  /* NULL to interpret */
    const struct mt_hooks *mt;        /* NULL without the MT module */

    /* Serves SDBBP 1 in root kernel mode. False if it stalled the VPE. */
    bool (*semihost)(void *context, struct vpe *vpe);
    void *semihost_context;

    struct inspectors inspectors;

    struct decoder decoder;
};

/* Status.KSU */
enum privilege { KERNEL, SUPERVISOR, USER };

/* An MSA register. The FPU's are the low halves; with FR=0, an odd one is word 1 of the even one below it. */
union vector {
    uint8_t b[16];
    uint16_t h[8];
    uint32_t w[4];
    uint64_t d[2];
};

/* Bits of vpe->permits beyond the one for each enum unit. */
#define PERMIT_UNIT(unit) BIT(unit)
#define PERMIT_FR1        BIT(8)           /* the FPU is usable, with 64-bit registers */
#define PERMIT_FR0        BIT(9)           /* the same, with 32-bit ones */
#define PERMIT_ROOT_CP0   BIT(10)          /* CP0 is usable, in root mode */
#define PERMIT_GPSI(rule) BIT(16 + (rule)) /* CP0 is usable, in guest mode, and this rule lets it through */

struct vpe {
    /* The running thread's registers. Translated code reaches the first 256 bytes with short offsets. */
    uint32_t gpr[32];
    uint32_t hi[4], lo[4];
    uint32_t dspcontrol;
    uint32_t pc;
    uint32_t target;      /* where the last branch goes after its slot */
    uint32_t branch_word; /* that branch */
    uint32_t word;        /* the instruction being run */
    bool in_slot;         /* `pc` is a delay slot */
    bool waiting;         /* in WAIT */

    /* Derived from CP0 by vpe_sync_mode. */
    bool in_guest;
    uint8_t register_set; /* the physical set that `gpr` holds */
    enum privilege privilege;
    uint32_t permits;
    uint64_t space; /* see space.h */

    bool remapped; /* a fetch entry was dropped, so the running code must be looked up again */
    uint32_t pace; /* cycles that an instruction takes: more than 1 while siblings share the core's issue slots */
    uint32_t fcsr, msacsr;
    uintptr_t frames_base, frames_limit; /* translated code's record of calls, on the host's stack */
    struct soft_table data, fetch;
    struct cpu *cpu;
    struct cp0 root, guest;
    _Alignas(16) union vector wr[32];
    struct port port;

    uint32_t unit_permits[2]; /* the part of `permits` that is the same all through root mode, and guest mode */
    uint32_t gpsi_open;       /* PERMIT_GPSI bits, derived from GuestCtl0 and GuestCtl0Ext */
    bool ghfc_due;            /* a guest's ERET has just changed EXL */
    struct link links[2];     /* root's and the guest's; LLAddr.LLB says whether each is live */
    uint8_t last_pins;        /* to see a line fall */

    /* space.c's: root's and the guests' TLB entries that gave slots to a space without its ASID, and which that was. */
    struct asid_dependents {
        uint64_t entries;
        uint32_t asid;
    } asid_dependents[2];
    uint32_t dependent_lead, tagged_fills_left;

    /* For each guest, the level that it took from GRIPL: Cause.RIPL shows it until the handler clears EXL. */
    uint8_t taken_gripl[UINT8_MAX + 1];

    struct counters counters;
    bool watching;         /* some WatchLo is enabled */
    bool as_user;          /* an EVA instruction is making its access */
    uint32_t held_signals; /* the port's signals that wait for debug mode to end */
    uint64_t step_began;   /* the cycles spent awake up to the latest DERET */

    uint32_t count_offset;  /* root's Count less the ticks since cycle 0; while Cause.DC is set, Count itself */
    uint64_t timer_due[2];  /* when counting brings root's and the guest's Count to Compare */
    uint64_t root_excepted; /* the cycle of root's latest exception */

    /* Cycles in which nothing retired, so that running code need count only one thing. */
    uint64_t cost_cycles, sleep_cycles;
    uint64_t retired_at_pace;    /* vpe_retired when `pace` last changed; the slots lost before then count as costs */
    uint64_t guest_instructions; /* up to the latest exit */
    uint64_t entered_at;         /* vpe_retired at the latest entry */
    bool asleep;

    struct spin_watch spin;
    uint32_t device_accesses;
    uint32_t inspected; /* a bit for each of the cpu's inspectors that sees this turn */

    struct tlb root_tlb, guest_tlb;
    bool tlb_shared; /* MVPControl.STLB: the core's other VPEs keep a copy of the root TLB */
    uint32_t cop2_data[32][2], cop2_control[32];
    uint32_t shadow[MAX_REGISTER_SETS][32];
    void *mt;    /* the MT module's */
    size_t size; /* of the allocation, which includes the soft TLB */
};

/* The soft TLB's slots follow the VPE, so that translated code finds them at fixed offsets. */
static inline size_t vpe_data_slots_offset(void)
{
    return sizeof(struct vpe);
}

static inline size_t vpe_fetch_slots_offset(const struct cpu *cpu)
{
    return vpe_data_slots_offset() + soft_table_bytes(cpu->data_slots);
}

/* Fills in the derived parts of a zeroed cpu, whose config, timing and interconnect are set. */
void cpu_init(struct cpu *cpu, uint32_t vpe_count);

/* In reset state and unclocked. NULL when the host has no room. */
struct vpe *vpe_create(struct cpu *cpu, uint32_t id, uint32_t core);
void vpe_destroy(struct vpe *vpe);
void vpe_reset(struct vpe *vpe);

/* Runs until the clock reaches `limit`, the VPE sleeps past it, the port stalls or the machine halts. */
void vpe_run(struct vpe *vpe, uint64_t limit);

/* The cycle at which it next has something to do: its clock if it is awake, NEVER if only a message can wake it. */
uint64_t vpe_next_event(const struct vpe *vpe);

/* Moves a sleeping VPE's clock forward. */
void vpe_sleep_until(struct vpe *vpe, uint64_t cycle);

/* Must follow any direct change to CP0 or to the TLBs' tags. It emits the entry event, and looks for interrupts. */
void vpe_sync_mode(struct vpe *vpe);

/* Enough, and quicker, after an exception or ERET: when only EXL, ERL, debug mode or the register set has changed. */
void vpe_sync_level(struct vpe *vpe);

/* Of all architectural state and the clock. */
uint64_t vpe_hash(const struct vpe *vpe);

static inline struct vpe *vpe_of(struct port *port)
{
    return CONTAINER_OF(port, struct vpe, port);
}

static inline uint64_t vpe_now(const struct vpe *vpe)
{
    return port_now(&vpe->port);
}

static inline void vpe_charge(struct vpe *vpe, uint32_t cycles)
{
    vpe->port.budget -= cycles;
    vpe->cost_cycles += cycles;
}

static inline uint64_t vpe_retired(const struct vpe *vpe)
{
    const uint64_t issuing = vpe_now(vpe) - vpe->cost_cycles - vpe->sleep_cycles;
    return LIKELY(vpe->pace == 1) ? issuing : vpe->retired_at_pace + (issuing - vpe->retired_at_pace) / vpe->pace;
}

static inline void vpe_set_pace(struct vpe *vpe, uint32_t pace)
{
    vpe->retired_at_pace = vpe_retired(vpe);
    vpe->cost_cycles = vpe_now(vpe) - vpe->sleep_cycles - vpe->retired_at_pace;
    vpe->pace = pace;
}

static inline uint64_t vpe_retired_in_guest(const struct vpe *vpe)
{
    return vpe->guest_instructions + (vpe->in_guest ? max_u64(vpe_retired(vpe), vpe->entered_at) - vpe->entered_at : 0);
}

/* As events name it. */
static inline uint8_t vpe_resident_guest(const struct vpe *vpe)
{
    return (uint8_t)(vpe->cpu->config.rad ? field_get(vpe->root.entryhi, ENTRYHI_ASID)
                                          : field_get(vpe->root.guestctl1, GUESTCTL1_ID));
}

/* An event stamped with this VPE's number, clock, PC and resident guest. In line, so that it is built in place. */
static ALWAYS_INLINE struct vzsim_event vpe_event(const struct vpe *vpe, enum vzsim_event_kind kind)
{
    return (struct vzsim_event){
        .kind = kind,
        .vpe = vpe->port.id,
        .cycle = vpe_now(vpe),
        .instructions = vpe_retired(vpe),
        .pc = vpe->pc,
        .guest = vpe_resident_guest(vpe),
        .exl = (vpe->in_guest ? vpe->guest.status : vpe->root.status) & STATUS_EXL,
    };
}

static inline void vpe_tell_of_guest_write(const struct vpe *vpe, struct vzsim_guest_write write)
{
    if (LIKELY(!interconnect_observed(vpe->cpu->interconnect, VZSIM_EVENT_GUEST_WRITE)))
        return;
    struct vzsim_event event = vpe_event(vpe, VZSIM_EVENT_GUEST_WRITE);
    event.guest_write = write;
    interconnect_emit(vpe->cpu->interconnect, &event);
}

/* The context of the mode that is running. */
static inline struct cp0 *vpe_cp0(struct vpe *vpe)
{
    return vpe->in_guest ? &vpe->guest : &vpe->root;
}

/* A guest numbers its sets from GLSS. A number past the last set means the last. */
static inline uint32_t vpe_physical_set(const struct vpe *vpe, const struct cp0 *cp0, uint32_t set)
{
    return min_u32(set + bits_if(cp0->is_guest, vpe->root.guestctl3), vpe->cpu->config.shadow_sets);
}

/* The general registers of a physical set. */
static inline uint32_t *vpe_register_set(struct vpe *vpe, uint32_t set)
{
    return set == vpe->register_set ? vpe->gpr : vpe->shadow[set];
}

/* How a branch ends. The slot runs either way, unless the branch is a likely one. */
static inline enum step vpe_branch(struct vpe *vpe, uint32_t word, bool taken)
{
    vpe->target = taken ? branch_target(vpe->pc, word) : vpe->pc + 8;
    return STEP_BRANCH;
}

static inline enum step vpe_branch_likely(struct vpe *vpe, uint32_t word, bool taken)
{
    return taken ? vpe_branch(vpe, word, true) : STEP_SKIP;
}

#endif
