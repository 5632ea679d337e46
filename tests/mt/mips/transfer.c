/* MFTR and MTTR, on two VPEs of two TCs each. */
#include "threads.h"

static void report_registers(void)
{
    seen[0] = CP0_READ("move %0, $25");
    seen[1] = CP0_READ("mflo %0");
    seen[2] = CP0_READ("mfhi %0, $ac3");
    seen[3] = CP0_READ("rddsp %0");
    seen[4] = mfc0(CP0_USERLOCAL);
    CP0_WRITE("mtlo %z0, $ac2", 77);
}

static void check_own_registers(uint32_t tc)
{
    target(tc);
    mttr(0x100 + tc, 25, 1, 0, 0);
    mttr(0x200 + tc, 0, 1, 1, 0);
    mttr(0x300 + tc, 13, 1, 1, 0);
    mttr(ONES, 16, 1, 1, 0);
    mttc0(CP0_USERLOCAL, 0x400 + tc);
    CHECK_EQ(mftr(25, 1, 0, 0), 0x100 + tc);
    if (tc == 1)
        start_vpe(tc, report_registers, 0);
    else
        start_tc(tc, report_registers);
    AWAIT(target_halted());
    CHECK_EQ(seen[0], 0x100 + tc);
    CHECK_EQ(seen[1], 0x200 + tc);
    CHECK_EQ(seen[2], 0x300 + tc);
    CHECK_EQ(seen[3], 0x0fff7fbf);
    CHECK_EQ(seen[4], 0x400 + tc);
    CHECK_EQ(mftr(8, 1, 1, 0), 77);
    mttr(1, 0, 1, 0, 0);
    CHECK_EQ(mftr(0, 1, 0, 0), 0);
}

CASE(each_tc_has_its_own_registers)
{
    begin_threaded();
    check_own_registers(2);
    check_own_registers(1);
    CHECK_EQ(CP0_READ("mfhi %0, $ac3") | CP0_READ("mflo %0, $ac2") | CP0_READ("rddsp %0") | mfc0(CP0_USERLOCAL), 0);
}

CASE(the_rest_of_cp0_belongs_to_the_vpe)
{
    begin();
    target(2);
    mttc0(CP0_EPC, 0x1000);
    target(3);
    mttc0(CP0_EPC, 0x2000);
    CHECK_EQ(mfc0(CP0_EPC), 0x1000);
    target(1);
    CHECK_EQ(mftc0(CP0_EPC), 0x2000);
    CHECK_EQ(target_field(CP0_EBASE, EBASE_CPUNUM), 1);
}

CASE(mftr_and_mttr_reach_the_fpu_and_coprocessor_2)
{
    begin();
    target(1);
    mttc0(CP0_STATUS, STATUS_FR);
    mttr(0x11, 3, 1, 2, 0);
    mttr(0x22, 3, 1, 2, 1);
    mttr(0x33, 2, 1, 2, 1);
    mttr(3, 31, 1, 3, 0);
    mttr(0x44, 5, 1, 4, 0);
    mttr(0x55, 5, 1, 5, 0);
    CHECK_EQ(mftr(3, 1, 2, 0), 0x11);
    CHECK_EQ(mftr(3, 1, 2, 1), 0x22);
    CHECK_EQ(mftr(28, 1, 3, 0), 3); /* FENR shows FCSR's rounding mode */
    CHECK_EQ(mftr(5, 1, 4, 0), 0x44);
    CHECK_EQ(mftr(5, 1, 5, 0), 0x55);
    mttc0(CP0_STATUS, 0);
    CHECK_EQ(mftr(3, 1, 2, 0), 0x33);

    target(0);
    CHECK_EQ(mftr(3, 1, 2, 0), 0);
    mtc0(CP0_STATUS, STATUS_CU1 | STATUS_FR);
    mttr(0x66, 3, 1, 2, 1);
    CHECK_EQ(CP0_READ(".set push; .set hardfloat; mfhc1 %0, $f2; .set pop"), 0);
    mttr(0x66, 2, 1, 2, 1);
    CHECK_EQ(CP0_READ(".set push; .set hardfloat; mfhc1 %0, $f2; .set pop"), 0x66);
}

CASE(a_tc_that_does_not_exist_reads_all_ones)
{
    begin();
    for (uint32_t tc = 3; tc <= 4; tc++) {
        target(tc);
        mttc0(CP0_TCCONTEXT, 5);
        mttr(6, 8, 1, 0, 0);
        CHECK_EQ(mftc0(CP0_TCCONTEXT), tc == 3 ? 5 : ONES);
        CHECK_EQ(mftr(8, 1, 0, 0), tc == 3 ? 6 : ONES);
    }
}

static void meddle(void)
{
    for (uint32_t tc = 2; tc <= 3; tc++) {
        target(tc);
        mttc0(CP0_TCCONTEXT, 9);
        seen[tc] = mftc0(CP0_TCCONTEXT);
    }
}

CASE(another_vpes_tc_is_out_of_reach_without_mvp)
{
    begin_threaded();
    for (uint32_t mvp = 0; mvp <= 1; mvp++) {
        run_on_vpe(1, meddle, mvp * VPECONF0_MVP);
        CHECK_EQ(seen[2], mvp ? 9 : ONES);
        CHECK_EQ(seen[3], 9);
        target(2);
        CHECK_EQ(mftc0(CP0_TCCONTEXT), mvp ? 9 : 0);
    }
}
