/* Performance counters, of which the processor has four, and how root lends them to a guest. */
#include "harness.h"

#define PERFCTL1 $25, 2
#define PERFCNT1 $25, 3
#define PERFCTL3 $25, 6

#define MORE         BIT(31)
#define EC(class)    ((class) << 23)
#define CYCLES       (0u << 5)
#define INSTRUCTIONS (1u << 5)
#define FSB_FULL     (51u << 5)
#define IE           BIT(4)
#define U            BIT(3)
#define S            BIT(2)
#define K            BIT(1)
#define EXL          BIT(0)
#define OVERFLOW     BIT(31)
#define IP7          BIT(15)

/* Eleven instructions, with the one that marks the end. */
#define WORK ".rept 10; nop; .endr"

static void program(uint32_t control, uint32_t count)
{
    mtc0(CP0_PERFCTL0, 0);
    mtc0(CP0_PERFCNT0, count);
    mtc0(CP0_PERFCTL0, control);
}

CASE(the_registers)
{
    CHECK(mfc0(CP0_CONFIG1) & mfgc0(CP0_CONFIG1) & CONFIG1_PC);
    CHECK_EQ(mfc0(CP0_PERFCTL0), MORE);
    CHECK_EQ(mfc0(PERFCTL3), 0);
    mtc0(PERFCTL3, ~0u);
    CHECK_EQ(mfc0(PERFCTL3), EC(3) | BITS(11, 0));
    CHECK_EQ(mfgc0(PERFCTL3), BITS(11, 0));
    mtgc0(PERFCTL3, 0);
    CHECK_EQ(mfc0(PERFCTL3), EC(3));
}

/* Linux waits for this before it powers an interAptiv core down. */
CASE(the_fill_store_buffer_is_seen_to_fill)
{
    program(FSB_FULL | U | S | K | EXL, 0);
    (void)*(volatile uint32_t *)KSEG0;
    CHECK(mfc0(CP0_PERFCNT0) != 0);
    program(0, 0);
}

CASE(a_counter_counts_the_modes_of_its_class)
{
    static const uint32_t filters[] = {K, S, U};
    const uint32_t code = CODE(WORK);
    for (uint32_t class = 0; class < 4; class ++) {
        for (enum mode mode = ROOT_KERNEL; mode <= GUEST_USER; mode++) {
            EACH (filter, filters) {
                const bool counts = *filter == filters[mode % 3] && (mode >= GUEST_KERNEL ? class >= 2 : class == 0);
                note("class, mode and filter", class << 8 | mode << 4 | *filter);
                program(EC(class) | INSTRUCTIONS | *filter, 0);
                run(mode, code);
                CHECK_EQ(mfc0(CP0_PERFCNT0), counts ? 11 : 0);
            }
        }
    }
}

CASE(roots_work_with_gm_set_is_intervention)
{
    for (uint32_t class = 0; class < 4; class ++) {
        for (uint32_t gm = 0; gm < 2; gm++) {
            uint32_t before, after;
            root_field(CP0_GUESTCTL0, GUESTCTL0_GM, gm);
            program(EC(class) | INSTRUCTIONS | EXL, 0);
            __asm__ volatile("mfc0 %0, $25, 1; nop; nop; mfc0 %1, $25, 1" : "=&r"(before), "=r"(after));
            CHECK_EQ(after - before, (gm ? class % 2 : class == 0) ? 3 : 0);
        }
    }
}

CASE(the_exl_filter_looks_at_the_guests_status)
{
    program(EC(2) | INSTRUCTIONS | EXL, 0);
    RUN(GUEST_KERNEL, WORK);
    CHECK_EQ(mfc0(CP0_PERFCNT0), 0);
    guest_set(CP0_STATUS, STATUS_EXL);
    enter_guest(CODE(WORK));
    CHECK_EQ(mfc0(CP0_PERFCNT0), 11);
    guest_set(CP0_STATUS, STATUS_ERL);
    enter_guest(CODE(WORK));
    CHECK_EQ(mfc0(CP0_PERFCNT0), 11);
}

CASE(cycles_include_costs_but_not_sleep_and_other_events_never_happen)
{
    const uint32_t tlb_cost = 2;
    program(CYCLES | K, 0);
    mtc0(PERFCTL1, 9 << 5 | K);
    RUN(ROOT_KERNEL, "mfc0 $v0, $25, 1; tlbp; mfc0 $v1, $25, 1");
    CHECK_EQ(V1 - V0, 2 + tlb_cost);
    mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + 10000);
    root_set(CP0_STATUS, IP7);
    RUN(ROOT_KERNEL, "mfc0 $v0, $25, 1; wait; mfc0 $v1, $25, 1");
    CHECK_EQ(V1 - V0, 2);
    CHECK_EQ(mfc0(PERFCNT1), 0);
    mtc0(PERFCTL1, 0);
}

#define COUNT_UP "move $v0, $0; .rept 100; addiu $v0, 1; .endr"

CASE(an_overflow_interrupts_at_the_very_instruction)
{
    root_set(CP0_STATUS, IP7 | STATUS_IE);
    program(INSTRUCTIONS | U, OVERFLOW - 50);
    CHECK_EQ(RUN(ROOT_USER, COUNT_UP), FINISHED);
    program(INSTRUCTIONS | U | IE, OVERFLOW - 50);
    CHECK_EQ(RUN(ROOT_USER, COUNT_UP), IN_ROOT(EXC_INT));
    CHECK_EQ(V0, 49);
    CHECK_EQ(trap.cause & (CAUSE_PCI | CAUSE_TI | IP7), CAUSE_PCI | IP7);
    mtc0(CP0_PERFCNT0, 0);
    CHECK_EQ(mfc0(CP0_CAUSE) & (CAUSE_PCI | IP7), 0);
}

CASE(a_guests_overflow_goes_to_it_only_if_it_has_counters)
{
    root_set(CP0_STATUS, IP7 | STATUS_IE);
    guest_set(CP0_STATUS, IP7 | STATUS_IE);
    program(EC(2) | INSTRUCTIONS | U | IE, OVERFLOW - 50);
    CHECK_EQ(RUN(GUEST_USER, COUNT_UP), IN_GUEST(EXC_INT));
    CHECK_EQ(V0, 49);
    CHECK(trap.cause & CAUSE_PCI);
    CHECK_EQ(mfc0(CP0_CAUSE) & CAUSE_PCI, 0);

    guest_clear(CP0_CONFIG1, CONFIG1_PC);
    program(EC(2) | INSTRUCTIONS | U | IE, OVERFLOW - 50);
    CHECK_EQ(RUN(GUEST_USER, COUNT_UP), IN_ROOT(EXC_INT));
    CHECK_EQ(V0, 49);
    CHECK_EQ(mfgc0(CP0_CAUSE) & CAUSE_PCI, 0);
    program(0, 0);
}

CASE(a_guest_reaches_only_what_it_has_been_lent)
{
    const uint32_t moves[] = {CODE("mfc0 $v0, $25, 0"), CODE("mtc0 $0, $25, 0"), CODE("mfc0 $v0, $25, 1"),
                              CODE("mtc0 $0, $25, 1")};
    for (uint32_t class = 0; class < 4; class ++) {
        for (uint32_t pc = 0; pc < 2; pc++) {
            guest_field(CP0_CONFIG1, CONFIG1_PC, pc);
            program(EC(class), 0);
            EACH (move, moves)
                CHECK_EQ(run(GUEST_KERNEL, *move), pc && class >= 2 ? FINISHED : EXIT(GEXC_GPSI));
            CHECK_EQ(mfc0(CP0_PERFCTL0), MORE | EC(class));
            CHECK_EQ(RUN(GUEST_KERNEL, "mfc0 $v0, $25, 2"), EXIT(GEXC_GPSI));
        }
    }
    run(GUEST_KERNEL, moves[0]);
    CHECK_EQ(V0, MORE);
    root_clear(CP0_GUESTCTL0, GUESTCTL0_CP0);
    CHECK_EQ(run(GUEST_KERNEL, moves[0]), EXIT(GEXC_GPSI));
}

CASE(a_guests_change_of_event_exits)
{
    program(EC(2) | INSTRUCTIONS, 0);
    A0 = INSTRUCTIONS | U;
    CHECK_EQ(RUN(GUEST_KERNEL, "mtc0 $a0, $25, 0"), FINISHED);
    A0 = CYCLES;
    CHECK_EQ(RUN(GUEST_KERNEL, "mtc0 $a0, $25, 0"), EXIT(GEXC_GSFC));
    CHECK_EQ(mfc0(CP0_PERFCTL0), MORE | EC(2) | INSTRUCTIONS | U);
}
