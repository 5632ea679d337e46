/* Root's control registers, and the guest context as MFGC0 and MTGC0 reach it. Needs every unit. */
#include "harness.h"

static struct {
    uint32_t guestctl0, others, guest_status, guest_ebase;
} at_reset;

__attribute__((constructor)) static void look_at_reset_state(void)
{
    at_reset.guestctl0 = mfc0(CP0_GUESTCTL0);
    at_reset.others =
        mfc0(CP0_GUESTCTL0EXT) | mfc0(CP0_GUESTCTL1) | mfc0(CP0_GUESTCTL2) | mfc0(CP0_GUESTCTL3) | mfc0(CP0_GTOFFSET);
    at_reset.guest_status = mfgc0(CP0_STATUS);
    at_reset.guest_ebase = mfgc0(CP0_EBASE);
}

/* The bits that follow a write of all ones and then of all zeroes. */
#define CHANGEABLE(from, to, text)                                                                                     \
    __extension__({                                                                                                    \
        const uint32_t old = CP0_READ(from " %0, " text);                                                              \
        CP0_WRITE(to " %z0, " text, ~0u);                                                                              \
        const uint32_t ones = CP0_READ(from " %0, " text);                                                             \
        CP0_WRITE(to " %z0, " text, 0);                                                                                \
        const uint32_t zeroes = CP0_READ(from " %0, " text);                                                           \
        CP0_WRITE(to " %z0, " text, old);                                                                              \
        ones & ~zeroes;                                                                                                \
    })
#define BY_MTC0(reg)  CHANGEABLE("mfc0", "mtc0", CP0_TEXT(reg))
#define BY_MTGC0(reg) CHANGEABLE("mfgc0", "mtgc0", CP0_TEXT(reg))
#define BY_GUEST(reg)                                                                                                  \
    (A0 = ~0u,                                                                                                         \
     RUN(GUEST_KERNEL,                                                                                                 \
         "mfc0 $a1, " CP0_TEXT(reg) "; mtc0 $a0, " CP0_TEXT(reg) "; mfc0 $v0, " CP0_TEXT(reg) "; mtc0 $0, " CP0_TEXT(  \
             reg) "; mfc0 $v1, " CP0_TEXT(reg) "; mtc0 $a1, " CP0_TEXT(reg)),                                          \
     V0 & ~V1)

CASE(reset_values)
{
    CHECK_EQ(at_reset.guestctl0, 0x0c4c0080);
    CHECK_EQ(at_reset.others, 0);
    CHECK_EQ(at_reset.guest_status, STATUS_BEV | STATUS_ERL);
    CHECK_EQ(at_reset.guest_ebase, KSEG0);
}

CASE(the_widths_of_roots_controls)
{
    CHECK_EQ(BY_MTC0(CP0_GUESTCTL0), 0xff80fd03 & ~GUESTCTL0_AT);
    CHECK_EQ(BY_MTC0(CP0_GUESTCTL0EXT), 0x1f);
    CHECK_EQ(BY_MTC0(CP0_GUESTCTL1), GUESTCTL1_RID | GUESTCTL1_ID);
    CHECK_EQ(BY_MTC0(CP0_GUESTCTL2), GUESTCTL2_HC | GUESTCTL2_VIP);
    CHECK_EQ(BY_MTC0(CP0_GUESTCTL3), 0);
    CHECK_EQ(BY_MTC0(CP0_GTOFFSET), ~0u);
}

CASE(at_keeps_its_value_when_written_with_a_reserved_one)
{
    static const uint32_t written[] = {1, 0, 2, 3, 2, 0}, held[] = {1, 1, 1, 3, 3, 3};
    for (uint32_t i = 0; i < COUNT_OF(written); i++) {
        root_field(CP0_GUESTCTL0, GUESTCTL0_AT, written[i]);
        CHECK_EQ(FIELD(mfc0(CP0_GUESTCTL0), GUESTCTL0_AT), held[i]);
    }
}

CASE(a_guest_sees_neither_vz_nor_mt)
{
    CHECK(mfc0(CP0_CONFIG3) & CONFIG3_VZ);
    mtgc0(CP0_CONFIG3, ~0u);
    RUN(GUEST_KERNEL, "mfc0 $v0, $16, 3");
    CHECK_EQ(V0 & (CONFIG3_VZ | CONFIG3_MT | CONFIG3_CMGCR), 0);
}

CASE(root_writes_fields_that_the_guest_cannot)
{
    const uint32_t config3 = CONFIG3_MSAP | CONFIG3_ULRI | CONFIG3_DSP2P | CONFIG3_DSPP | CONFIG3_VINT;
    const uint32_t cause = CAUSE_BD | CAUSE_TI | CAUSE_CE | CAUSE_PCI | CAUSE_EXCCODE;

    mtc0(CP0_GUESTCTL0EXT, GUESTCTL0EXT_FCD);
    CHECK_EQ(BY_MTGC0(CP0_INDEX) ^ BY_GUEST(CP0_INDEX), INDEX_P);
    CHECK_EQ(BY_MTGC0(CP0_CONTEXT) ^ BY_GUEST(CP0_CONTEXT), BITS(22, 4));
    CHECK_EQ(BY_MTGC0(CP0_BADVADDR) ^ BY_GUEST(CP0_BADVADDR), ~0u);
    CHECK_EQ(BY_MTGC0(CP0_BADINSTR) ^ BY_GUEST(CP0_BADINSTR), ~0u);
    CHECK_EQ(BY_MTGC0(CP0_BADINSTRP) ^ BY_GUEST(CP0_BADINSTRP), ~0u);
    CHECK_EQ(BY_MTGC0(CP0_EBASE) ^ BY_GUEST(CP0_EBASE), EBASE_CPUNUM);
    CHECK_EQ(BY_MTGC0(CP0_CONFIG1) ^ BY_GUEST(CP0_CONFIG1), CONFIG1_C2 | CONFIG1_PC | CONFIG1_WR | CONFIG1_FP);
    CHECK_EQ(BY_MTGC0(CP0_CONFIG3) ^ BY_GUEST(CP0_CONFIG3), config3);
    CHECK_EQ(BY_MTGC0(CP0_CONFIG2) | BY_MTGC0(CP0_CONFIG4), 0);
    CHECK_EQ(BY_MTGC0(CP0_INTCTL), INTCTL_VS);
    CHECK_EQ((BY_MTGC0(CP0_CAUSE) ^ BY_GUEST(CP0_CAUSE)) & ~CAUSE_RIPL, cause | CAUSE_WP);
}

CASE(only_root_sets_the_guests_ts_sr_and_nmi)
{
    const uint32_t sticky = STATUS_TS | STATUS_SR | STATUS_NMI;
    A0 = sticky;
    RUN(GUEST_KERNEL, "mtc0 $a0, $12");
    root_set(CP0_STATUS, sticky);
    CHECK_EQ((mfgc0(CP0_STATUS) | mfc0(CP0_STATUS)) & sticky, 0);
    mtgc0(CP0_STATUS, sticky);
    CHECK_EQ(mfgc0(CP0_STATUS), sticky);
}

CASE(mtgc0_does_not_latch_hardware_interrupt_bits)
{
    mtgc0(CP0_CAUSE, CAUSE_IP);
    CHECK_EQ(mfgc0(CP0_CAUSE), BITS(9, 8));
}

CASE(registers_that_the_guest_lacks_read_0_and_ignore_writes)
{
    mtc0(CP0_DESAVE, 1);
    mtgc0(CP0_DESAVE, 2);
    mtgc0(CP0_GUESTCTL1, 2);
    CHECK_EQ(mfgc0(CP0_DESAVE) | mfgc0(CP0_GUESTCTL0) | mfgc0(CP0_GUESTCTL1) | mfgc0(CP0_PRID) | mfgc0(CP0_CONFIG7), 0);
    CHECK_EQ(mfc0(CP0_DESAVE), 1);
    CHECK_EQ(mfc0(CP0_GUESTCTL1), 1);
}

CASE(upper_halves_read_0_and_ignore_writes)
{
    mtgc0(CP0_ENTRYLO0, 0x40);
    A0 = V0 = V1 = ~0u;
    CHECK_EQ(RUN(ROOT_KERNEL, "mthgc0 $a0, $2; mfhgc0 $v0, $2; mthc0 $a0, $2; mfhc0 $v1, $2"), FINISHED);
    CHECK_EQ(V0 | V1, 0);
    CHECK_EQ(mfgc0(CP0_ENTRYLO0), 0x40);
}

CASE(guest_moves_never_exit_and_keep_their_side_effects)
{
    mtc0(CP0_GUESTCTL0, TO_FIELD(1, GUESTCTL0_AT) | GUESTCTL0_MC);
    mtgc0(CP0_CAUSE, CAUSE_TI);
    A0 = STATUS_CU1 | STATUS_UM;
    CHECK_EQ(RUN(ROOT_KERNEL, "mtgc0 $a0, $12; mtgc0 $0, $11; mtgc0 $0, $6; mfgc0 $v0, $1"), FINISHED);
    CHECK_EQ(mfgc0(CP0_STATUS), A0);
    CHECK_EQ(mfgc0(CP0_CAUSE), 0);
    CHECK_EQ(V0, FIELD(mfgc0(CP0_CONFIG1), CONFIG1_MMUSIZE));
}

CASE(an_enable_written_while_its_unit_is_hidden_shows_when_it_is_not)
{
    const uint32_t enables = STATUS_CU1 | STATUS_CU2 | STATUS_MX;
    mtgc0(CP0_CONFIG1, 0);
    mtgc0(CP0_CONFIG3, 0);
    mtgc0(CP0_STATUS, enables);
    mtgc0(CP0_CONFIG5, CONFIG5_MSAEN);
    enter_guest(CODE("mfc0 $v0, $12; mfc0 $v1, $16, 5"));
    CHECK_EQ((V0 | mfgc0(CP0_STATUS)) & enables, 0);
    CHECK_EQ((V1 | mfgc0(CP0_CONFIG5)) & CONFIG5_MSAEN, 0);
    mtgc0(CP0_CONFIG1, ~0u);
    mtgc0(CP0_CONFIG3, ~0u);
    CHECK_EQ(mfgc0(CP0_STATUS), enables);
    CHECK(mfgc0(CP0_CONFIG5) & CONFIG5_MSAEN);
}

#define CHECK_OWN_COPY(reg, value)                                                                                     \
    do {                                                                                                               \
        MOVE_TO(mtc0, 0, reg);                                                                                         \
        A0 = (value);                                                                                                  \
        RUN(GUEST_KERNEL, "mtc0 $a0, " CP0_TEXT(reg));                                                                 \
        CHECK_EQ(MOVE_FROM(mfgc0, reg), value);                                                                        \
        CHECK_EQ(MOVE_FROM(mfc0, reg), 0);                                                                             \
    } while (0)

CASE(the_guest_has_copies_of_its_own)
{
    CHECK_OWN_COPY(CP0_INDEX, 5);
    CHECK_OWN_COPY(CP0_ENTRYLO0, 0x03ffffff);
    CHECK_OWN_COPY(CP0_ENTRYLO1, 0x03ffffff);
    CHECK_OWN_COPY(CP0_CONTEXT, 0xff800000);
    CHECK_OWN_COPY(CP0_USERLOCAL, ~0u);
    CHECK_OWN_COPY(CP0_PAGEMASK, 0x1fffe000);
    CHECK_OWN_COPY(CP0_PAGEGRAIN, PAGEGRAIN_RIE | PAGEGRAIN_XIE | PAGEGRAIN_IEC);
    CHECK_OWN_COPY(CP0_WIRED, 5);
    CHECK_OWN_COPY(CP0_HWRENA, 0x2000000f);
    CHECK_OWN_COPY(CP0_ENTRYHI, 0xffffe4ff);
    CHECK_OWN_COPY(CP0_COMPARE, ~0u);
    CHECK_OWN_COPY(CP0_ERROREPC, ~0u);
    CHECK_OWN_COPY(CP0_KSCRATCH1, 1);
    CHECK_OWN_COPY(CP0_KSCRATCH2, 2);
    CHECK_OWN_COPY(CP0_KSCRATCH3, 3);
    CHECK_OWN_COPY(CP0_KSCRATCH4, 4);
    CHECK_OWN_COPY(CP0_KSCRATCH5, 5);
    CHECK_OWN_COPY(CP0_KSCRATCH6, 6);
}
