/* Four things that every hypervisor does, from beginning to end. */
#include "harness.h"
#include "runtime/board.h"

CASE(emulating_a_write_to_count)
{
    root_set(CP0_CAUSE, CAUSE_DC);
    mtc0(CP0_COUNT, 0x42);
    A0 = 7;
    CHECK_EQ(RUN(GUEST_KERNEL, "mtc0 $a0, $9; mfc0 $v0, $9"), EXIT(GEXC_GPSI));
    CHECK_EQ(trap.badinstr & ~BITS(20, 16), word_at(CODE("mtc0 $0, $9")));
    mtc0(CP0_GTOFFSET, gpr[FIELD(trap.badinstr, BITS(20, 16))] - mfc0(CP0_COUNT));
    CHECK_EQ(resume_at(trap.epc + 4), FINISHED);
    CHECK_EQ(V0, 7);
}

CASE(two_timers_from_one_count)
{
    const uint32_t watch_count = CODE("li $a0, 3000; 1: mfc0 $v0, $9; bnez $a0, 1b; addiu $a0, -1");

    root_set(CP0_CAUSE, CAUSE_DC);
    mtc0(CP0_COUNT, 0x42);
    mtc0(CP0_GTOFFSET, -0x42u);
    mtgc0(CP0_COMPARE, 0x100);
    mtc0(CP0_COMPARE, 0x200);
    root_set(CP0_STATUS, BIT(15) | STATUS_IE);
    guest_set(CP0_STATUS, BIT(15) | STATUS_IE);
    root_clear(CP0_CAUSE, CAUSE_DC);

    /* The loop reads Count every tick and a half. */
    CHECK_EQ(run(GUEST_KERNEL, watch_count), IN_GUEST(EXC_INT));
    CHECK(0x100 - V0 - 1 < 2);
    CHECK_EQ(enter_guest(watch_count), IN_ROOT(EXC_INT));
    CHECK(0x100 + 0xbe - V0 - 1 < 2);
}

CASE(watching_a_guests_exception_come_and_go)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_MC);
    CHECK_EQ(RUN(GUEST_USER, "syscall; li $v0, 1; break"), EXIT(GEXC_GHFC));
    const uint32_t call = start;
    CHECK_EQ(resume_at(trap.epc), IN_GUEST(EXC_SYS));
    CHECK_EQ(enter_guest(CODE("mfc0 $a0, $14; addiu $a0, 4; mtc0 $a0, $14; eret")), EXIT(GEXC_GHFC));
    CHECK_EQ(trap.epc, call + 4);
    CHECK_EQ(V0, 0);
    CHECK_EQ(resume_at(trap.epc), EXIT(GEXC_GHFC));
    CHECK_EQ(V0, 1);
}

/* Last, because it leaves the interrupt controller in EIC mode. */
CASE(an_interrupt_for_a_guest_that_is_not_resident)
{
    enum { SOURCE = 16, LEVEL = 5, SPACING = 32 };

    GIC(GIC_SH_CONFIG) |= GIC_CONFIG_VZE;
    GIC_VL(VL_CTL) |= VL_CTL_EIC;
    GIC_WORD(GIC_POL, SOURCE) |= GIC_BIT(SOURCE);
    GIC_WORD(GIC_TRIG, SOURCE) |= GIC_BIT(SOURCE);
    GIC(GIC_MAP_PIN(SOURCE)) = gic_map(2, LEVEL);
    GIC(GIC_MAP_VP(SOURCE)) = BIT(0);
    GIC_WORD(GIC_SMASK, SOURCE) = GIC_BIT(SOURCE);
    mtc0(CP0_INTCTL, SPACING);
    mtgc0(CP0_INTCTL, SPACING);
    mtc0(CP0_CAUSE, CAUSE_IV);
    mtgc0(CP0_CAUSE, CAUSE_IV);
    guest_set(CP0_CONFIG3, CONFIG3_VEIC);
    root_set(CP0_STATUS, STATUS_IE);
    guest_set(CP0_STATUS, STATUS_IE);
    GIC(GIC_WEDGE) = GIC_WEDGE_SET | SOURCE;

    const uint32_t dawdle = CODE("li $a0, 5000; 1: bnez $a0, 1b; addiu $a0, -1");
    CHECK_EQ(run(GUEST_USER, dawdle), IN_ROOT(EXC_INT));
    CHECK_EQ(trap.offset, VECTOR_INTERRUPT);
    CHECK_EQ(FIELD(mfc0(CP0_GUESTCTL1), GUESTCTL1_EID), 2);
    CHECK_EQ(FIELD(mfc0(CP0_GUESTCTL2), GUESTCTL2_GRIPL), LEVEL);

    mtc0(CP0_GUESTCTL1, 2);
    CHECK_EQ(run(GUEST_USER, dawdle), IN_GUEST(EXC_INT));
    CHECK_EQ(trap.offset, VECTOR_INTERRUPT + LEVEL * SPACING);
    CHECK_EQ(trap.epc, start);
    CHECK_EQ(FIELD(mfc0(CP0_GUESTCTL2), GUESTCTL2_GRIPL), 0);
}
