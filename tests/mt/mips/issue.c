/* Which TC issues, and which takes an interrupt, on one VPE of four TCs. */
#include "threads.h"

CASE(a_tc_issues_only_when_activated_and_not_halted)
{
    begin_threaded();
    prepare_tc(1, tick);
    for (uint32_t state = 0; state < 4; state++) {
        const bool activated = state & 1, halted = state & 2;
        note("state", state);
        mttc0(CP0_TCHALT, TCHALT_H);
        mttc0(CP0_TCSTATUS, activated * TCSTATUS_A);
        mttc0(CP0_TCHALT, halted);
        CHECK_EQ(is_ticking(1), activated && !halted);
    }
}

CASE(runnable_tcs_take_equal_turns_without_yield)
{
    begin_threaded();
    instruction(dmt);
    for (uint32_t tc = 1; tc < 4; tc++)
        start_tc(tc, tick);
    instruction(emt);
    idle(20 * A_WHILE);
    instruction(dmt);
    CHECK(ticks[1] > 1000);
    CHECK(ticks[1] - ticks[2] + 50 < 100);
    CHECK(ticks[1] - ticks[3] + 50 < 100);
}

static void stop_the_others(void)
{
    seen[0] = old_value(dmt);
    seen[1] = FIELD(mfc0(CP0_VPECONF0), VPECONF0_XTC);
    seen[2] = is_ticking(2);
    seen[3] = old_value(emt);
    seen[4] = is_ticking(2);
}

CASE(dmt_leaves_only_its_own_tc_running)
{
    begin_threaded();
    start_tc(2, tick);
    start_tc(1, stop_the_others);
    AWAIT(target_halted());
    CHECK_EQ(seen[0] & VPECONTROL_TE, VPECONTROL_TE);
    CHECK_EQ(seen[1], 1);
    CHECK_EQ(seen[2], false);
    CHECK_EQ(seen[3] & VPECONTROL_TE, 0);
    CHECK_EQ(seen[4], true);
}

static void disable_vpes_a_while(void)
{
    seen[0] = old_value(dvpe);
    seen[1] = is_ticking(2);
    seen[2] = old_value(evpe);
}

CASE(dvpe_stops_the_other_tcs_of_its_own_vpe)
{
    begin();
    instruction(emt);
    start_tc(2, tick);
    CHECK(!is_ticking(2));
    instruction(evpe);
    start_tc(1, disable_vpes_a_while);
    AWAIT(target_halted());
    CHECK_EQ(seen[0], MVPCONTROL_EVP);
    CHECK_EQ(seen[1], false);
    CHECK_EQ(seen[2], 0);
    CHECK(is_ticking(2));
}

static void watch_tc_2(struct frame *frame)
{
    (void)frame;
    seen[0] = is_ticking(2);
}

static void make_a_call(void)
{
    instruction(syscall);
}

CASE(the_tc_that_takes_an_exception_runs_alone_as_xtc)
{
    begin_threaded();
    seen[0] = true;
    in_handler = watch_tc_2;
    start_tc(2, tick);
    start_tc(3, make_a_call);
    AWAIT(caught.count == 1);
    CHECK_EQ(caught.tc, 3);
    CHECK_EQ(caught.xtc, 3);
    CHECK_EQ(seen[0], false);
    CHECK(is_ticking(2));
    mtc0(CP0_STATUS, STATUS_ERL);
    CHECK(!is_ticking(2));
}

static void raise_software_interrupt(void)
{
    root_set(CP0_STATUS, STATUS_SW0 | STATUS_IE);
    root_set(CP0_CAUSE, CAUSE_SW0);
}

CASE(an_interrupt_goes_to_a_tc_without_ixmt)
{
    begin_threaded();
    start_tc(2, tick);
    mttc0(CP0_TCSTATUS, TCSTATUS_A | TCSTATUS_IXMT);
    root_set(CP0_TCSTATUS, TCSTATUS_IXMT);
    raise_software_interrupt();
    CHECK(is_ticking(2));
    CHECK_EQ(caught.count, 0);

    mttc0(CP0_TCSTATUS, TCSTATUS_A);
    CHECK_EQ(caught.count, 1);
    CHECK_EQ(caught.tc, 2);
    CHECK(is_ticking(2));

    mttc0(CP0_TCSTATUS, TCSTATUS_A | TCSTATUS_IXMT);
    root_clear(CP0_TCSTATUS, TCSTATUS_IXMT);
    raise_software_interrupt();
    CHECK_EQ(caught.count, 2);
    CHECK_EQ(caught.tc, 0);
}

static void sleep_once(void)
{
    instruction(wait);
}

CASE(wait_blocks_only_its_own_tc)
{
    begin_threaded();
    start_tc(1, sleep_once);
    mttc0(CP0_TCSTATUS, TCSTATUS_A | TCSTATUS_IXMT);
    start_tc(2, sleep_once);
    AWAIT(target_run_state() == IN_WAIT);
    raise_software_interrupt();
    AWAIT(target_halted());
    target(1);
    CHECK_EQ(target_run_state(), IN_WAIT);
}

static volatile uint32_t line[2][8] __attribute__((aligned(32)));

/* Runs another TC to its end between an LL and its SC. */
static bool sc_succeeds_across(void (*body)(void))
{
    uint32_t value;
    prepare_tc(1, body);
    mttc0(CP0_TCSTATUS, TCSTATUS_A);
    __asm__ volatile("ll %0, %1" : "=r"(value) : "ZC"(line[0][0]));
    mttc0(CP0_TCHALT, 0);
    while (!target_halted())
        yield(-1u);
    __asm__ volatile("sc %0, %1" : "+r"(value), "=ZC"(line[0][0]));
    return value;
}

static void store_the_same_value(void)
{
    line[0][0] = line[0][0];
}

static void store_to_the_next_line(void)
{
    line[1][0] = 1;
}

static void link_elsewhere(void)
{
    __atomic_fetch_add(&pages[1][1], 1, __ATOMIC_RELAXED);
}

static void link_elsewhere_then_store(void)
{
    link_elsewhere();
    store_the_same_value();
}

CASE(sc_fails_only_when_another_tc_stored_to_the_line)
{
    begin_threaded();
    CHECK(sc_succeeds_across(store_to_the_next_line));
    CHECK(!sc_succeeds_across(store_the_same_value));
    CHECK(sc_succeeds_across(link_elsewhere));
    CHECK(!sc_succeeds_across(link_elsewhere_then_store));
    CHECK(sc_succeeds_across(make_a_call));
}

static void add_atomically(void)
{
    for (uint32_t i = 0; i < 2000; i++)
        __atomic_fetch_add(&line[0][0], 1, __ATOMIC_RELAXED);
}

CASE(tcs_lose_no_atomic_addition)
{
    begin_threaded();
    for (uint32_t tc = 1; tc < 4; tc++)
        start_tc(tc, add_atomically);
    add_atomically();
    AWAIT(line[0][0] == 8000);
}

static void send_nmi_soon(void)
{
    GIC_VL(VL_MAP_COMPARE) = GIC_MAP_TO_NMI;
    GIC_VL(VL_COMPARE + 4) = 0;
    GIC_VL(VL_COMPARE) = GIC(GIC_COUNTER) + A_WHILE;
    GIC_VL(VL_SMASK) = LOCAL_COMPARE;
}

CASE(an_nmi_goes_to_a_tc_that_can_run_its_handler)
{
    instruction(emt);
    instruction(evpe);
    mtc0(CP0_YQMASK, 1);
    start_tc(1, link_elsewhere);
    send_nmi_soon();
    CHECK_EQ(RUN(ROOT_KERNEL, "li $2, 1; yield $2"), RESET_VECTOR);
    CHECK_EQ(mfc0(CP0_ERROREPC), start + 4);
    CHECK_EQ(own_tc(), 0);
    CHECK_EQ(mftc0(CP0_TCHALT), TCHALT_H);
}
