/* Who may use MT, and MT together with VZ, on two VPEs of two TCs each. */
#include "itc.h"

#define GUEST_ITC 0x00400000u /* a guest physical address */

enum { PRIVILEGED = 6 };

/* DMT, EMT, DVPE, EVPE, MFTR, MTTR; FORK, YIELD */
static const uint32_t words[] = {0x41600bc1, 0x41600be1, 0x41600001, 0x41600021,
                                 0x41000020, 0x41800020, 0x7c000008, 0x7c000009};

CASE(without_mt_its_instructions_are_reserved)
{
    CHECK_EQ(mfc0(CP0_CONFIG3) & CONFIG3_MT, 0);
    EACH (word, words)
        CHECK_EQ(run(ROOT_KERNEL, code_of(*word)), IN_ROOT(EXC_RI));
}

CASE(the_other_mt_instructions_need_cp0_access)
{
    for (uint32_t i = 0; i < PRIVILEGED; i++) {
        note("word", words[i]);
        root_clear(CP0_STATUS, STATUS_CU0);
        CHECK_EQ(run(ROOT_USER, code_of(words[i])), IN_ROOT(EXC_CPU));
        root_set(CP0_STATUS, STATUS_CU0);
        CHECK_EQ(run(ROOT_USER, code_of(words[i])), FINISHED);
    }
}

CASE(a_guest_never_sees_mt)
{
    guest_set(CP0_CONFIG3, CONFIG3_MT);
    CHECK_EQ(mfgc0(CP0_CONFIG3) & CONFIG3_MT, 0);
    CHECK_EQ(RUN(GUEST_KERNEL, "li $2, 1; mfc0 $2, $0, 2; mtc0 $2, $2, 1"), FINISHED);
    CHECK_EQ(V0, 0);
    EACH (word, words) {
        note("word", *word);
        mtc0(CP0_GUESTCTL0, OPEN_GUEST);
        CHECK_EQ(run(GUEST_KERNEL, code_of(*word)), IN_GUEST(EXC_RI));
        mtc0(CP0_GUESTCTL0, OPEN_GUEST | GUESTCTL0_RI);
        CHECK_EQ(run(GUEST_KERNEL, code_of(*word)), EXIT(GEXC_GRR));
    }
}

#define LONG_LOOP "li $2, 3000; 1: bnez $2, 1b; addiu $2, -1"

CASE(only_the_tc_that_entered_a_guest_runs)
{
    instruction(emt);
    instruction(evpe);
    start_tc(2, tick);
    CHECK_EQ(RUN(GUEST_KERNEL, LONG_LOOP), FINISHED);
    CHECK_EQ(ticks[2], 0);
    CHECK_EQ(RUN(ROOT_KERNEL, LONG_LOOP), FINISHED);
    CHECK(ticks[2] > 0);
}

static bool target_in_guest(void)
{
    return (mftc0(CP0_GUESTCTL0) & GUESTCTL0_GM) && !(mftc0(CP0_STATUS) & STATUS_EXL);
}

/* VPE 1 watches VPE 0's guest count in $2. */
static void stop_the_guest(void)
{
    target(0);
    while (!target_in_guest())
        idle(100);
    seen[0] = mftc0(CP0_KSCRATCH1);
    for (uint32_t by_halt = 0; by_halt <= 1; by_halt++) {
        if (by_halt)
            mttc0(CP0_TCHALT, TCHALT_H);
        else
            instruction(dvpe);
        const uint32_t before = mftr(2, 1, 0, 0);
        idle(A_WHILE);
        seen[1] += mftr(2, 1, 0, 0) == before;
        mttc0(CP0_TCHALT, 0);
        instruction(evpe);
        idle(A_WHILE);
        seen[2] += mftr(2, 1, 0, 0) != before;
    }
    mttr(1, 3, 1, 0, 0);
}

CASE(dvpe_and_tchalt_stop_a_guest_without_an_exit)
{
    mtc0(CP0_KSCRATCH1, 0x100);
    mtgc0(CP0_KSCRATCH1, 0x200);
    instruction(evpe);
    start_vpe(1, stop_the_guest, VPECONF0_MVP);
    CHECK_EQ(RUN(GUEST_KERNEL, "1: beqz $3, 1b; addiu $2, 1"), FINISHED);
    CHECK_EQ(seen[0], 0x100); /* MFTR reaches root's CP0 */
    CHECK_EQ(seen[1], 2);
    CHECK_EQ(seen[2], 2);
}

static void push_later(void)
{
    idle(A_WHILE);
    CELL(FIFO, EF) = 6;
}

CASE(a_guest_reaches_itc_and_its_thread_exceptions_go_to_root)
{
    const uint32_t pop = CODE("lw $2, 0($4)");
    enable_itc();
    map_root(FREE_ENTRY, 1, GUEST_ITC, LO(ITC_BASE, WRITABLE), 0);
    A0 = KSEG1 + GUEST_ITC + EF;
    instruction(evpe);
    start_vpe(1, push_later, 0);
    CHECK_EQ(run(GUEST_KERNEL, pop), FINISHED);
    CHECK_EQ(V0, 6);

    mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + A_WHILE);
    root_set(CP0_STATUS, BIT(15) | STATUS_IE);
    CHECK_EQ(run(GUEST_KERNEL, pop), IN_ROOT(EXC_INT));
    CHECK_EQ(trap.epc, pop);
    root_clear(CP0_STATUS, STATUS_IE);

    CELL(FIFO, CONTROL) = TAG_TRAP;
    CHECK_EQ(run(GUEST_KERNEL, pop), IN_ROOT(EXC_THREAD));
    CHECK_EQ(FIELD(mfc0(CP0_VPECONTROL), VPECONTROL_EXCPT), GATING_STORAGE);
}
