/* Count and Compare in both contexts, and WAIT. Count ticks every second cycle. */
#include "harness.h"

#define TIMER_ON (BIT(15) | STATUS_IE)
#define IP7      BIT(15)

/* Runs for about 4500 ticks, leaving in v0 the last Count that it saw. */
#define WATCH_COUNT "li $a0, 3000; 1: mfc0 $v0, $9; bnez $a0, 1b; addiu $a0, -1"
#define DAWDLE      "li $a0, 4500; 1: bnez $a0, 1b; addiu $a0, -1"

CASE(count_ticks_every_second_instruction_unless_stopped)
{
    const uint32_t code = CODE("mfc0 $v0, $9; .rept 99; nop; .endr; mfc0 $v1, $9; subu $v0, $v1, $v0");
    run(ROOT_KERNEL, code);
    CHECK_EQ(V0, 50);
    guest_set(CP0_CAUSE, CAUSE_DC);
    run(GUEST_KERNEL, code);
    CHECK_EQ(V0, 50);

    root_set(CP0_CAUSE, CAUSE_DC);
    mtc0(CP0_COUNT, 1000);
    run(ROOT_KERNEL, code);
    CHECK_EQ(V1, 1000);
    run(GUEST_KERNEL, code);
    CHECK_EQ(V1, 1000);
    root_clear(CP0_CAUSE, CAUSE_DC);
    CHECK(mfc0(CP0_COUNT) - 1000 < 10);
}

CASE(roots_timer_interrupts_either_mode_as_count_reaches_compare)
{
    for (enum mode mode = ROOT_KERNEL; mode <= GUEST_KERNEL; mode += GUEST_KERNEL) {
        mtc0(CP0_COUNT, -500u);
        mtc0(CP0_COMPARE, 500);
        CHECK_EQ(mfc0(CP0_CAUSE) & (CAUSE_TI | IP7), 0);
        root_set(CP0_STATUS, TIMER_ON);
        CHECK_EQ(RUN(mode, WATCH_COUNT), IN_ROOT(EXC_INT));
        CHECK(V0 == 498 || V0 == 499);
        CHECK_EQ(trap.cause & (CAUSE_TI | IP7), CAUSE_TI | IP7);
        CHECK_EQ(mfgc0(CP0_CAUSE) & (CAUSE_TI | IP7), 0);
    }
}

CASE(an_interrupt_at_any_instruction_loses_nothing)
{
    root_set(CP0_STATUS, TIMER_ON);
    for (uint32_t delay = 300; delay < 320; delay++) {
        V0 = V1 = 0;
        mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + delay);
        CHECK_EQ(RUN(GUEST_USER, "li $a0, 500; 1: addiu $a0, -1; addu $v1, $a0; nop; bnel $a0, $0, 1b; addiu $v0, 1"),
                 IN_ROOT(EXC_INT));
        mtc0(CP0_COMPARE, 0);
        CHECK_EQ(resume_at(trap.epc), FINISHED);
        CHECK_EQ(V0, 499);
        CHECK_EQ(V1, 499 * 500 / 2);
    }
}

CASE(a_stopped_count_never_reaches_compare)
{
    mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + 1000);
    root_set(CP0_CAUSE, CAUSE_DC);
    root_set(CP0_STATUS, TIMER_ON);
    CHECK_EQ(RUN(ROOT_KERNEL, DAWDLE), FINISHED);
    root_clear(CP0_CAUSE, CAUSE_DC);
    CHECK_EQ(RUN(ROOT_KERNEL, DAWDLE), IN_ROOT(EXC_INT));
}

CASE(wait_sleeps_until_the_timer_and_is_done_by_then)
{
    const uint32_t due = mfc0(CP0_COUNT) + 1000000;
    mtc0(CP0_COMPARE, due);
    root_set(CP0_STATUS, TIMER_ON);
    CHECK_EQ(RUN(ROOT_KERNEL, "wait; nop"), IN_ROOT(EXC_INT));
    CHECK_EQ(trap.epc, start + 4);
    CHECK(mfc0(CP0_COUNT) - due < 500);
}

CASE(with_interrupts_off_a_request_still_ends_wait)
{
    mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + 1000000);
    root_set(CP0_STATUS, IP7);
    CHECK_EQ(RUN(ROOT_KERNEL, "wait; mfc0 $v0, $9"), FINISHED);
    CHECK(V0 - mfc0(CP0_COMPARE) < 3);
}

CASE(guest_count_is_roots_plus_gtoffset)
{
    root_set(CP0_CAUSE, CAUSE_DC);
    mtc0(CP0_COUNT, 0xf0000000);
    mtc0(CP0_GTOFFSET, 0x20000005);
    mtgc0(CP0_COUNT, 77);
    CHECK_EQ(mfgc0(CP0_COUNT), 0x10000005);
    CHECK_EQ(mfc0(CP0_COUNT), 0xf0000000);
    RUN(GUEST_KERNEL, "mfc0 $v0, $9; rdhwr $v1, $2");
    CHECK_EQ(V0, 0x10000005);
    CHECK_EQ(V1, 0x10000005);
}

CASE(the_guests_timer_interrupts_the_guest_alone)
{
    mtc0(CP0_GTOFFSET, -mfc0(CP0_COUNT));
    mtgc0(CP0_COMPARE, 1000);
    root_set(CP0_STATUS, TIMER_ON);
    guest_set(CP0_STATUS, TIMER_ON);
    CHECK_EQ(RUN(GUEST_KERNEL, WATCH_COUNT), IN_GUEST(EXC_INT));
    CHECK(V0 == 998 || V0 == 999);
    CHECK_EQ(trap.cause & (CAUSE_TI | IP7), CAUSE_TI | IP7);
    CHECK_EQ(mfc0(CP0_CAUSE) & (CAUSE_TI | IP7), 0);
    enter_guest(CODE("mtc0 $0, $11; mfc0 $v0, $13"));
    CHECK_EQ(V0 & (CAUSE_TI | IP7), 0);
}

CASE(the_guests_timer_fires_in_root_mode_whatever_gt_and_gm_are)
{
    root_clear(CP0_GUESTCTL0, GUESTCTL0_GT);
    root_set(CP0_STATUS, TIMER_ON);
    guest_set(CP0_STATUS, TIMER_ON);
    mtgc0(CP0_COMPARE, mfgc0(CP0_COUNT) + 1000);
    CHECK_EQ(mfgc0(CP0_CAUSE) & CAUSE_TI, 0);
    CHECK_EQ(RUN(ROOT_KERNEL, DAWDLE), FINISHED);
    CHECK(mfgc0(CP0_CAUSE) & CAUSE_TI);
    CHECK_EQ(RUN(GUEST_USER, "nop"), IN_GUEST(EXC_INT));
    CHECK_EQ(trap.epc, start);
}

CASE(a_write_that_makes_count_equal_compare_or_pass_it_fires_nothing)
{
    for (uint32_t write = 0; write < 6; write++) {
        const uint32_t past = write / 3 * 50;
        note("write", write);
        root_set(CP0_CAUSE, CAUSE_DC);
        mtc0(CP0_GTOFFSET, 0);
        mtc0(CP0_COUNT, 100);
        mtgc0(CP0_COMPARE, 200);
        if (write % 3 == 0)
            mtc0(CP0_GTOFFSET, 100 + past);
        else if (write % 3 == 1)
            mtc0(CP0_COUNT, 200 + past);
        else
            mtgc0(CP0_COMPARE, 100 - past);
        root_clear(CP0_CAUSE, CAUSE_DC);
        RUN(GUEST_KERNEL, DAWDLE);
        CHECK_EQ(mfgc0(CP0_CAUSE) & CAUSE_TI, 0);
    }
}

CASE(a_write_to_gtoffset_or_count_moves_the_guests_event)
{
    mtc0(CP0_COUNT, 0);
    mtgc0(CP0_COMPARE, 0x10000000);
    mtc0(CP0_GTOFFSET, 0x10000000 - 1000);
    RUN(GUEST_KERNEL, DAWDLE);
    CHECK(mfgc0(CP0_CAUSE) & CAUSE_TI);
    mtgc0(CP0_COMPARE, 0x10000000);
    mtc0(CP0_COUNT, 0);
    CHECK_EQ(mfgc0(CP0_CAUSE) & CAUSE_TI, 0);
    RUN(GUEST_KERNEL, DAWDLE);
    CHECK(mfgc0(CP0_CAUSE) & CAUSE_TI);
}

CASE(root_sets_and_clears_the_guests_ti_but_the_guest_cannot)
{
    guest_set(CP0_CAUSE, CAUSE_TI);
    RUN(GUEST_KERNEL, "mtc0 $0, $13; mfc0 $v0, $13");
    CHECK_EQ(V0 & (CAUSE_TI | IP7), CAUSE_TI | IP7);
    guest_clear(CP0_CAUSE, CAUSE_TI);
    A0 = CAUSE_TI;
    RUN(GUEST_KERNEL, "mtc0 $a0, $13; mfc0 $v0, $13");
    CHECK_EQ(V0 & (CAUSE_TI | IP7), 0);
}

CASE(the_guests_timer_does_not_end_roots_wait)
{
    const uint32_t now = mfc0(CP0_COUNT);
    mtgc0(CP0_COMPARE, now + 1000);
    mtc0(CP0_COMPARE, now + 50000);
    guest_set(CP0_STATUS, TIMER_ON);
    root_set(CP0_STATUS, IP7);
    RUN(ROOT_KERNEL, "wait; mfc0 $v0, $9");
    CHECK(V0 - now >= 50000);
    CHECK(mfgc0(CP0_CAUSE) & CAUSE_TI);
}
