/* The MT registers, on two VPEs of two TCs each: TCs 0 and 2 are VPE 0's. */
#include "threads.h"

#define CONF0_M BIT(31)

CASE(reset_runs_only_tc_0_of_vpe_0)
{
    begin();
    CHECK(mfc0(CP0_CONFIG3) & CONFIG3_MT);
    CHECK_EQ(mfc0(CP0_MVPCONTROL), 0);
    CHECK_EQ(mfc0(CP0_VPECONTROL), 0);
    CHECK_EQ(mfc0(CP0_VPECONF0), CONF0_M | VPECONF0_MVP | VPECONF0_VPA);
    for (uint32_t tc = 0; tc < 4; tc++) {
        note("TC", tc);
        target(tc);
        CHECK_EQ(mftc0(CP0_TCBIND), TO_FIELD(tc, TCBIND_CURTC) | tc % 2);
        CHECK_EQ(mftc0(CP0_TCHALT), tc != 0);
        CHECK_EQ(target_field(CP0_TCSTATUS, TCSTATUS_A), tc == 0);
    }
    CHECK_EQ(mftc0(CP0_VPECONF0) & (VPECONF0_MVP | VPECONF0_VPA), 0);
    CHECK_EQ(mftc0(CP0_VPECONTROL), 0);
}

CASE(mvpconf_describes_the_core_and_is_read_only)
{
    begin();
    const uint32_t conf0 = mfc0(CP0_MVPCONF0), conf1 = mfc0(CP0_MVPCONF1);
    CHECK_EQ(FIELD(conf0, MVPCONF0_PVPE), 1);
    CHECK_EQ(FIELD(conf0, MVPCONF0_PTC), 3);
    CHECK_EQ(~conf0 & (CONF0_M | MVPCONF0_GS | MVPCONF0_TCA), 0);
    CHECK_EQ(conf1, BIT(30) | 2); /* an FPU for each VPE */
    mtc0(CP0_MVPCONF0, ~conf0);
    mtc0(CP0_MVPCONF1, ~conf1);
    CHECK_EQ(mfc0(CP0_MVPCONF0), conf0);
    CHECK_EQ(mfc0(CP0_MVPCONF1), conf1);
}

static void try_to_rule(void)
{
    mtc0(CP0_MVPCONTROL, MVPCONTROL_EVP | MVPCONTROL_VPC | MVPCONTROL_CPA);
    mtc0(CP0_VPECONF1, 7);
    seen[0] = mfc0(CP0_VPECONF1);
    mtc0(CP0_VPECONF0, mfc0(CP0_VPECONF0) ^ VPECONF0_MVP);
}

CASE(only_a_master_vpe_writes_the_configuration)
{
    begin_threaded();
    mtc0(CP0_MVPCONTROL, MVPCONTROL_EVP | MVPCONTROL_VPC);
    run_on_vpe(1, try_to_rule, 0);
    CHECK_EQ(mfc0(CP0_MVPCONTROL), MVPCONTROL_EVP | MVPCONTROL_VPC);
    CHECK_EQ(seen[0], 1);
    CHECK_EQ(target_field(CP0_VPECONF0, VPECONF0_MVP), 0);

    run_on_vpe(1, try_to_rule, VPECONF0_MVP);
    CHECK_EQ(mfc0(CP0_MVPCONTROL), MVPCONTROL_EVP | MVPCONTROL_VPC | MVPCONTROL_CPA);
    CHECK_EQ(seen[0], 7);
    CHECK_EQ(target_field(CP0_VPECONF0, VPECONF0_MVP), 0);
}

CASE(vpeconf1_and_tcbind_need_vpc)
{
    begin();
    target(2);
    for (uint32_t vpc = 0; vpc <= 1; vpc++) {
        mtc0(CP0_MVPCONTROL, vpc * MVPCONTROL_VPC);
        mtc0(CP0_VPECONF1, ONES);
        CHECK_EQ(mfc0(CP0_VPECONF1), vpc ? 0x0ff3fcff : 1);
        mttc0(CP0_TCBIND, 1);
        CHECK_EQ(mftc0(CP0_TCBIND), TO_FIELD(2, TCBIND_CURTC) | vpc);
    }
    mttc0(CP0_TCBIND, 2);
    CHECK_EQ(target_field(CP0_TCBIND, TCBIND_CURVPE), 1);
}

CASE(xtc_changes_only_while_the_vpe_is_inactive)
{
    begin();
    target(1);
    mttc0(CP0_VPECONF0, TO_FIELD(3, VPECONF0_XTC) | VPECONF0_VPA);
    CHECK_EQ(target_field(CP0_VPECONF0, VPECONF0_XTC), 3);
    mttc0(CP0_VPECONF0, TO_FIELD(1, VPECONF0_XTC) | VPECONF0_VPA);
    CHECK_EQ(target_field(CP0_VPECONF0, VPECONF0_XTC), 3);
}

CASE(registers_keep_only_their_writable_fields)
{
    begin();
    mtc0(CP0_VPECONTROL, ONES);
    CHECK_EQ(mfc0(CP0_VPECONTROL), 0x003080ff);
    mtc0(CP0_YQMASK, ONES);
    CHECK_EQ(mfc0(CP0_YQMASK), 0x7fffffff);
    CHECK_EQ(mfc0(CP0_VPESCHEDULE) & mfc0(CP0_VPESCHEFBACK) & mfc0(CP0_TCSCHEDULE) & mfc0(CP0_TCSCHEFBACK), ONES);
    target(2);
    mttc0(CP0_TCCONTEXT, 0x12345678);
    CHECK_EQ(mftc0(CP0_TCCONTEXT), 0x12345678);
    CHECK_EQ(mfc0(CP0_TCCONTEXT), 0);
    mttc0(CP0_TCSTATUS, ~BIT(12));
    CHECK_EQ(mftc0(CP0_TCSTATUS), 0x3810acff); /* there is no coprocessor 2 or 3 */
}

CASE(tcstatus_shows_the_same_bits_as_status_and_entryhi)
{
    begin();
    mtc0(CP0_STATUS, STATUS_CU0 | STATUS_CU1);
    mtc0(CP0_ENTRYHI, 0x4000 | 0x5a);
    CHECK_EQ(mfc0(CP0_TCSTATUS) & ~TCSTATUS_DT, STATUS_CU0 | STATUS_CU1 | TCSTATUS_A | 0x5a);
    mtc0(CP0_TCSTATUS, TCSTATUS_TMX | TCSTATUS_A | 0xa5);
    CHECK_EQ(mfc0(CP0_STATUS), STATUS_MX);
    CHECK_EQ(mfc0(CP0_ENTRYHI), 0x4000 | 0xa5);

    target(2);
    mttc0(CP0_TCSTATUS, STATUS_CU1 | TO_FIELD(2, TCSTATUS_TKSU) | 0x11);
    CHECK_EQ(mftc0(CP0_STATUS), STATUS_CU1 | STATUS_UM);
    CHECK_EQ(mftc0(CP0_ENTRYHI), 0x4000 | 0x11);
    CHECK_EQ(mfc0(CP0_STATUS), STATUS_MX);
    CHECK_EQ(mfc0(CP0_ENTRYHI), 0x4000 | 0xa5);
}

CASE(dt_is_set_by_retiring_outside_a_handler)
{
    static const uint32_t levels[] = {STATUS_EXL, STATUS_ERL, 0};
    begin();
    EACH (level, levels) {
        mtc0(CP0_STATUS, *level);
        root_clear(CP0_TCSTATUS, TCSTATUS_DT);
        CHECK_EQ(FIELD(mfc0(CP0_TCSTATUS), TCSTATUS_DT), *level == 0);
    }
    instruction(emt);
    start_tc(2, tick);
    idle(A_WHILE);
    CHECK_EQ(target_field(CP0_TCSTATUS, TCSTATUS_DT), 0);
    instruction(evpe);
    AWAIT(target_field(CP0_TCSTATUS, TCSTATUS_DT));
}

CASE(tcrestart_names_the_branch_while_its_slot_is_next)
{
    const uint32_t loop = CODE("1: b 1b; nop");
    uint32_t states = 0;
    begin_threaded();
    start_tc(2, (void (*)(void))loop);
    for (uint32_t tries = 0; tries < 50 && states != 3; tries++) {
        yield(-1u);
        CHECK_EQ(mftc0(CP0_TCRESTART), loop);
        states |= BIT(target_field(CP0_TCSTATUS, TCSTATUS_TDS));
    }
    CHECK_EQ(states, 3); /* the slice is odd, so both were seen */

    for (uint32_t tries = 0; tries < 50; tries++) {
        mttc0(CP0_TCHALT, 0);
        yield(-1u);
        mttc0(CP0_TCHALT, TCHALT_H);
        if (mftc0(CP0_TCSTATUS) & TCSTATUS_TDS)
            break;
    }
    CHECK_EQ(target_field(CP0_TCSTATUS, TCSTATUS_TDS), 1);
    mttc0(CP0_TCRESTART, loop);
    CHECK_EQ(target_field(CP0_TCSTATUS, TCSTATUS_TDS), 0);
}

static void link_halt_and_store(void)
{
    static volatile uint32_t word __attribute__((aligned(32)));
    uint32_t stored;
    __asm__ volatile("ll %0, %1; mtc0 %2, $2, 4; li %0, 1; sc %0, %1" : "=&r"(stored), "+ZC"(word) : "r"(TCHALT_H));
    seen[0] = stored;
}

CASE(writing_tcrestart_clears_the_link)
{
    begin_threaded();
    for (uint32_t written = 0; written <= 1; written++) {
        start_tc(2, link_halt_and_store);
        AWAIT(target_halted());
        if (written)
            mttc0(CP0_TCRESTART, mftc0(CP0_TCRESTART));
        mttc0(CP0_TCHALT, 0);
        AWAIT(target_halted());
        CHECK_EQ(seen[0], !written);
    }
}

CASE(halting_a_tc_in_wait_rewinds_it)
{
    const uint32_t code = CODE("wait");
    begin_threaded();
    start_tc(2, (void (*)(void))code);
    AWAIT(target_run_state() == IN_WAIT);
    mttc0(CP0_TCHALT, TCHALT_H);
    CHECK_EQ(mftc0(CP0_TCRESTART), code);
    mttc0(CP0_TCHALT, 0);
    idle(A_WHILE);
    CHECK_EQ(target_run_state(), IN_WAIT);
    CHECK_EQ(caught.count, 0);
}
