/* Small histories of interrupts. Each runs alone, and test_audit.c holds what the audit must make of it. */
#include "devices.h"

/* Unlike DEVICE_CASE, it leaves the devices as they are. */
#define HISTORY(name)                                                                                                  \
    static void name##_body(void);                                                                                     \
    CASE(name)                                                                                                         \
    {                                                                                                                  \
        map_devices();                                                                                                 \
        use_eic();                                                                                                     \
        set_up_edge(A, gic_map(2, LEVEL));                                                                             \
        set_up_edge(B, gic_map(2, LEVEL + 1));                                                                         \
        set_up_edge(C, gic_map(0, LEVEL));                                                                             \
        name##_body();                                                                                                 \
    }                                                                                                                  \
    static void name##_body(void)

enum { LEVEL = 5, VIRTUAL_LEVEL = 9 };

static void enter(uint32_t guest_id, uint32_t outcome)
{
    make_resident(guest_id);
    CHECK_EQ(RUN(GUEST_KERNEL, "nop"), outcome);
}

static void enter_masked(uint32_t guest_id)
{
    guest_clear(CP0_STATUS, STATUS_IE);
    enter(guest_id, FINISHED);
    guest_set(CP0_STATUS, STATUS_IE);
}

static void root_takes(uint32_t source)
{
    wedge(source);
    enter(1, ROOT_INTERRUPT);
}

static void root_acknowledges(uint32_t source)
{
    root_takes(source);
    acknowledge(source);
}

static void guest_2_handles(uint32_t source)
{
    enter(2, GUEST_INTERRUPT);
    guest_store(&GIC(GIC_WEDGE), source);
}

static void use_lines(void)
{
    GIC_VL(VL_CTL) = 0;
    guest_set(CP0_STATUS, STATUS_IM);
}

static void set_vip(bool value)
{
    mtc0(CP0_GUESTCTL2, TO_FIELD(value, GUESTCTL2_VIP));
}

static void guest_timer_falls_due(void)
{
    mtgc0(CP0_COMPARE, mfgc0(CP0_COUNT) + 10);
    spend_cycles(50);
}

/* The five ends */

HISTORY(taken_twice_and_merged)
{
    root_takes(C);
    root_acknowledges(C);
}

HISTORY(never_taken)
{
    wedge(C);
    CHECK(is_pending(C));
}

HISTORY(level_dropped_and_timer_rearmed)
{
    drive_pin(4, true);
    drive_pin(4, false);
    mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + 10);
    spend_cycles(50);
    mtc0(CP0_COMPARE, 0);
    CHECK_EQ(root_ripl(), 0);
}

HISTORY(cleared_unseen)
{
    wedge(C);
    root_clear(CP0_STATUS, STATUS_IE | STATUS_EXL);
    acknowledge(C);
    CHECK(!is_pending(C));
}

HISTORY(served_in_a_handler)
{
    wedge(C);
    acknowledge(C);
    CHECK(!is_pending(C));
}

HISTORY(served_by_polling)
{
    wedge(C);
    root_clear(CP0_STATUS, STATUS_IE | STATUS_EXL);
    CHECK(is_pending(C));
    acknowledge(C);
}

/* Ways to pass an interrupt on */

HISTORY(direct)
{
    wedge(A);
    guest_2_handles(A);
}

HISTORY(left_pending_for_the_guest_bus)
{
    root_takes(A);
    set_gripl(0);
    guest_2_handles(A);
}

HISTORY(left_pending_and_in_gripl)
{
    root_takes(A);
    guest_2_handles(A);
}

HISTORY(acknowledged_and_carried)
{
    root_acknowledges(A);
    enter(2, GUEST_INTERRUPT);
}

HISTORY(level_dropped_by_root_and_carried)
{
    set_up_level(LAST_SOURCE, gic_map(2, LEVEL));
    GENERATOR(LAST_SOURCE, GENERATOR_FIRE) = 0;
    enter(1, ROOT_INTERRUPT);
    GENERATOR(LAST_SOURCE, GENERATOR_ACK) = 1;
    enter(2, GUEST_INTERRUPT);
}

HISTORY(saved_and_restored)
{
    root_acknowledges(A);
    root_acknowledges(B);
    set_gripl(0);
    enter(1, FINISHED);
    set_gripl(LEVEL + 1);
    enter_masked(2);
    set_gripl(0);
    enter(1, FINISHED);
    set_gripl(LEVEL + 1);
    enter(2, GUEST_INTERRUPT);
    set_gripl(LEVEL);
    enter(2, GUEST_INTERRUPT);
}

HISTORY(still_put_aside_at_the_end)
{
    saved_and_restored_body();
    root_acknowledges(A);
    set_gripl(0);
    enter(1, FINISHED);
}

/* More than the audit remembers one by one. */
HISTORY(queued_deeply)
{
    for (uint32_t n = 0; n < 200; n++)
        root_acknowledges(A);
    for (uint32_t n = 0; n < 200; n++) {
        set_gripl(LEVEL);
        enter(2, GUEST_INTERRUPT);
    }
}

HISTORY(polled_by_root_and_injected)
{
    GIC(GIC_RMASK) = GIC_BIT(A);
    wedge(A);
    acknowledge(A);
    set_gripl(LEVEL);
    enter(2, GUEST_INTERRUPT);
}

HISTORY(renumbered_on_the_way)
{
    root_acknowledges(A);
    GIC(GIC_MAP_PIN(A)) = gic_map(1, LEVEL);
    enter(1, GUEST_INTERRUPT);
}

HISTORY(injected_and_restored)
{
    set_gripl(VIRTUAL_LEVEL);
    enter_masked(1);
    set_gripl(0);
    enter(2, FINISHED);
    set_gripl(VIRTUAL_LEVEL);
    enter(1, GUEST_INTERRUPT);
}

HISTORY(injected_and_taken_back)
{
    set_gripl(VIRTUAL_LEVEL);
    enter_masked(1);
    set_gripl(0);
    enter(1, FINISHED);
}

HISTORY(injected_at_a_sources_level)
{
    acknowledged_and_carried_body();
    for (uint32_t n = 0; n < 3; n++) {
        set_gripl(LEVEL);
        enter(2, GUEST_INTERRUPT);
    }
}

HISTORY(forwarded_at_a_sources_level)
{
    acknowledged_and_carried_body();
    root_acknowledges(C);
    set_gripl(LEVEL);
    enter(2, GUEST_INTERRUPT);
}

/* Outside EIC mode */

HISTORY(vip_restored_before_and_after_its_handler)
{
    use_lines();
    set_vip(true);
    enter_masked(1);
    set_vip(false);
    enter(2, FINISHED);
    set_vip(true);
    enter(1, GUEST_INTERRUPT);
    set_vip(false);
    enter(2, FINISHED);
    set_vip(true);
    enter_masked(1);
    set_vip(false);
    enter(1, FINISHED);
}

HISTORY(vip_raised_twice)
{
    use_lines();
    for (uint32_t n = 0; n < 2; n++) {
        set_vip(true);
        enter(1, GUEST_INTERRUPT);
        enter(1, GUEST_INTERRUPT);
        set_vip(false);
    }
}

HISTORY(timer_saved_and_restored)
{
    use_lines();
    enter(1, FINISHED);
    guest_timer_falls_due();
    enter_masked(1);
    mtgc0(CP0_COMPARE, 0);
    enter(2, FINISHED);
    guest_set(CP0_CAUSE, CAUSE_TI);
    enter(1, GUEST_INTERRUPT);
}

HISTORY(timer_injected_under_changing_guestids)
{
    use_lines();
    for (uint32_t guest_id = 1; guest_id <= 2; guest_id++) {
        guest_set(CP0_CAUSE, CAUSE_TI);
        enter(guest_id, GUEST_INTERRUPT);
        CHECK_EQ(enter_guest(CODE("mtc0 $zero, $11")), FINISHED);
    }
}

HISTORY(passed_through)
{
    use_lines();
    root_set(CP0_GUESTCTL0, GUESTCTL0_PIP);
    wedge(C);
    enter(1, GUEST_INTERRUPT);
    acknowledge(C);
}

/* Faults */

HISTORY(dropped_by_root)
{
    root_acknowledges(A);
    set_gripl(0);
    enter(2, FINISHED);
}

HISTORY(dropped_by_a_root_that_restores_others)
{
    saved_and_restored_body();
    dropped_by_root_body();
}

HISTORY(overwritten_by_the_next)
{
    root_acknowledges(A);
    root_acknowledges(B);
    enter(2, GUEST_INTERRUPT);
}

HISTORY(injection_overwritten_by_the_gic)
{
    set_gripl(VIRTUAL_LEVEL);
    enter(1, GUEST_INTERRUPT);
    set_gripl(VIRTUAL_LEVEL);
    root_acknowledges(A);
    enter(2, GUEST_INTERRUPT);
    enter(1, FINISHED);
}

HISTORY(injected_again)
{
    acknowledged_and_carried_body();
    set_gripl(LEVEL);
    enter(2, GUEST_INTERRUPT);
}

HISTORY(gripl_left_behind_a_running_handler)
{
    wedge(A);
    enter(2, GUEST_INTERRUPT);
    enter(1, ROOT_INTERRUPT);
    make_resident(2);
    guest_store(&GIC(GIC_WEDGE), A);
    enter(2, GUEST_INTERRUPT);
}

HISTORY(carried_to_the_wrong_guest)
{
    root_acknowledges(A);
    enter(1, GUEST_INTERRUPT);
}

HISTORY(injected_into_the_wrong_guest_later)
{
    dropped_by_root_body();
    set_gripl(LEVEL);
    enter(1, GUEST_INTERRUPT);
}

HISTORY(passed_through_to_the_wrong_guest)
{
    use_lines();
    root_set(CP0_GUESTCTL0, GUESTCTL0_PIP);
    wedge(A);
    enter(1, GUEST_INTERRUPT);
}

HISTORY(kept_waiting)
{
    root_takes(A);
    spend_cycles(200000);
    guest_2_handles(A);
}

HISTORY(never_scheduled)
{
    root_field(CP0_STATUS, STATUS_IPL, LEVEL);
    wedge(A);
    spend_cycles(200000);
    enter(1, FINISHED);
}

HISTORY(put_aside_for_good)
{
    still_put_aside_at_the_end_body();
    spend_cycles(200000);
}

HISTORY(masked_by_its_running_owner)
{
    make_resident(2);
    wedge(A);
    guest_clear(CP0_STATUS, STATUS_IE);
    A0 = 100000;
    CHECK_EQ(RUN(GUEST_KERNEL, "1: bnez $a0, 1b; addiu $a0, -1; ei; ehb"), GUEST_INTERRUPT);
}

/* Exits */

CASE(every_cause_of_exit)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_RI | GUESTCTL0_SFC1);
    CHECK_EQ(RUN(GUEST_KERNEL, "wait"), EXIT(GEXC_GPSI));
    CHECK_EQ(RUN(GUEST_KERNEL, "lui $a0, 0x40; mtc0 $a0, $12"), EXIT(GEXC_GSFC));
    CHECK_EQ(RUN(GUEST_KERNEL, "tlbgr"), EXIT(GEXC_GRR));
    CHECK_EQ(RUN(GUEST_KERNEL, "lui $a0, 0x8800; lw $a0, 0($a0)"), IN_ROOT(EXC_TLBL));
    guest_set(CP0_STATUS, STATUS_CU1);
    CHECK_EQ(RUN(GUEST_KERNEL, ".word 0x44020000 /* mfc1 */"), IN_ROOT(EXC_CPU));
    root_set(CP0_GUESTCTL0, GUESTCTL0_MC);
    CHECK_EQ(RUN(GUEST_KERNEL, "syscall"), EXIT(GEXC_GHFC));
    enter(1, FINISHED);
    enter(2, FINISHED);
}
