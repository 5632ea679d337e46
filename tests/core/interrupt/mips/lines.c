/* Interrupts outside EIC mode. Pin n is Cause.IP n+2. */
#include "devices.h"

#define IP(n)  TO_FIELD(BIT(n), CAUSE_IP)
#define PIP(n) TO_FIELD(BIT(n), GUESTCTL0_PIP)
#define VIP(n) TO_FIELD(BIT(n), GUESTCTL2_VIP)
#define HC(n)  TO_FIELD(BIT(n), GUESTCTL2_HC)

DEVICE_CASE(root_takes_a_line_that_ie_and_im_enable)
{
    drive_pin(1, true);
    root_set(CP0_STATUS, IP(3));
    CHECK_EQ(RUN(ROOT_USER, "nop"), FINISHED);
    mtc0(CP0_STATUS, STATUS_EXL | STATUS_IE | (STATUS_IM & ~IP(3)));
    CHECK_EQ(RUN(ROOT_USER, "nop"), FINISHED);
    root_set(CP0_STATUS, IP(3));
    CHECK_EQ(RUN(ROOT_USER, "nop"), ROOT_INTERRUPT);
    CHECK_EQ(trap.epc, start);
    CHECK_EQ(trap.cause & CAUSE_IP, IP(3));
    CHECK_EQ(RUN(ROOT_USER, "nop"), ROOT_INTERRUPT);
    drive_pin(1, false);
    CHECK_EQ(RUN(ROOT_USER, "nop"), FINISHED);
}

DEVICE_CASE(exl_and_erl_hold_an_interrupt_back)
{
    drive_pin(0, true);
    A0 = STATUS_IM | STATUS_IE | STATUS_ERL;
    A1 = STATUS_IM | STATUS_IE | STATUS_EXL;
    A2 = STATUS_IM | STATUS_IE;
    CHECK_EQ(RUN(ROOT_KERNEL, "mtc0 $a0, $12; ehb; mtc0 $a1, $12; ehb; mtc0 $a2, $12; ehb"), ROOT_INTERRUPT);
    CHECK_EQ(trap.epc, start + 20);
}

DEVICE_CASE(the_vector_depends_on_iv_vs_and_bev)
{
    static const struct {
        uint32_t cause, spacing, status, offset;
    } rows[] = {{0, 1, 0, 0x180},         {CAUSE_IV, 0, 0, 0x200},   {CAUSE_IV, 1, 0, 0x2a0},
                {CAUSE_IV, 16, 0, 0xc00}, {0, 1, STATUS_BEV, 0x380}, {CAUSE_IV, 1, STATUS_BEV, 0x400}};

    drive_pin(0, true);
    drive_pin(3, true);
    drive_pin(4, true);
    EACH (row, rows) {
        note("row", (uint32_t)(row - rows));
        mtc0(CP0_CAUSE, row->cause);
        root_field(CP0_INTCTL, INTCTL_VS, row->spacing);
        mtc0(CP0_STATUS, row->status | STATUS_EXL | STATUS_IE | IP(2) | IP(5));
        CHECK_EQ(RUN(ROOT_KERNEL, "nop"), ROOT_INTERRUPT);
        CHECK_EQ(trap.offset, row->offset);
    }
}

DEVICE_CASE(a_vector_takes_its_register_set_from_srsmap)
{
    drive_pin(1, true);
    mtc0(CP0_SRSMAP, 0x00006000);
    root_field(CP0_SRSCTL, SRSCTL_ESS, 2);
    root_set(CP0_STATUS, STATUS_IE | STATUS_IM);
    RUN(ROOT_KERNEL, "nop");
    CHECK_EQ(FIELD(mfc0(CP0_SRSCTL), SRSCTL_CSS), 2);
    use_vectors();
    RUN(ROOT_KERNEL, "nop");
    CHECK_EQ(FIELD(mfc0(CP0_SRSCTL), SRSCTL_CSS), 6);
}

DEVICE_CASE(each_context_has_its_own_software_interrupts)
{
    use_vectors();
    root_set(CP0_STATUS, STATUS_IE | STATUS_IM);
    guest_set(CP0_STATUS, STATUS_IE | STATUS_IM);
    guest_set(CP0_CAUSE, IP(1));
    CHECK_EQ(RUN(ROOT_KERNEL, "nop"), FINISHED);
    CHECK_EQ(RUN(GUEST_USER, "nop"), GUEST_INTERRUPT);
    CHECK_EQ(trap.offset, VECTOR(1));
    root_set(CP0_CAUSE, IP(0));
    CHECK_EQ(RUN(GUEST_USER, "nop"), ROOT_INTERRUPT);
    CHECK_EQ(trap.offset, VECTOR(0));
    CHECK_EQ(mfgc0(CP0_CAUSE) & CAUSE_IP, IP(1));
}

DEVICE_CASE(a_guest_cannot_mask_roots_interrupt)
{
    drive_pin(0, true);
    root_set(CP0_STATUS, STATUS_IE | STATUS_IM);
    mtgc0(CP0_STATUS, STATUS_EXL);
    CHECK_EQ(enter_guest(CODE("nop")), ROOT_INTERRUPT);
}

DEVICE_CASE(pip_passes_a_line_to_the_guest)
{
    guest_set(CP0_STATUS, STATUS_IE | STATUS_IM);
    for (uint32_t pin = 0; pin < 6; pin++) {
        note("pin", pin);
        drive_pin(pin, true);
        CHECK_EQ(root_ripl() << 8 | guest_ripl(), BIT(pin) << 8);
        CHECK_EQ(RUN(GUEST_USER, "nop"), FINISHED);
        root_set(CP0_GUESTCTL0, PIP(pin));
        CHECK_EQ(root_ripl() << 8 | guest_ripl(), BIT(pin));
        CHECK_EQ(RUN(GUEST_USER, "nop"), GUEST_INTERRUPT);
        drive_pin(pin, false);
        CHECK_EQ(guest_ripl(), 0);
    }
}

DEVICE_CASE(vip_is_a_level_that_waits_for_the_guest)
{
    mtc0(CP0_GUESTCTL2, VIP(2));
    root_set(CP0_STATUS, STATUS_IE | STATUS_IM);
    CHECK_EQ(guest_ripl(), BIT(2));
    guest_set(CP0_STATUS, STATUS_IE | IP(5));
    CHECK_EQ(RUN(GUEST_USER, "nop"), FINISHED);
    mtgc0(CP0_STATUS, IP(4));
    CHECK_EQ(RUN(GUEST_USER, "nop"), FINISHED);
    guest_set(CP0_STATUS, STATUS_IE);
    CHECK_EQ(RUN(ROOT_KERNEL, "nop"), FINISHED);
    CHECK_EQ(RUN(GUEST_USER, "nop"), GUEST_INTERRUPT);
    CHECK_EQ(mfc0(CP0_GUESTCTL2), VIP(2));

    mtc0(CP0_GUESTCTL2, 0);
    guest_set(CP0_CAUSE, CAUSE_RIPL);
    CHECK_EQ(guest_ripl(), 0);
    mtc0(CP0_GUESTCTL2, ~0u);
    CHECK_EQ(mfc0(CP0_GUESTCTL2), GUESTCTL2_HC | GUESTCTL2_VIP);
}

DEVICE_CASE(hc_hides_a_forwarded_line_from_root_and_clears_vip_when_it_falls)
{
    drive_pin(1, true);
    drive_pin(2, true);
    drive_pin(3, true);
    mtc0(CP0_GUESTCTL2, VIP(1) | HC(1) | VIP(2) | HC(3) | VIP(4) | HC(4));
    CHECK_EQ(root_ripl(), BIT(2) | BIT(3));
    CHECK_EQ(guest_ripl(), BIT(1) | BIT(2) | BIT(4));
    drive_pin(1, false);
    drive_pin(2, false);
    CHECK_EQ(mfc0(CP0_GUESTCTL2), HC(1) | VIP(2) | HC(3) | VIP(4) | HC(4));
}

DEVICE_CASE(each_timer_drives_ip7_of_its_own_context)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_PIP);
    mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + 10);
    spend_cycles(50);
    CHECK_EQ(root_ripl() << 8 | guest_ripl(), BIT(5) << 8);
    mtc0(CP0_COMPARE, 0);
    mtgc0(CP0_COMPARE, mfgc0(CP0_COUNT) + 10);
    spend_cycles(50);
    CHECK_EQ(root_ripl() << 8 | guest_ripl(), BIT(5));
}

DEVICE_CASE(only_a_line_that_im_enables_ends_wait_whatever_ie)
{
    drive_pin(0, true);
    mtc0(CP0_GUESTCTL2, VIP(5));
    root_set(CP0_STATUS, IP(7));
    const uint32_t before = mfc0(CP0_COUNT);
    mtc0(CP0_COMPARE, before + 5000);
    instruction(wait);
    CHECK(mfc0(CP0_COUNT) - before >= 5000);
}
