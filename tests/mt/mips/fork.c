/* FORK, YIELD and their exceptions, on one VPE of four TCs. */
#include "threads.h"

#define MAP_TO_QUALIFIER BIT(29)

enum { SOURCE = 20, QUALIFIER = 3 };

static void offer_tc(uint32_t tc, uint32_t tcstatus, bool halted)
{
    prepare_tc(tc, tick);
    mttc0(CP0_TCSTATUS, tcstatus);
    mttc0(CP0_TCHALT, halted);
}

static void fork_thread(void (*body)(uint32_t), uint32_t argument)
{
    __asm__ volatile("fork $4, %0, %1" : : "r"(body), "r"(argument) : "memory");
}

static void report_and_end(uint32_t argument)
{
    seen[0] = argument;
    seen[1] = own_tc();
    seen[2] = mfc0(CP0_ENTRYHI);
    seen[3] = mfc0(CP0_USERLOCAL);
    yield(0);
    seen[0] = 0;
}

CASE(fork_starts_a_free_tc_and_yield_0_frees_it)
{
    begin_threaded();
    root_set(CP0_TCSTATUS, TCSTATUS_DA);
    mtc0(CP0_ENTRYHI, 0x42);
    mtc0(CP0_USERLOCAL, 0x1234);
    offer_tc(2, TCSTATUS_DA, false);
    for (uint32_t argument = 5; argument <= 6; argument++) {
        instruction(dmt);
        fork_thread(report_and_end, argument);
        CHECK_EQ(mftc0(CP0_TCSTATUS), TCSTATUS_DT | TCSTATUS_DA | TCSTATUS_A | 0x42);
        CHECK_EQ(mftc0(CP0_TCRESTART), (uint32_t)report_and_end);
        instruction(emt);
        AWAIT(!target_field(CP0_TCSTATUS, TCSTATUS_A));
        idle(A_WHILE);
        CHECK_EQ(seen[0], argument);
        CHECK_EQ(seen[1], 2);
        CHECK_EQ(seen[2], 0x42);
        CHECK_EQ(seen[3], 0x1234);
    }
    CHECK_EQ(caught.count, 0);
}

CASE(fork_and_yield_are_unprivileged_and_the_child_inherits_ksu)
{
    offer_tc(1, TCSTATUS_DA, false);
    CHECK_EQ(RUN(ROOT_USER, "li $2, -1; yield $2; fork $4, $0, $2"), FINISHED);
    CHECK_EQ(target_field(CP0_TCSTATUS, TCSTATUS_TKSU), 2);
    CHECK_EQ(mftr(4, 1, 0, 0), ONES);
    CHECK_EQ(A0, 0);
}

CASE(fork_overflows_without_a_free_tc)
{
    begin();
    offer_tc(1, 0, false);
    offer_tc(2, TCSTATUS_DA, true);
    offer_tc(3, TCSTATUS_DA | TCSTATUS_A, false);
    fork_thread(report_and_end, 0);
    CHECK_EQ(thread_exception(), OVERFLOW);
    offer_tc(2, TCSTATUS_DA, false);
    fork_thread(report_and_end, 0);
    CHECK_EQ(thread_exception(), NO_THREAD_EXCEPTION);
}

CASE(yield_0_underflows_without_another_dynamic_thread)
{
    begin_threaded();
    root_set(CP0_TCSTATUS, TCSTATUS_DA);
    offer_tc(1, TCSTATUS_A, false);
    offer_tc(2, TCSTATUS_DA | TCSTATUS_A, true);
    offer_tc(3, TCSTATUS_DA, false);
    yield(0);
    CHECK_EQ(thread_exception(), UNDERFLOW);
    CHECK(mfc0(CP0_TCSTATUS) & TCSTATUS_A);
}

CASE(yield_minus_1_lets_others_run_and_minus_2_does_not)
{
    begin_threaded();
    start_tc(1, tick);
    yield(-1u);
    const uint32_t before = ticks[1];
    yield(-2u);
    const uint32_t after_poll = ticks[1];
    yield(-1u);
    const uint32_t after_yield = ticks[1];
    CHECK_EQ(after_poll, before);
    CHECK(after_yield != before);
}

static void set_qualifier(bool level)
{
    GIC_WORD(GIC_POL, SOURCE) |= GIC_BIT(SOURCE);
    GIC_WORD(GIC_TRIG, SOURCE) |= GIC_BIT(SOURCE);
    GIC(GIC_MAP_PIN(SOURCE)) = MAP_TO_QUALIFIER | QUALIFIER;
    GIC(GIC_MAP_VP(SOURCE)) = BIT(0);
    GIC_WORD(GIC_SMASK, SOURCE) = GIC_BIT(SOURCE);
    GIC(GIC_WEDGE) = level * GIC_WEDGE_SET | SOURCE;
    idle(A_WHILE);
}

CASE(yield_gives_the_inputs_that_yqmask_lets_through)
{
    begin();
    set_qualifier(true);
    CHECK_EQ(yield(-2u), 0);
    mtc0(CP0_YQMASK, 0xff);
    CHECK_EQ(yield(-2u), BIT(QUALIFIER));
    CHECK_EQ(mfc0(CP0_CAUSE) & CAUSE_IP, 0);
    set_qualifier(false);
    CHECK_EQ(yield(-2u), 0);
}

static void await_qualifiers(void)
{
    seen[own_tc()] = yield(mfc0(CP0_TCCONTEXT));
}

CASE(a_positive_yield_waits_for_any_qualifier_that_it_names)
{
    begin_threaded();
    mtc0(CP0_YQMASK, 0xff);
    for (uint32_t tc = 1; tc <= 2; tc++) {
        target(tc);
        mttc0(CP0_TCCONTEXT, BIT(0) | (tc == 2) * BIT(QUALIFIER));
        start_tc(tc, await_qualifiers);
        AWAIT(target_run_state() == IN_YIELD);
    }
    set_qualifier(true);
    CHECK_EQ(seen[2], BIT(QUALIFIER));
    target(1);
    CHECK_EQ(target_run_state(), IN_YIELD);
    mttc0(CP0_TCHALT, TCHALT_H);
    CHECK_EQ(word_at(mftc0(CP0_TCRESTART)) & 0xfc0007ff, 0x7c000009);
}

CASE(a_qualifier_outside_yqmask_is_invalid)
{
    begin();
    set_qualifier(true);
    mtc0(CP0_YQMASK, BIT(QUALIFIER));
    yield(BIT(QUALIFIER));
    CHECK_EQ(thread_exception(), NO_THREAD_EXCEPTION);
    yield(BIT(QUALIFIER) | BIT(0));
    CHECK_EQ(thread_exception(), BAD_QUALIFIER);
}

static void clean_and_retry(struct frame *frame)
{
    root_clear(CP0_TCSTATUS, TCSTATUS_DT);
    if (caught.count < 5)
        frame->epc -= 4;
}

CASE(ysi_intercepts_the_yield_of_a_dirty_tc)
{
    begin();
    yield(-1u);
    CHECK_EQ(thread_exception(), NO_THREAD_EXCEPTION);
    root_set(CP0_VPECONTROL, VPECONTROL_YSI);
    yield(-2u);
    CHECK_EQ(thread_exception(), NO_THREAD_EXCEPTION);
    yield(1);
    CHECK_EQ(thread_exception(), BAD_QUALIFIER);

    caught.count = 0;
    in_handler = clean_and_retry;
    yield(-1u);
    CHECK_EQ(thread_exception(), YIELD_SCHEDULER);
    CHECK_EQ(caught.count, 1);
}
