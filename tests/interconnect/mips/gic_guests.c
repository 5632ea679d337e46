/* What a guest may do with the GIC and the generator. Guest 1 is resident and owns source A; guest 2 owns B. */
#include "devices.h"

static void share_out(void)
{
    use_eic();
    set_up_edge(A, gic_map(1, 5));
    set_up_edge(B, gic_map(2, 5));
    set_up_edge(C, gic_map(0, 5));
}

DEVICE_CASE(a_guest_reads_only_its_own_bits)
{
    static const uint32_t bitmaps[] = {GIC_PEND, GIC_MASK, GIC_POL, GIC_TRIG, GIC_DUAL};

    share_out();
    GIC(GIC_DUAL) = ~0u;
    for (uint32_t source = A; source <= C; source++)
        wedge(source);
    EACH (bitmap, bitmaps) {
        note("offset", *bitmap);
        make_resident(1);
        CHECK_EQ(guest_load(&GIC(*bitmap)), GIC_BIT(A));
        make_resident(2);
        CHECK_EQ(guest_load(&GIC(*bitmap)), GIC_BIT(B));
    }
}

DEVICE_CASE(a_guest_writes_only_its_own_bits)
{
    const uint32_t others = GIC_BIT(B) | GIC_BIT(C), all = others | GIC_BIT(A);

    share_out();
    for (uint32_t source = A; source <= C; source++)
        guest_store(&GIC(GIC_WEDGE), GIC_WEDGE_SET | source);
    CHECK_EQ(GIC(GIC_PEND), GIC_BIT(A));
    wedge(B);
    guest_store(&GIC(GIC_WEDGE), A);
    guest_store(&GIC(GIC_WEDGE), B);
    CHECK_EQ(GIC(GIC_PEND), GIC_BIT(B));

    guest_store(&GIC(GIC_RMASK), ~0u);
    CHECK_EQ(GIC(GIC_MASK), others);
    GIC(GIC_RMASK) = ~0u;
    guest_store(&GIC(GIC_SMASK), ~0u);
    CHECK_EQ(GIC(GIC_MASK), GIC_BIT(A));
    guest_store(&GIC(GIC_DUAL), ~0u);
    CHECK_EQ(GIC(GIC_DUAL), GIC_BIT(A));
    guest_store(&GIC(GIC_POL), 0);
    CHECK_EQ(GIC(GIC_POL) & all, others);
    guest_store(&GIC(GIC_TRIG), 0);
    CHECK_EQ(GIC(GIC_TRIG), others);
}

DEVICE_CASE(roots_registers_read_zero_and_drop_a_guests_writes)
{
    static const uint32_t offsets[] = {GIC_MAP_PIN(A),
                                       GIC_MAP_VP(B),
                                       GIC_ROUTE(A),
                                       GIC_LOCAL + VL_SHADOW_SET(1),
                                       GIC_LOCAL + VL_COFFSET,
                                       GIC_LOCAL + VL_WATCHDOG,
                                       GIC_LOCAL + VL_BELL_MAP(0),
                                       GIC_OTHER + VL_MAP_TIMER,
                                       GIC_LOCAL + VL_GUEST_BANK + VL_MAP_TIMER,
                                       GIC_LOCAL + VL_OTHER};

    share_out();
    EACH (offset, offsets) {
        note("offset", *offset);
        GIC(*offset) = 2;
        CHECK_EQ(guest_load(&GIC(*offset)), 0);
        guest_store(&GIC(*offset), 1);
        CHECK_EQ(GIC(*offset), 2);
    }
}

DEVICE_CASE(a_guest_may_read_the_configuration_but_not_write_it)
{
    share_out();
    CHECK_EQ(guest_load(&GIC(GIC_SH_CONFIG)), GIC(GIC_SH_CONFIG) & ~(GIC_CONFIG_VZP | GIC_CONFIG_VZE));
    CHECK_EQ(guest_load(&GIC(GIC_REVISION)), 0x0400);
    CHECK_EQ(guest_load(&GIC_VL(VL_CTL)), 0xf);
    guest_store(&GIC(GIC_SH_CONFIG), GIC_CONFIG_COUNTSTOP);
    guest_store(&GIC_VL(VL_CTL), 0);
    CHECK_EQ(GIC(GIC_SH_CONFIG) & (GIC_CONFIG_VZE | GIC_CONFIG_COUNTSTOP), GIC_CONFIG_VZE);
    CHECK_EQ(GIC_VL(VL_CTL), 0xf);
}

DEVICE_CASE(without_vze_nothing_is_filtered)
{
    share_out();
    GIC(GIC_SH_CONFIG) = 0;
    CHECK_EQ(guest_load(&GIC(GIC_MAP_PIN(B))), gic_map(2, 5));
    guest_store(&GIC(GIC_WEDGE), GIC_WEDGE_SET | B);
    CHECK(is_pending(B));
}

DEVICE_CASE(outside_eic_mode_a_guestid_filters_but_does_not_route)
{
    share_out();
    GIC_VL(VL_CTL) = 0;
    wedge(A);
    wedge(B);
    CHECK_EQ(guest_load(&GIC(GIC_PEND)), GIC_BIT(A));
    acknowledge(B);
    CHECK_EQ(root_ripl(), BIT(4));
    CHECK_EQ(guest_ripl(), 0);
}

DEVICE_CASE(a_guests_counter_is_shifted_by_coffset)
{
    GIC(GIC_SH_CONFIG) = GIC_CONFIG_VZE | GIC_CONFIG_COUNTSTOP;
    GIC(GIC_COUNTER) = 100;
    GIC(GIC_COUNTER + 4) = 3;
    GIC_VL(VL_COFFSET) = -101u;
    guest_store(&GIC(GIC_COUNTER), 0);
    CHECK_EQ(guest_load(&GIC(GIC_COUNTER)), ~0u);
    CHECK_EQ(guest_load(&GIC(GIC_USER + 4)), 2);
    CHECK_EQ(GIC(GIC_COUNTER), 100);
}

DEVICE_CASE(a_guests_local_registers_are_a_bank_of_their_own)
{
    share_out();
    guest_store(&GIC_VL(VL_MAP_SW0), ~0u);
    guest_store(&GIC_VL(VL_RMASK), LOCAL_SW1);
    guest_store(&GIC_VL(VL_COMPARE), 77);
    CHECK_EQ(GUEST_BANK(VL_MAP_SW0), 0xa000003f);
    CHECK_EQ(GUEST_BANK(VL_MASK), LOCAL_ALL & ~LOCAL_SW1);
    CHECK_EQ(GUEST_BANK(VL_COMPARE), 77);
    CHECK_EQ(GIC_VL(VL_MAP_SW0), GIC_MAP_TO_PIN);
    CHECK_EQ(GIC_VL(VL_MASK), LOCAL_ALL);
    CHECK_EQ(GIC_VL(VL_COMPARE), ~0u);

    guest_set(CP0_CAUSE, BIT(9));
    CHECK_EQ(guest_load(&GIC_VL(VL_PEND)), LOCAL_SW1);
    CHECK_EQ(GIC_VL(VL_PEND), 0);
}

DEVICE_CASE(a_guests_compare_follows_its_counter_and_can_be_restored)
{
    share_out();
    GIC_VL(VL_COFFSET) = 1000000;
    GUEST_BANK(VL_MAP_COMPARE) = gic_map(0, 9);
    guest_store(&GIC_VL(VL_COMPARE + 4), guest_load(&GIC(GIC_COUNTER + 4)));
    guest_store(&GIC_VL(VL_COMPARE), guest_load(&GIC(GIC_COUNTER)) + 2000);
    CHECK_EQ(guest_ripl(), 0);
    spend_cycles(2000);
    CHECK_EQ(guest_ripl(), 9);
    CHECK_EQ(root_ripl(), 0);

    GUEST_BANK(VL_COMPARE) = 0;
    guest_store(&GIC_VL(VL_PEND), LOCAL_COMPARE);
    CHECK_EQ(guest_ripl(), 0);
    GUEST_BANK(VL_PEND) = LOCAL_COMPARE;
    CHECK_EQ(guest_ripl(), 9);
}

DEVICE_CASE(outside_eic_mode_a_guests_compare_drives_its_pin)
{
    GIC(GIC_SH_CONFIG) = GIC_CONFIG_VZE;
    make_resident(1);
    guest_store(&GIC_VL(VL_MAP_COMPARE), GIC_MAP_TO_PIN | 3);
    guest_store(&GIC_VL(VL_COMPARE + 4), GIC(GIC_COUNTER + 4));
    guest_store(&GIC_VL(VL_COMPARE), GIC(GIC_COUNTER) + 2000);
    spend_cycles(2000);
    CHECK_EQ(root_ripl(), BIT(3));
    mtc0(CP0_GUESTCTL0, mfc0(CP0_GUESTCTL0) | TO_FIELD(BIT(3), GUESTCTL0_PIP));
    CHECK_EQ(guest_ripl(), BIT(3));
    guest_store(&GIC_VL(VL_COMPARE), 0);
    CHECK_EQ(guest_ripl(), 0);
}

DEVICE_CASE(a_guest_has_only_the_doorbells_with_its_guestid)
{
    share_out();
    GIC_VL(VL_BELL_MAP(1)) = gic_map(1, 7);
    GIC_VL(VL_BELL_MAP(2)) = gic_map(2, 7);
    guest_store(&GIC_VL(VL_BELL_SEND), 1);
    guest_store(&GIC_VL(VL_BELL_SEND), 2);
    guest_store(&GIC_VL(VL_BELL_MASK), ~0u);
    CHECK_EQ(GIC_VL(VL_BELL_PEND), BIT(1));
    CHECK_EQ(GIC_VL(VL_BELL_MASK), BIT(1));
    CHECK_EQ(guest_ripl(), 7);

    gic_ring(0, 2);
    GIC_VL(VL_BELL_MASK) = BIT(2);
    CHECK_EQ(guest_load(&GIC_VL(VL_BELL_PEND)), BIT(1));
    CHECK_EQ(guest_load(&GIC_VL(VL_BELL_MASK)), 0);
    guest_store(&GIC_VL(VL_BELL_PEND), ~0u);
    CHECK_EQ(GIC_VL(VL_BELL_PEND), BIT(2));
}

DEVICE_CASE(a_guest_reaches_only_its_own_channels)
{
    share_out();
    GENERATOR(B, GENERATOR_PERIOD) = 5;
    guest_store(&GENERATOR(A, GENERATOR_PERIOD), 7);
    guest_store(&GENERATOR(B, GENERATOR_PERIOD), 7);
    CHECK_EQ(guest_load(&GENERATOR(A, GENERATOR_PERIOD)), 7);
    CHECK_EQ(guest_load(&GENERATOR(B, GENERATOR_PERIOD)), 0);
    CHECK_EQ(GENERATOR(B, GENERATOR_PERIOD), 5);
}
