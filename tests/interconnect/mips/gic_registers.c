/* The GIC's registers as root sees them, on a machine of one VPE. */
#include "devices.h"

#define CONFIG_IRC       BIT(29)
#define CONFIG_COUNTBITS BITS(27, 24)
#define CONFIG_IRGID     BITS(15, 8)

/* First, so that nothing has touched them. */
CASE(registers_have_their_reset_values)
{
    static const uint32_t local_maps[] = {0x40000000, 0x80000000, 0x80000005, 0x80000005,
                                          0x80000005, 0x80000000, 0x80000000};

    CHECK_EQ(GIC(GIC_SH_CONFIG), GIC_CONFIG_VZP | TO_FIELD(8, CONFIG_COUNTBITS) | TO_FIELD(31, GIC_CONFIG_SOURCES));
    CHECK_EQ(GIC(GIC_REVISION), 0x0400);
    for (uint32_t word = 0; word < 32; word += 4) {
        CHECK_EQ(GIC(GIC_PEND + word) | GIC(GIC_MASK + word) | GIC(GIC_POL + word) | GIC(GIC_TRIG + word), 0);
        CHECK_EQ(GIC(GIC_INT_AVAIL + word) & GIC(GIC_GID_CONFIG + word), ~0u);
    }
    CHECK_EQ(GIC(GIC_INT_AVAIL + 32) | GIC(GIC_GID_CONFIG + 32), 0);
    CHECK_EQ(GIC(GIC_MAP_PIN(255)), GIC_MAP_TO_PIN);
    CHECK_EQ(GIC(GIC_MAP_VP(255)) | GIC(GIC_ROUTE(255)) | GIC(GIC_WIDE_REV), 0);
    CHECK_EQ(GIC_VL(VL_CTL) | GIC_VL(VL_PEND) | GIC_VL(VL_IDENT) | GIC_VL(VL_BELL_PEND) | GIC_VL(VL_BELL_MASK), 0);
    CHECK_EQ(GIC_VL(VL_MASK), 0x7f);
    for (uint32_t n = 0; n < COUNT_OF(local_maps); n++)
        CHECK_EQ(GIC_VL(VL_MAPS + 4 * n), local_maps[n]);
}

DEVICE_CASE(unlisted_offsets_and_missing_sources_read_zero)
{
    static const uint32_t offsets[] = {0x008,        0x284,  GIC_MAP_PIN(256), GIC_ROUTE(256),
                                       GIC_POL + 32, 0x5010, GIC_LOCAL + 0x14, GIC_LOCAL + 0x5c,
                                       GIC_USER + 8};

    EACH (offset, offsets) {
        note("offset", *offset);
        GIC(*offset) = ~0u;
        CHECK_EQ(GIC(*offset), 0);
    }
    GIC(GIC_WEDGE) = ~0u;
    GIC_VL(VL_BELL_SEND) = ~0u;
    CHECK_EQ(GIC(GIC_PEND) | GIC_VL(VL_BELL_PEND), 0);
}

DEVICE_CASE(only_the_defined_bits_of_a_register_stick)
{
    GIC(GIC_MAP_PIN(A)) = ~0u;
    CHECK_EQ(GIC(GIC_MAP_PIN(A)), 0xe000ff3f);
    GIC(GIC_ROUTE(A)) = ~0u;
    CHECK_EQ(GIC(GIC_ROUTE(A)), 0x800003ff);
    GIC_VL(VL_SHADOW_SET(7)) = GIC_VL(VL_BELL_MASK) = GIC_VL(VL_WATCHDOG + 8) = ~0u;
    CHECK_EQ(GIC_VL(VL_SHADOW_SET(7)), 0xf);
    CHECK_EQ(GIC_VL(VL_BELL_MASK), 0xffff);
    CHECK_EQ(GIC_VL(VL_WATCHDOG + 8), ~0u);
    CHECK_EQ(((volatile uint8_t *)&GIC(GIC_MAP_PIN(A)))[3], 0xe0);
}

DEVICE_CASE(masks_are_set_and_reset_by_ones)
{
    GIC(GIC_SMASK + 4) = 0x05;
    GIC(GIC_SMASK + 4) = 0x30;
    GIC(GIC_RMASK + 4) = 0x11;
    CHECK_EQ(GIC(GIC_MASK + 4), 0x24);
    GIC(GIC_MASK + 4) = 0;
    CHECK_EQ(GIC(GIC_MASK + 4), 0x24);
    GIC_VL(VL_RMASK) = 0x0f;
    GIC_VL(VL_SMASK) = 0x81;
    CHECK_EQ(GIC_VL(VL_MASK), 0x71);
}

DEVICE_CASE(wedge_moves_only_an_edge_sources_latch)
{
    set_up_edge(LAST_SOURCE, GIC_MAP_TO_PIN);
    set_up_level(A, GIC_MAP_TO_PIN);
    wedge(LAST_SOURCE);
    wedge(A);
    CHECK_EQ(GIC(GIC_PEND), 0);
    CHECK_EQ(GIC(GIC_PEND + 4), GIC_BIT(LAST_SOURCE));
    GENERATOR(A, GENERATOR_FIRE) = 0;
    acknowledge(LAST_SOURCE);
    acknowledge(A);
    CHECK_EQ(GIC(GIC_PEND), GIC_BIT(A));
    CHECK_EQ(GIC(GIC_PEND + 4), 0);
}

DEVICE_CASE(polarity_and_trigger_choose_what_is_pending)
{
    static const struct {
        bool pol, trig, dual, after_rise, after_fall;
    } rows[] = {{1, 0, 0, 1, 0}, {0, 0, 0, 0, 1}, {1, 1, 0, 1, 0}, {0, 1, 0, 0, 1}, {1, 1, 1, 1, 1}, {0, 1, 1, 1, 1}};

    GENERATOR(A, GENERATOR_CTL) = GENERATOR_CTL_LEVEL;
    EACH (row, rows) {
        note("row", (uint32_t)(row - rows));
        GIC(GIC_POL) = ~(uint32_t)(!row->pol << A);
        GIC(GIC_TRIG) = (uint32_t)row->trig << A;
        GIC(GIC_DUAL) = (uint32_t)row->dual << A;
        GENERATOR(A, GENERATOR_FIRE) = 0;
        CHECK_EQ(is_pending(A), row->after_rise);
        acknowledge(A);
        GENERATOR(A, GENERATOR_ACK) = 1;
        CHECK_EQ(is_pending(A), row->after_fall);
        acknowledge(A);
    }
}

DEVICE_CASE(a_pin_needs_a_source_that_is_pending_enabled_mapped_and_aimed)
{
    set_up_edge(A, GIC_MAP_TO_PIN | 3);
    CHECK_EQ(root_ripl(), 0);
    wedge(A);
    CHECK_EQ(root_ripl(), BIT(3));
    GIC(GIC_RMASK) = GIC_BIT(A);
    CHECK_EQ(root_ripl(), 0);
    CHECK(is_pending(A));
    GIC(GIC_SMASK) = GIC_BIT(A);
    GIC(GIC_MAP_PIN(A)) = 3;
    CHECK_EQ(root_ripl(), 0);
    GIC(GIC_MAP_PIN(A)) = GIC_MAP_TO_PIN | 6;
    CHECK_EQ(root_ripl(), 0);
    GIC(GIC_MAP_PIN(A)) = GIC_MAP_TO_PIN | 5;
    CHECK_EQ(root_ripl(), BIT(5));
    GIC(GIC_ROUTE(A)) = GIC_ROUTE_VALID | 1;
    CHECK_EQ(root_ripl(), 0);
    CHECK(is_pending(A));
}

DEVICE_CASE(route_replaces_map_vp_until_that_is_written)
{
    set_up_edge(A, GIC_MAP_TO_PIN);
    wedge(A);
    GIC(GIC_MAP_VP(A)) = 0;
    CHECK_EQ(GIC(GIC_ROUTE(A)), 0);
    CHECK_EQ(root_ripl(), 0);
    GIC(GIC_MAP_VP(A)) = 1;
    CHECK_EQ(root_ripl(), 1);
    GIC(GIC_ROUTE(A)) = GIC_ROUTE_VALID | 9;
    CHECK_EQ(root_ripl(), 0);
    GIC(GIC_ROUTE(A)) = 9;
    CHECK_EQ(root_ripl(), 1);
}

DEVICE_CASE(irc_shows_root_one_guests_sources)
{
    set_up_edge(A, gic_map(3, 1));
    set_up_edge(B, gic_map(4, 1));
    GIC(GIC_SH_CONFIG) = TO_FIELD(4, CONFIG_IRGID);
    CHECK_EQ(GIC(GIC_MASK), GIC_BIT(A) | GIC_BIT(B));
    GIC(GIC_SH_CONFIG) = CONFIG_IRC | TO_FIELD(4, CONFIG_IRGID);
    CHECK_EQ(GIC(GIC_MASK), GIC_BIT(B));
}

/* The settings make a device access cost 10 cycles beyond its instruction. */
DEVICE_CASE(the_counter_counts_cycles_and_is_writable_only_while_stopped)
{
    A0 = (uint32_t)&GIC(GIC_COUNTER);
    A1 = (uint32_t)&GIC(GIC_USER);
    RUN(ROOT_KERNEL, "lw $v0, 0($a0); nop; nop; lw $v1, 0($a1)");
    CHECK_EQ(V1 - V0, 3 + 10);
    GIC(GIC_COUNTER + 4) = 7;
    CHECK_EQ(GIC(GIC_COUNTER + 4), 0);

    GIC(GIC_SH_CONFIG) = GIC_CONFIG_COUNTSTOP;
    GIC(GIC_COUNTER) = -500u;
    GIC(GIC_COUNTER + 4) = 7;
    GIC(GIC_USER + 4) = 9;
    spend_cycles(1000);
    CHECK_EQ(GIC(GIC_COUNTER), -500u);
    GIC(GIC_SH_CONFIG) = 0;
    CHECK_EQ(GIC(GIC_USER + 4), 7);
    spend_cycles(1000);
    CHECK_EQ(GIC(GIC_COUNTER + 4), 8);
}

static void compare_in(uint32_t cycles)
{
    GIC_VL(VL_COMPARE + 4) = GIC(GIC_COUNTER + 4);
    GIC_VL(VL_COMPARE) = GIC(GIC_COUNTER) + cycles;
}

DEVICE_CASE(compare_is_pending_from_its_match_until_any_write)
{
    GIC_VL(VL_MAP_COMPARE) = GIC_MAP_TO_PIN | 2;
    compare_in(500);
    CHECK_EQ(GIC_VL(VL_PEND), 0);
    spend_cycles(500);
    CHECK_EQ(GIC_VL(VL_PEND), LOCAL_COMPARE);
    CHECK_EQ(root_ripl(), BIT(2));
    GIC_VL(VL_RMASK) = LOCAL_COMPARE;
    CHECK_EQ(root_ripl(), 0);
    GIC_VL(VL_COMPARE) = GIC_VL(VL_COMPARE);
    spend_cycles(500);
    CHECK_EQ(GIC_VL(VL_PEND), 0);
}

DEVICE_CASE(compare_waits_for_a_stopped_counter)
{
    compare_in(500);
    GIC(GIC_SH_CONFIG) = GIC_CONFIG_COUNTSTOP;
    spend_cycles(1000);
    GIC(GIC_SH_CONFIG) = 0;
    CHECK_EQ(GIC_VL(VL_PEND), 0);
    spend_cycles(500);
    CHECK_EQ(GIC_VL(VL_PEND), LOCAL_COMPARE);
}

DEVICE_CASE(the_cp0_timer_passes_through_only_if_ctl_says_so)
{
    const bool routed = GIC_VL(VL_CTL) & BIT(1);

    GIC_VL(VL_MAP_TIMER) = GIC_MAP_TO_PIN | 1;
    mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + 10);
    spend_cycles(100);
    CHECK_EQ(GIC_VL(VL_PEND), LOCAL_TIMER);
    CHECK_EQ(root_ripl(), routed ? BIT(1) : BIT(5));
    GIC_VL(VL_RMASK) = LOCAL_TIMER;
    CHECK_EQ(root_ripl(), routed ? 0 : BIT(5));
    printf("the timer is %s\n", routed ? "routed" : "on its own wire");
}

DEVICE_CASE(a_doorbell_stays_pending_until_a_one_is_written)
{
    GIC_VL(VL_BELL_MAP(15)) = GIC_MAP_TO_PIN | 4;
    gic_ring(0, 15);
    gic_ring(0, 2);
    CHECK_EQ(GIC_VL(VL_BELL_PEND), BIT(15) | BIT(2));
    CHECK_EQ(root_ripl(), 0);
    GIC_VL(VL_BELL_MASK) = BIT(15);
    CHECK_EQ(root_ripl(), BIT(4));
    GIC_VL(VL_BELL_PEND) = BIT(15);
    CHECK_EQ(GIC_VL(VL_BELL_PEND), BIT(2));
    CHECK_EQ(root_ripl(), 0);
}

DEVICE_CASE(an_nmi_goes_to_root_once_whoever_owns_it)
{
    use_eic();
    root_clear(CP0_STATUS, STATUS_IE);
    set_up_edge(A, GIC_MAP_TO_NMI | TO_FIELD(1, GIC_MAP_GUESTID));
    A0 = (uint32_t)&GIC(GIC_WEDGE);
    A1 = GIC_WEDGE_SET | A;
    CHECK_EQ(RUN(GUEST_KERNEL, "sw $a1, 0($a0); nop"), RESET_VECTOR);
    CHECK(trap.status & STATUS_NMI);
    CHECK_EQ(mfc0(CP0_ERROREPC), start + 4);
    root_clear(CP0_STATUS, STATUS_BEV | STATUS_NMI);
    CHECK_EQ(RUN(GUEST_KERNEL, "sw $a1, 0($a0); nop"), FINISHED);

    GIC_VL(VL_BELL_MAP(1)) = GIC_MAP_TO_NMI;
    GIC_VL(VL_BELL_MASK) = BIT(1);
    A0 = (uint32_t)&GIC_VL(VL_BELL_SEND);
    A1 = 1;
    CHECK_EQ(RUN(ROOT_KERNEL, "sw $a1, 0($a0); nop"), RESET_VECTOR);
}

CASE(the_system_registers_give_the_size_of_ram_and_need_their_key)
{
    DEVICE(SYSTEM_BASE) = DEVICE(SYSTEM_BASE + 4) = 0x41;
    CHECK_EQ(DEVICE(SYSTEM_BASE + SYSTEM_RAM_MIB), 256);
}
