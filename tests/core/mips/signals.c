/* What comes from outside. Each case is run alone, with its event injected once the case is waiting for it. */
#include "harness.h"

#define SPIN       "1: b 1b; nop"
#define REASONS    (STATUS_BEV | STATUS_TS | STATUS_SR | STATUS_NMI | STATUS_ERL | STATUS_EXL)
#define CONFIG5_CV BIT(29)

static void check_guest_was_interrupted(uint32_t status)
{
    CHECK_EQ(trap.status & REASONS, status);
    CHECK_EQ(mfc0(CP0_ERROREPC), start);
    CHECK_EQ(mfgc0(CP0_STATUS), STATUS_UM);
}

CASE(reset)
{
    mtc0(CP0_GTOFFSET, 5);
    CHECK_EQ(RUN(GUEST_USER, SPIN), RESET_VECTOR);
    CHECK_EQ(trap.status, STATUS_BEV | STATUS_ERL);
    CHECK_EQ(mfc0(CP0_ERROREPC), start);
    CHECK_EQ(mfc0(CP0_GUESTCTL0), 0x0c4c0080);
    CHECK_EQ(mfc0(CP0_GTOFFSET), 0);
    CHECK_EQ(mfgc0(CP0_STATUS), STATUS_BEV | STATUS_ERL);
}

CASE(soft_reset)
{
    mtc0(CP0_GTOFFSET, 5);
    mtc0(CP0_WATCHLO, 0x1007);
    CHECK_EQ(RUN(GUEST_USER, SPIN), RESET_VECTOR);
    check_guest_was_interrupted(STATUS_BEV | STATUS_SR | STATUS_ERL);
    CHECK_EQ(mfc0(CP0_GUESTCTL0) & GUESTCTL0_GM, 0);
    CHECK_EQ(mfc0(CP0_WATCHLO), 0x1000);
    CHECK_EQ(mfc0(CP0_GTOFFSET), 5);
}

CASE(nmi)
{
    CHECK_EQ(RUN(GUEST_USER, SPIN), RESET_VECTOR);
    check_guest_was_interrupted(STATUS_BEV | STATUS_NMI | STATUS_ERL);
    CHECK(mfc0(CP0_GUESTCTL0) & GUESTCTL0_GM);
    root_clear(CP0_STATUS, STATUS_NMI);
    CHECK_EQ(mfc0(CP0_STATUS) & STATUS_NMI, 0);
}

CASE(nmi_ends_wait)
{
    CHECK_EQ(RUN(ROOT_KERNEL, "wait; break"), RESET_VECTOR);
    CHECK_EQ(mfc0(CP0_ERROREPC), start + 4);
}

CASE(nmi_waits_for_debug_mode_to_end)
{
    RUN(ROOT_KERNEL, "sdbbp");
    for (uint32_t count = 0; count < 1000000;)
        count = mfc0(CP0_COUNT);
    CHECK_EQ(RUN(ROOT_KERNEL, "break"), RESET_VECTOR);
    CHECK_EQ(mfc0(CP0_ERROREPC), start);
}

CASE(bus_error)
{
    CHECK_EQ(RUN(GUEST_USER, SPIN), IN_ROOT(EXC_DBE));
    CHECK_EQ(trap.offset, VECTOR_GENERAL);
    CHECK_EQ(trap.epc, start);
    CHECK_EQ(mfgc0(CP0_STATUS), STATUS_UM);
}

CASE(cache_error)
{
    CHECK_EQ(RUN(GUEST_USER, SPIN), CACHE_ERROR_VECTOR);
    check_guest_was_interrupted(STATUS_ERL);
    CHECK_EQ(trap.vector, (mfc0(CP0_EBASE) | KSEG1) + 0x100);
    CHECK(CP0_READ("mfc0 %0, $27") != 0);
}

CASE(cache_error_with_cv)
{
    root_set(CP0_CONFIG5, CONFIG5_CV);
    CHECK_EQ(RUN(ROOT_KERNEL, SPIN), CACHE_ERROR_VECTOR);
    CHECK_EQ(trap.vector, mfc0(CP0_EBASE) + 0x100);
}

CASE(cache_error_with_bev)
{
    root_set(CP0_STATUS, STATUS_BEV);
    CHECK_EQ(RUN(ROOT_KERNEL, SPIN), CACHE_ERROR_VECTOR);
    CHECK_EQ(trap.vector, 0xbfc00300);
}
