/* Interrupts in EIC mode, and their routing by GuestID. Guest 1 is resident. */
#include "devices.h"

static uint32_t eid(void)
{
    return FIELD(mfc0(CP0_GUESTCTL1), GUESTCTL1_EID);
}

static void raise_edge(uint32_t source, uint32_t guest_id, uint32_t level)
{
    set_up_edge(source, gic_map(guest_id, level));
    wedge(source);
}

DEVICE_CASE(veic_follows_the_gic_and_selects_the_layout_of_guestctl2)
{
    CHECK_EQ((mfc0(CP0_CONFIG3) | mfgc0(CP0_CONFIG3)) & CONFIG3_VEIC, 0);
    mtc0(CP0_GUESTCTL2, GUESTCTL2_HC);
    use_eic();
    CHECK(mfc0(CP0_CONFIG3) & mfgc0(CP0_CONFIG3) & CONFIG3_VEIC);
    CHECK_EQ(guest_ripl(), 0);
    mtc0(CP0_GUESTCTL2, ~0u);
    CHECK_EQ(mfc0(CP0_GUESTCTL2), GUESTCTL2_GRIPL | GUESTCTL2_GEICSS | GUESTCTL2_GVEC);
    mtc0(CP0_GUESTCTL2, GUESTCTL2_VIP);
    CHECK_EQ(guest_ripl(), 0);
}

DEVICE_CASE(the_level_is_map_plus_one_and_must_exceed_ipl)
{
    use_eic();
    root_set(CP0_GUESTCTL0, GUESTCTL0_PIP);
    for (uint32_t map = 0; map < 64; map++) {
        const uint32_t level = map < 63 ? map + 1 : 63;
        note("MAP", map);
        raise_edge(A, 0, map + 1);
        root_field(CP0_STATUS, STATUS_IPL, level);
        CHECK_EQ(RUN(GUEST_USER, "nop"), FINISHED);
        root_field(CP0_STATUS, STATUS_IPL, level - 1);
        CHECK_EQ(RUN(GUEST_USER, "nop"), ROOT_INTERRUPT);
        CHECK_EQ(trap.offset, VECTOR(level));
        CHECK_EQ(FIELD(trap.cause, CAUSE_RIPL), level);
    }
}

DEVICE_CASE(the_guestid_picks_the_bus_at_once)
{
    use_eic();
    raise_edge(A, 1, 7);
    raise_edge(B, 2, 9);
    raise_edge(C, 0, 3);
    CHECK_EQ(root_ripl() << 8 | guest_ripl(), 0x0907);
    make_resident(2);
    CHECK_EQ(root_ripl() << 8 | guest_ripl(), 0x0709);
    make_resident(0);
    CHECK_EQ(root_ripl() << 8 | guest_ripl(), 0x0900);
    make_resident(2);
    GIC(GIC_MAP_PIN(A)) = gic_map(2, 12);
    CHECK_EQ(root_ripl() << 8 | guest_ripl(), 0x030c);
    GIC(GIC_SH_CONFIG) = 0;
    CHECK_EQ(root_ripl() << 8 | guest_ripl(), 0x0c00);
    CHECK_EQ(RUN(GUEST_USER, "nop"), ROOT_INTERRUPT);
    CHECK_EQ(trap.offset, VECTOR(12));
}

DEVICE_CASE(the_resident_guest_takes_its_source_with_no_exit)
{
    use_eic();
    raise_edge(A, 1, 7);
    CHECK_EQ(RUN(ROOT_KERNEL, "nop"), FINISHED);
    guest_field(CP0_STATUS, STATUS_IPL, 7);
    CHECK_EQ(RUN(GUEST_USER, "nop"), FINISHED);
    mtgc0(CP0_STATUS, 0);
    CHECK_EQ(RUN(GUEST_USER, "nop"), FINISHED);
    mtgc0(CP0_STATUS, STATUS_IE | TO_FIELD(6, STATUS_IPL));
    CHECK_EQ(RUN(GUEST_USER, "nop"), GUEST_INTERRUPT);
    CHECK_EQ(trap.offset, VECTOR(7));
    CHECK(is_pending(A));
    CHECK_EQ(gripl(), 0);
}

DEVICE_CASE(another_guests_source_enters_root_at_0x200_and_loads_gripl)
{
    use_eic();
    GIC_VL(VL_SHADOW_SET(9)) = 3;
    raise_edge(A, 2, 9);
    root_field(CP0_STATUS, STATUS_IPL, 9);
    CHECK_EQ(RUN(GUEST_USER, "nop"), FINISHED);
    CHECK_EQ(eid() | gripl(), 0);

    root_field(CP0_STATUS, STATUS_IPL, 8);
    root_field(CP0_SRSCTL, SRSCTL_ESS, 2);
    mtgc0(CP0_STATUS, STATUS_IPL);
    for (uint32_t time = 0; time < 2; time++) {
        CHECK_EQ(RUN(GUEST_USER, "nop"), ROOT_INTERRUPT);
        CHECK_EQ(trap.offset, VECTOR_INTERRUPT);
        CHECK_EQ(eid(), 2);
        CHECK_EQ(mfc0(CP0_GUESTCTL2), TO_FIELD(9, GUESTCTL2_GRIPL) | TO_FIELD(3, GUESTCTL2_GEICSS) | 9);
        CHECK_EQ(FIELD(mfc0(CP0_SRSCTL), SRSCTL_CSS), 2);
    }
    acknowledge(A);
    make_resident(2);
    mtgc0(CP0_STATUS, STATUS_IE);
    CHECK_EQ(RUN(GUEST_USER, "nop"), GUEST_INTERRUPT);
    CHECK_EQ(trap.offset, VECTOR(9));
}

DEVICE_CASE(roots_own_interrupt_clears_eid_keeps_gripl_and_beats_the_guest_bus)
{
    use_eic();
    raise_edge(A, 2, 9);
    RUN(GUEST_USER, "nop");
    acknowledge(A);
    raise_edge(B, 1, 40);
    raise_edge(C, 0, 2);
    GIC_VL(VL_SHADOW_SET(2)) = 5;
    CHECK_EQ(FIELD(mfc0(CP0_SRSCTL), SRSCTL_EICSS), 5);
    CHECK_EQ(RUN(GUEST_USER, "nop"), ROOT_INTERRUPT);
    CHECK_EQ(eid(), 0);
    CHECK_EQ(gripl(), 9);
    CHECK_EQ(FIELD(mfc0(CP0_SRSCTL), SRSCTL_CSS), 5);
}

static uint32_t owner_of_winner(void)
{
    CHECK_EQ(RUN(ROOT_KERNEL, "nop"), ROOT_INTERRUPT);
    return eid();
}

DEVICE_CASE(ties_go_to_root_then_to_local_sources_then_to_the_lowest_number)
{
    use_eic();
    raise_edge(B, 20, 5);
    CHECK_EQ(owner_of_winner(), 20);
    raise_edge(A, 30, 5);
    raise_edge(C, 10, 5);
    CHECK_EQ(owner_of_winner(), 30);
    GIC_VL(VL_BELL_MAP(4)) = gic_map(40, 5);
    GIC_VL(VL_BELL_MASK) = BIT(4);
    gic_ring(0, 4);
    CHECK_EQ(owner_of_winner(), 40);
    raise_edge(LAST_SOURCE, 0, 5);
    CHECK_EQ(owner_of_winner(), 0);
    raise_edge(C, 255, 6);
    CHECK_EQ(owner_of_winner(), 255);
}

DEVICE_CASE(gripl_waits_while_masked_and_clears_as_it_is_taken)
{
    use_eic();
    guest_field(CP0_SRSCTL, SRSCTL_HSS, 3);
    mtc0(CP0_GUESTCTL2, TO_FIELD(6, GUESTCTL2_GRIPL) | TO_FIELD(2, GUESTCTL2_GEICSS));
    CHECK_EQ(guest_ripl(), 6);
    CHECK_EQ(FIELD(mfgc0(CP0_SRSCTL), SRSCTL_EICSS), 2);
    guest_field(CP0_STATUS, STATUS_IPL, 6);
    CHECK_EQ(RUN(GUEST_USER, "nop"), FINISHED);
    CHECK_EQ(gripl(), 6);
    guest_field(CP0_STATUS, STATUS_IPL, 5);
    CHECK_EQ(RUN(GUEST_USER, "nop"), GUEST_INTERRUPT);
    CHECK_EQ(trap.offset, VECTOR(6));
    CHECK_EQ(FIELD(mfgc0(CP0_SRSCTL), SRSCTL_CSS), 2);
    CHECK_EQ(mfc0(CP0_GUESTCTL2), 0);
}

DEVICE_CASE(a_handler_reads_the_level_that_it_took_from_gripl_until_it_clears_exl)
{
    use_eic();
    set_gripl(6);
    RUN(GUEST_USER, "nop");
    CHECK_EQ(FIELD(trap.cause, CAUSE_RIPL), 6);
    make_resident(3);
    CHECK_EQ(guest_ripl(), 0);
    make_resident(1);
    A0 = STATUS_IE;
    CHECK_EQ(enter_guest(CODE("mfc0 $v0, $13; mtc0 $a0, $12; ehb; mfc0 $v1, $13")), FINISHED);
    CHECK_EQ(FIELD(V0, CAUSE_RIPL), 6);
    CHECK_EQ(FIELD(V1, CAUSE_RIPL), 0);
}

DEVICE_CASE(the_guest_sees_the_larger_of_gripl_and_its_bus_and_gripl_wins_a_tie)
{
    use_eic();
    raise_edge(A, 1, 7);
    for (uint32_t level = 6; level <= 8; level++) {
        note("GRIPL", level);
        set_gripl(level);
        CHECK_EQ(RUN(GUEST_USER, "nop"), GUEST_INTERRUPT);
        CHECK_EQ(trap.offset, VECTOR(level > 7 ? level : 7));
        CHECK_EQ(gripl(), level < 7 ? level : 0);
    }
}

DEVICE_CASE(each_contexts_own_sources_come_back_on_its_own_bus)
{
    use_eic();
    GIC_VL(VL_MAP_TIMER) = gic_map(0, 10);
    GIC_VL(VL_MAP_SW1) = gic_map(0, 11);
    GUEST_BANK(VL_MAP_TIMER) = gic_map(0, 20);
    GUEST_BANK(VL_MAP_SW0) = gic_map(0, 21);
    mtgc0(CP0_COMPARE, mfgc0(CP0_COUNT) + 10);
    spend_cycles(50);
    CHECK_EQ(root_ripl() << 8 | guest_ripl(), 20);
    mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + 10);
    spend_cycles(50);
    CHECK_EQ(root_ripl() << 8 | guest_ripl(), 10 << 8 | 20);
    root_set(CP0_CAUSE, BIT(9));
    guest_set(CP0_CAUSE, BIT(8));
    CHECK_EQ(root_ripl() << 8 | guest_ripl(), 11 << 8 | 21);

    GIC_VL(VL_RMASK) = GUEST_BANK(VL_RMASK) = LOCAL_ALL;
    root_set(CP0_STATUS, BITS(9, 8));
    guest_set(CP0_STATUS, BITS(9, 8));
    CHECK_EQ(RUN(GUEST_USER, "nop"), FINISHED);
}

DEVICE_CASE(a_guest_from_which_root_hides_eic_mode_keeps_its_timer_on_ip7)
{
    use_eic();
    guest_clear(CP0_CONFIG3, CONFIG3_VEIC);
    guest_set(CP0_CAUSE, CAUSE_TI);
    CHECK_EQ(guest_ripl(), BIT(5));
    CHECK_EQ(RUN(GUEST_USER, "nop"), FINISHED);
    guest_set(CP0_STATUS, BIT(15));
    CHECK_EQ(RUN(GUEST_USER, "nop"), GUEST_INTERRUPT);
    CHECK_EQ(trap.offset, VECTOR(7));
}

DEVICE_CASE(only_a_root_bus_level_above_ipl_ends_wait)
{
    use_eic();
    root_field(CP0_STATUS, STATUS_IPL, 4);
    raise_edge(A, 1, 30);
    raise_edge(B, 0, 4);
    set_up_edge(C, gic_map(2, 5));
    GENERATOR(C, GENERATOR_FIRE) = 5000;
    instruction(wait);
    CHECK(is_pending(C));
}
