/* Shadow register sets, on a processor with sets 0 to 7. In each, t0 holds 100 + the number of the set. */
#include "harness.h"

enum { HIGHEST = 7 };

/* The harness loads the set that it runs in, so the cases keep root's handlers in set 0. */
static void number_the_sets(void)
{
    for (uint32_t set = 1; set <= HIGHEST; set++) {
        root_field(CP0_SRSCTL, SRSCTL_PSS, set);
        CP0_WRITE("wrpgpr $t0, %z0", 100 + set);
    }
    root_clear(CP0_SRSCTL, SRSCTL_PSS);
    gpr[8] = 100;
}

static void give_guest(uint32_t lowest, uint32_t highest, uint32_t current)
{
    mtc0(CP0_GUESTCTL3, lowest);
    mtgc0(CP0_SRSCTL, TO_FIELD(highest, SRSCTL_HSS) | current);
}

#define TELL_SET "mtc0 $t0, $31, 2; hypcall"

static uint32_t guests_set(void)
{
    return mfgc0(CP0_KSCRATCH1) - 100;
}

CASE(the_registers_widths)
{
    CHECK_EQ(FIELD(mfc0(CP0_SRSCTL), SRSCTL_HSS), HIGHEST);
    mtc0(CP0_GUESTCTL3, ~0u);
    CHECK_EQ(mfc0(CP0_GUESTCTL3), GUESTCTL3_GLSS);
    root_set(CP0_SRSCTL, SRSCTL_CSS | SRSCTL_EICSS);
    root_clear(CP0_SRSCTL, SRSCTL_HSS);
    CHECK_EQ(mfc0(CP0_SRSCTL), TO_FIELD(HIGHEST, SRSCTL_HSS));
    give_guest(0, 3, 2);
    CHECK_EQ(mfgc0(CP0_SRSCTL), TO_FIELD(3, SRSCTL_HSS) | 2);
}

CASE(root_returns_to_pss_and_takes_exceptions_in_ess)
{
    number_the_sets();
    root_field(CP0_SRSCTL, SRSCTL_PSS, 3);
    RUN(ROOT_KERNEL, TELL_SET);
    CHECK_EQ(mfc0(CP0_KSCRATCH1), 103);
    CHECK_EQ(mfc0(CP0_SRSCTL) & (SRSCTL_PSS | SRSCTL_CSS), TO_FIELD(3, SRSCTL_PSS));
    CHECK_EQ(gpr[8], 100);

    root_field(CP0_SRSCTL, SRSCTL_ESS, 5);
    RUN(ROOT_KERNEL, "syscall");
    CHECK_EQ(mfc0(CP0_SRSCTL) & SRSCTL_CSS, 5);
    CHECK_EQ(gpr[8], 105);
}

CASE(sets_stay_put_under_bev_or_exl)
{
    root_field(CP0_SRSCTL, SRSCTL_ESS, 5);
    A0 = STATUS_EXL;
    RUN(ROOT_KERNEL, "mtc0 $a0, $12; syscall");
    CHECK_EQ(mfc0(CP0_SRSCTL) & SRSCTL_CSS, 0);
    root_set(CP0_STATUS, STATUS_BEV);
    root_field(CP0_SRSCTL, SRSCTL_PSS, 3);
    RUN(ROOT_KERNEL, "syscall");
    CHECK_EQ(mfc0(CP0_SRSCTL) & (SRSCTL_PSS | SRSCTL_CSS), TO_FIELD(3, SRSCTL_PSS));
}

CASE(a_guest_runs_in_glss_plus_css_and_root_finds_it_in_pss)
{
    static const struct {
        uint32_t lowest, current, physical;
    } rows[] = {{0, 0, 0}, {2, 0, 2}, {2, 1, 3}, {6, 1, 7}, {6, 2, HIGHEST}, {15, 0, HIGHEST}};
    EACH (row, rows) {
        number_the_sets();
        give_guest(row->lowest, 2, row->current);
        CHECK_EQ(RUN(GUEST_KERNEL, TELL_SET), EXIT(GEXC_HC));
        CHECK_EQ(guests_set(), row->physical);
        CHECK_EQ(mfc0(CP0_SRSCTL) & (SRSCTL_PSS | SRSCTL_CSS), TO_FIELD(row->physical, SRSCTL_PSS));
        CHECK_EQ(gpr[8], 100);
        if (row->physical)
            CHECK_EQ(CP0_READ("rdpgpr %0, $t0"), 100 + row->physical);
    }
}

CASE(a_guests_exceptions_move_between_its_own_sets)
{
    number_the_sets();
    give_guest(2, 3, 1);
    guest_field(CP0_SRSCTL, SRSCTL_ESS, 3);
    CHECK_EQ(RUN(GUEST_KERNEL, "syscall;" TELL_SET), IN_GUEST(EXC_SYS));
    CHECK_EQ(mfgc0(CP0_SRSCTL) & (SRSCTL_PSS | SRSCTL_CSS), TO_FIELD(1, SRSCTL_PSS) | 3);
    mtgc0(CP0_EPC, start + 4);
    enter_guest(CODE(TELL_SET));
    CHECK_EQ(guests_set(), 5);
    enter_guest(CODE("eret"));
    CHECK_EQ(guests_set(), 3);
}

CASE(a_guest_reaches_glss_plus_pss_only_if_it_has_sets)
{
    number_the_sets();
    give_guest(2, 0, 0);
    CHECK_EQ(RUN(GUEST_KERNEL, "rdpgpr $t0, $t0"), EXIT(GEXC_GPSI));
    give_guest(2, 3, 0);
    guest_field(CP0_SRSCTL, SRSCTL_PSS, 2);
    CHECK_EQ(RUN(GUEST_KERNEL, "wrpgpr $t1, $t0; wrpgpr $0, $t0; rdpgpr $t0, $t0;" TELL_SET), EXIT(GEXC_HC));
    CHECK_EQ(guests_set(), 4);
    root_field(CP0_SRSCTL, SRSCTL_PSS, 4);
    CHECK_EQ(CP0_READ("rdpgpr %0, $t1"), 102);
    CHECK_EQ(CP0_READ("rdpgpr %0, $0"), 0);
    root_clear(CP0_GUESTCTL0, GUESTCTL0_CP0);
    CHECK_EQ(RUN(GUEST_KERNEL, "rdpgpr $t0, $t0"), EXIT(GEXC_GPSI));
}

CASE(a_vectored_interrupt_takes_its_set_from_srsmap)
{
    number_the_sets();
    give_guest(2, 3, 0);
    mtgc0(CP0_SRSMAP, 0x20);
    mtgc0(CP0_INTCTL, TO_FIELD(1, INTCTL_VS));
    mtgc0(CP0_CAUSE, CAUSE_IV | BIT(9));
    mtgc0(CP0_STATUS, BIT(9) | STATUS_IE);
    CHECK_EQ(RUN(GUEST_KERNEL, "nop"), IN_GUEST(EXC_INT));
    enter_guest(CODE(TELL_SET));
    CHECK_EQ(guests_set(), 4);
}
