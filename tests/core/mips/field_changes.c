/* GSFC and GHFC: exits for changes to a guest's fields, by its software and by hardware. Needs every unit. */
#include "harness.h"

/* The outcome of a guest's MTC0 that flips some bits of a register. An exit must have dropped the whole write. */
#define FLIP(bits, ...)                                                                                                \
    __extension__({                                                                                                    \
        const uint32_t before = MOVE_FROM(mfgc0, __VA_ARGS__), code = CODE("mtc0 $a0, " CP0_TEXT(__VA_ARGS__));        \
        A0 = before ^ (bits);                                                                                          \
        const bool exited = enter_guest(code) == EXIT(GEXC_GSFC);                                                      \
        if (exited)                                                                                                    \
            CHECK(trap.epc == code && trap.badinstr == word_at(code) && MOVE_FROM(mfgc0, __VA_ARGS__) == before);      \
        MOVE_TO(mtgc0, before, __VA_ARGS__);                                                                           \
        exited;                                                                                                        \
    })

/* The bits of a register whose change exits. */
#define WATCHED(reg)                                                                                                   \
    __extension__({                                                                                                    \
        uint32_t watched = 0;                                                                                          \
        for (uint32_t bit = 1; bit; bit <<= 1)                                                                         \
            watched |= FLIP(bit, reg) ? bit : 0;                                                                       \
        watched;                                                                                                       \
    })

#define ALWAYS_WATCHED (STATUS_RP | STATUS_FR | STATUS_MX | STATUS_BEV | STATUS_ERL)
#define UNITS          (STATUS_CU1 | STATUS_CU2)
#define STICKY         (STATUS_TS | STATUS_SR | STATUS_NMI)

/* With EXL set, a change of KSU does not take the kernel's code away. */
static uint32_t watched_in_status(uint32_t status)
{
    mtgc0(CP0_STATUS, status | STATUS_EXL);
    return WATCHED(CP0_STATUS);
}

CASE(status_is_watched_as_guestctl0_says)
{
    CHECK_EQ(watched_in_status(0), ALWAYS_WATCHED | UNITS);
    CHECK_EQ(watched_in_status(UNITS | STATUS_FR | STATUS_MX), ALWAYS_WATCHED | UNITS);
    mtc0(CP0_GUESTCTL0, OPEN_GUEST | GUESTCTL0_SFC1);
    CHECK_EQ(watched_in_status(0), ALWAYS_WATCHED | STATUS_CU2);
    mtc0(CP0_GUESTCTL0, OPEN_GUEST | GUESTCTL0_SFC2);
    CHECK_EQ(watched_in_status(0), ALWAYS_WATCHED | STATUS_CU1);
    mtc0(CP0_GUESTCTL0, OPEN_GUEST | GUESTCTL0_MC);
    CHECK_EQ(watched_in_status(0), ALWAYS_WATCHED | UNITS | STATUS_KSU);
}

CASE(clearing_ts_sr_or_nmi_is_watched)
{
    CHECK_EQ(watched_in_status(STICKY), ALWAYS_WATCHED | UNITS | STICKY);
}

CASE(fr_is_exempt_while_ufr_is_set)
{
    guest_set(CP0_CONFIG5, CONFIG5_UFR);
    CHECK_EQ(watched_in_status(0), (ALWAYS_WATCHED & ~STATUS_FR) | UNITS);
}

CASE(a_hidden_units_fields_are_not_watched)
{
    guest_clear(CP0_CONFIG1, CONFIG1_FP | CONFIG1_C2);
    guest_clear(CP0_CONFIG3, CONFIG3_DSPP | CONFIG3_DSP2P | CONFIG3_MSAP);
    CHECK_EQ(watched_in_status(0) & (UNITS | STATUS_MX), 0);
    CHECK(!FLIP(CONFIG5_MSAEN, CP0_CONFIG5));
}

CASE(the_other_registers_watched_fields)
{
    CHECK_EQ(WATCHED(CP0_CAUSE), CAUSE_DC | CAUSE_IV);
    CHECK_EQ(WATCHED(CP0_INTCTL), INTCTL_VS);
    CHECK_EQ(WATCHED(CP0_CONFIG5), CONFIG5_MSAEN | CONFIG5_UFR);
    CHECK_EQ(WATCHED(CP0_PAGEGRAIN), 0);
    CHECK_EQ(WATCHED(CP0_CONFIG), 0);
}

CASE(an_exit_drops_the_unwatched_fields_too)
{
    CHECK(FLIP(STATUS_CU1 | STATUS_IM | STATUS_CU0, CP0_STATUS));
    CHECK(!FLIP(STATUS_IM | STATUS_CU0, CP0_STATUS));
}

CASE(gpsi_comes_before_gsfc)
{
    root_clear(CP0_GUESTCTL0, GUESTCTL0_CF);
    CHECK(!FLIP(CONFIG5_UFR, CP0_CONFIG5));
    CHECK_EQ(trap.outcome, EXIT(GEXC_GPSI));
}

CASE(with_fcd_the_change_just_happens)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_MC);
    mtc0(CP0_GUESTCTL0EXT, GUESTCTL0EXT_FCD);
    CHECK_EQ(watched_in_status(STICKY) | WATCHED(CP0_CAUSE) | WATCHED(CP0_INTCTL) | WATCHED(CP0_CONFIG5), 0);
    A0 = UNITS;
    CHECK_EQ(RUN(GUEST_KERNEL, "mtc0 $a0, $12"), FINISHED);
    CHECK_EQ(mfgc0(CP0_STATUS), UNITS);
    CHECK_EQ(RUN(GUEST_USER, "syscall"), IN_GUEST(EXC_SYS));
    mtgc0(CP0_EPC, CODE("") & KSEG_MASK);
    CHECK_EQ(enter_guest(CODE("eret")), FINISHED);
}

CASE(a_users_switch_of_fr_does_not_exit)
{
    guest_set(CP0_CONFIG5, CONFIG5_UFR);
    guest_set(CP0_STATUS, STATUS_CU1);
    root_set(CP0_STATUS, STATUS_CU1);
    CHECK_EQ(RUN(GUEST_USER, ".word 0x44c02000"), FINISHED); /* ctc1 $0, UNFR */
    CHECK(mfgc0(CP0_STATUS) & STATUS_FR);
    CHECK_EQ(mfc0(CP0_STATUS) & STATUS_FR, 0);
}

static uint32_t guest_vector(uint32_t offset)
{
    return (mfgc0(CP0_EBASE) & EBASE_BASE) + offset;
}

CASE(mc_reports_a_guests_exception_once_it_is_recorded)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_MC);
    RUN(ROOT_KERNEL, "b 1f; syscall 1; 1:");
    const uint32_t word = trap.badinstr;
    CHECK_EQ(RUN(GUEST_USER, "lui $a0, 0x40; b 1f; lw $v0, 0($a0); 1:"), EXIT(GEXC_GHFC));
    CHECK_EQ(trap.offset, VECTOR_GENERAL);
    CHECK_EQ(trap.epc, guest_vector(VECTOR_REFILL));
    CHECK_EQ(trap.cause & CAUSE_BD, 0);
    CHECK_EQ(trap.badinstr, word);
    CHECK_EQ(mfgc0(CP0_STATUS), STATUS_UM | STATUS_EXL);
    CHECK_EQ(mfgc0(CP0_CAUSE), CAUSE_BD | TO_FIELD(EXC_TLBL, CAUSE_EXCCODE));
    CHECK_EQ(mfgc0(CP0_EPC), start + 4);
    CHECK_EQ(mfgc0(CP0_BADVADDR), 0x00400000);
}

CASE(mc_reports_a_guests_interrupt)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_MC);
    guest_set(CP0_STATUS, BIT(8) | STATUS_IE);
    guest_set(CP0_CAUSE, BIT(8) | CAUSE_IV);
    CHECK_EQ(RUN(GUEST_KERNEL, "nop"), EXIT(GEXC_GHFC));
    CHECK_EQ(trap.epc, guest_vector(VECTOR_INTERRUPT));
    CHECK_EQ(mfgc0(CP0_EPC), start);
}

CASE(mc_reports_a_guests_eret_once_it_is_complete)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_MC);
    RUN(ROOT_KERNEL, "syscall 1");
    const uint32_t word = trap.badinstr;
    /* The interrupt that the ERET lets in must wait. */
    mtgc0(CP0_STATUS, STATUS_EXL | BIT(8) | STATUS_IE);
    mtgc0(CP0_CAUSE, BIT(8));
    mtgc0(CP0_EPC, 0x00400000);
    CHECK_EQ(enter_guest(CODE("eret")), EXIT(GEXC_GHFC));
    CHECK_EQ(trap.epc, 0x00400000);
    CHECK_EQ(trap.cause & CAUSE_BD, 0);
    CHECK_EQ(trap.badinstr, word);
    CHECK_EQ(mfgc0(CP0_STATUS) & STATUS_EXL, 0);
}

CASE(mc_reports_only_hardwares_changes_of_exl)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_MC);
    A0 = STATUS_EXL;
    CHECK_EQ(RUN(GUEST_KERNEL, "mtc0 $a0, $12; syscall"), IN_GUEST(EXC_SYS));
    mtgc0(CP0_EPC, CODE(""));
    mtgc0(CP0_ERROREPC, CODE(""));
    CHECK_EQ(RUN(GUEST_KERNEL, "eret"), FINISHED);
    mtgc0(CP0_STATUS, STATUS_ERL | STATUS_EXL);
    CHECK_EQ(enter_guest(CODE("eret")), FINISHED);
    CHECK_EQ(RUN(ROOT_USER, "syscall"), IN_ROOT(EXC_SYS));
}
