/*
 * A small kernel-mode guest in C. It is linked into the hypervisor's image, whose code and constants it may read. So it
 * has no global variables and no printf: it keeps everything behind the pointer that it starts with.
 */
#ifndef GUEST_GUEST_H
#define GUEST_GUEST_H

#include "hypervisor/abi.h"
#include "runtime/cp0.h"
#include "runtime/runtime.h"

/* For vcpu_create. It sets up EIC vectors, calls guest_main with interrupts off, and then halts. */
void guest_start(void);

/* ---- What the guest's program defines ---- */

void guest_main(void *self);

/* Runs with Status.IPL at `level` and interrupts on, so higher levels nest. */
void guest_interrupt(void *self, uint32_t level);

/* Runs with Status.EXL set, and the guest then goes on at EPC. The default fails the run. */
void guest_exception(void *self, uint32_t code);

/* ---- What it may call ---- */

static inline uint32_t hypercall(uint32_t number, uint32_t first, uint32_t second)
{
    register uint32_t v0 __asm__("$2") = number;
    register uint32_t a0 __asm__("$4") = first;
    register uint32_t a1 __asm__("$5") = second;

    __asm__ volatile("hypcall" : "+r"(v0) : "r"(a0), "r"(a1) : "memory");
    return v0;
}

/* Ends the whole run. `what` is a string constant that names the value. */
_Noreturn void guest_fail(const char *what, uint32_t actual, uint32_t expected);

static inline void expect(const char *what, uint32_t actual, uint32_t expected)
{
    if (actual != expected)
        guest_fail(what, actual, expected);
}

static inline void require(bool condition, const char *complaint)
{
    if (!condition)
        guest_fail(complaint, 0, 0);
}

/* Sleeps until an interrupt handler makes the condition true. With IE clear, none can run between test and WAIT. */
#define SLEEP_UNTIL(condition)                                                                                         \
    do {                                                                                                               \
        for (interrupts_disable(); !(condition); interrupts_disable()) {                                               \
            instruction(wait);                                                                                         \
            interrupts_enable();                                                                                       \
        }                                                                                                              \
        interrupts_enable();                                                                                           \
    } while (0)

static inline uint32_t ticks(void)
{
    return mfc0(CP0_COUNT);
}

/* Acknowledges the timer, and has it interrupt after `delay` ticks. */
void timer_start(uint32_t delay);

/* Acknowledges the timer, which then stays quiet for a whole turn of Count. */
static inline void timer_stop(void)
{
    mtc0(CP0_COMPARE, ticks());
}

/* Turns on whichever of the FPU, DSP and MSA the guest has. */
void enable_units(void);

/* Each puts a pattern made from `seed` in every register of a unit, or returns how many no longer hold it. */
void fill_fpu(uint32_t seed);
uint32_t check_fpu(uint32_t seed);
void fill_dsp(uint32_t seed);
uint32_t check_dsp(uint32_t seed);
void fill_msa(uint32_t seed);
uint32_t check_msa(uint32_t seed);

static inline bool guest_has_fpu(void)
{
    return mfc0(CP0_CONFIG1) & CONFIG1_FP;
}

static inline bool guest_has_dsp(void)
{
    return mfc0(CP0_CONFIG3) & CONFIG3_DSPP;
}

static inline bool guest_has_msa(void)
{
    return mfc0(CP0_CONFIG3) & CONFIG3_MSAP;
}

static inline bool guest_has_tlb(void)
{
    return FIELD(mfc0(CP0_CONFIG), CONFIG_MT) != MMU_FIXED;
}

/* For guest_exception: maps the page that missed to `page`, an address in kseg0 or kseg1. */
void map_missed_page(const volatile void *page);

/* Drops the TLB's entry for `address`, if it has one. */
void unmap_page(uint32_t address);

#endif
