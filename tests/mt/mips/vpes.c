/* Starting, stopping and interrupting another VPE, on two VPEs of two TCs each. */
#include "itc.h"

enum { ROUNDS = 100 };

static void report_state(void)
{
    seen[0] = mfc0(CP0_STATUS);
    seen[1] = mfc0(CP0_CONFIG);
    seen[2] = cpu_number();
    seen[3] = mfc0(CP0_COUNT);
    tick();
}

/* As Linux does it, but with a TC that reset gave to the other VPE. */
CASE(a_vpe_starts_at_tcrestart_when_evpe_runs)
{
    begin();
    instruction(dmt);
    instruction(dvpe);
    root_set(CP0_MVPCONTROL, MVPCONTROL_VPC);
    target(2);
    mttc0(CP0_TCBIND, 1);
    mttc0(CP0_VPECONF0, VPECONF0_MVP | TO_FIELD(2, VPECONF0_XTC));
    CHECK_EQ(FIELD(mfc0(CP0_VPECONF0), VPECONF0_XTC), 0);
    prepare_tc(2, report_state);
    mttc0(CP0_CONFIG, mfc0(CP0_CONFIG));
    mttc0(CP0_CAUSE, 0);
    mttc0(CP0_STATUS, 0);
    mttc0(CP0_TCSTATUS, TCSTATUS_A);
    mttc0(CP0_TCHALT, 0);
    mttc0(CP0_VPECONF0, mftc0(CP0_VPECONF0) | VPECONF0_VPA);
    root_clear(CP0_MVPCONTROL, MVPCONTROL_VPC);
    CHECK(!is_ticking(2));

    const uint32_t enabled_at = mfc0(CP0_COUNT);
    instruction(evpe);
    AWAIT(ticks[2]);
    instruction(sync);
    CHECK_EQ(seen[0], 0);
    CHECK_EQ(seen[1], mfc0(CP0_CONFIG));
    CHECK_EQ(seen[2], 1);
    CHECK(seen[3] >= enabled_at);
}

CASE(a_vpe_runs_only_while_activated)
{
    begin_threaded();
    start_vpe(1, tick, 0);
    CHECK(is_ticking(1));
    mttc0(CP0_VPECONF0, 0);
    CHECK(!is_ticking(1));
}

CASE(a_copied_count_keeps_step)
{
    begin_threaded();
    idle(A_WHILE);
    for (uint32_t running = 0; running <= 1; running++) {
        if (running)
            start_vpe(1, tick, 0);
        target(1);
        mtc0(CP0_COUNT, 0x10000000 << running);
        mttc0(CP0_COUNT, mfc0(CP0_COUNT));
        idle(A_WHILE + 333);
        const uint32_t other = mftc0(CP0_COUNT);
        CHECK(mfc0(CP0_COUNT) - other < 5);
    }
}

CASE(dvpe_stops_a_sibling_before_the_next_instruction)
{
    uint32_t moved = 0;
    begin_threaded();
    start_vpe(1, tick, 0);
    for (uint32_t round = 0; round < 10; round++) {
        instruction(dvpe);
        const uint32_t before = ticks[1];
        idle(A_WHILE);
        CHECK_EQ(ticks[1], before);
        instruction(evpe);
        moved += is_ticking(1);
    }
    CHECK_EQ(moved, 10);
}

static void try_dvpe(void)
{
    seen[0] = old_value(dvpe);
    seen[1] = mfc0(CP0_MVPCONTROL);
    instruction(evpe);
}

CASE(dvpe_does_nothing_without_mvp)
{
    begin_threaded();
    for (uint32_t mvp = 0; mvp <= 1; mvp++) {
        run_on_vpe(1, try_dvpe, mvp * VPECONF0_MVP);
        CHECK_EQ(seen[0], MVPCONTROL_EVP);
        CHECK_EQ(seen[1], mvp ? 0 : MVPCONTROL_EVP);
    }
}

static void add_under_dvpe(void)
{
    for (uint32_t round = 0; round < ROUNDS; round++) {
        instruction(dvpe);
        const uint32_t before = seen[0];
        idle(30);
        seen[0] = before + 1;
        instruction(evpe);
    }
}

CASE(dvpe_is_a_lock_between_vpes)
{
    begin_threaded();
    start_vpe(1, add_under_dvpe, VPECONF0_MVP);
    add_under_dvpe();
    AWAIT(target_halted());
    CHECK_EQ(seen[0], 2 * ROUNDS);
}

CASE(a_sibling_runs_between_one_evpe_and_the_next_dvpe)
{
    begin_threaded();
    start_vpe(1, tick, 0);
    for (uint32_t round = 0; round < 1000 && ticks[1] < 100; round++) {
        instruction(dvpe);
        idle(100);
        instruction(evpe);
        idle(20);
    }
    CHECK(ticks[1] >= 100);
}

static void serve_interrupts(void)
{
    mtc0(CP0_STATUS, STATUS_SW0 | STATUS_IE);
    for (;;)
        instruction(wait);
}

static void note_count(struct frame *frame)
{
    (void)frame;
    seen[0] = mfc0(CP0_COUNT);
}

CASE(mttr_to_cause_interrupts_a_sibling_and_not_in_the_past)
{
    begin_threaded();
    in_handler = note_count;
    start_vpe(1, serve_interrupts, 0);
    for (uint32_t round = 1; round <= 20; round++) {
        idle(A_WHILE + 37 * round);
        const uint32_t sent = mfc0(CP0_COUNT);
        instruction(dvpe);
        mttc0(CP0_CAUSE, mftc0(CP0_CAUSE) | CAUSE_SW0);
        instruction(evpe);
        AWAIT(caught.count == round);
        CHECK_EQ(caught.tc, 1);
        CHECK(seen[0] - sent < A_WHILE);
    }
}

static void go_offline(void)
{
    seen[0]++;
}

CASE(a_vpe_that_halted_itself_starts_again)
{
    begin_threaded();
    for (uint32_t round = 1; round <= 3; round++) {
        run_on_vpe(1, go_offline, 0);
        CHECK_EQ(seen[0], round);
    }
}

static void note_vpe(void)
{
    seen[0] = cpu_number();
    seen[1] = CP0_READ("move %0, $25");
}

CASE(a_tc_takes_its_registers_to_another_vpe)
{
    begin_threaded();
    root_set(CP0_MVPCONTROL, MVPCONTROL_VPC);
    for (uint32_t tc = 1; tc <= 3; tc += 2) {
        target(tc);
        mttr(tc, 25, 1, 0, 0);
        mttc0(CP0_TCBIND, 0);
        seen[0] = ONES;
        start_tc(tc, note_vpe);
        AWAIT(target_halted());
        CHECK_EQ(seen[0], 0);
        CHECK_EQ(seen[1], tc);
    }
    target(1);
    mttc0(CP0_TCBIND, 1);
    run_on_vpe(1, note_vpe, 0);
    CHECK_EQ(seen[0], 1);
    CHECK_EQ(seen[1], 1);
}

/* What core 1 runs from each reset. It reports the state that it found, and leaves another. */
void disturb_core(void);
void disturb_core(void)
{
    begin();
    target(2);
    seen[0] = mfc0(CP0_MVPCONTROL);
    seen[1] = mftc0(CP0_TCBIND);
    enable_itc();
    seen[2] = CELL(FIFO, CONTROL);
    CELL(FIFO, EF) = 2;
    mtc0(CP0_MVPCONTROL, MVPCONTROL_VPC | MVPCONTROL_EVP);
    mttc0(CP0_TCBIND, 1);
    seen[3] = is_ticking(1);
    start_vpe(1, tick, 0);
    instruction(sync);
    seen[4]++;
    for (;;)
        instruction(wait);
}

__asm__(".pushsection .text.reset, \"ax\"; .balign 4096\n"
        "core_entry: la $sp, pages + 4080; la $8, disturb_core; jr $8; .popsection");
extern const char core_entry[];

CASE(each_core_has_its_own_mt_state_which_its_reset_restores)
{
    begin();
    enable_itc();
    CELL(FIFO, EF) = 1;
    GCR(CORE_OWN + GCR_OTHER) = TO_FIELD(1, GCR_OTHER_CORE);
    GCR(CORE_OTHER + GCR_RESET_BASE) = KSEG1 + physical_address(core_entry);
    GCR(CORE_OTHER + GCR_RESET_EXT_BASE) = GCR_USE_RESET_BASE;
    CPC(CORE_OWN + CPC_OTHER) = TO_FIELD(1, CPC_OTHER_CORE);
    for (uint32_t round = 1; round <= 3; round++) {
        CPC(CORE_OTHER + CPC_CMD) = CPC_CMD_RESET;
        AWAIT(seen[4] == round);
        CHECK_EQ(seen[0], 0);
        CHECK_EQ(seen[1], TO_FIELD(2, TCBIND_CURTC));
        CHECK_EQ(seen[2], TAG_FIFO_OF4 | TAG_EMPTY);
        CHECK_EQ(seen[3], false);
        CHECK(is_ticking(1));
    }
    CHECK_EQ(mfc0(CP0_MVPCONTROL), 0);
    CHECK_EQ(CELL(FIFO, CONTROL), TAG_FIFO_OF4 | TAG_COUNT(1));
}
