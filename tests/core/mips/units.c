/* The enable checks of the units that root and guests share. Needs every unit. */
#include "harness.h"

#define MFC1  0x44020000u /* mfc1 v0, f0 */
#define MTC1  0x44840000u /* mtc1 a0, f0 */
#define LWC1  0xc4800000u /* lwc1 f0, 0(a0) */
#define MFC2  0x48020000u
#define ADDQ  0x7c851290u /* addq.ph v0, a0, a1 */
#define MULPH 0x7c851318u /* mul.ph v0, a0, a1: revision 2 */
#define MFHI1 0x00201010u /* mfhi v0, ac1 */
#define ADDV  0x7800000eu /* addv.b w0, w0, w0 */

static const struct unit {
    uint32_t word, config1, config3, status, config5, exc_code, coprocessor;
} units[] = {
    {MFC1, CONFIG1_FP, 0, STATUS_CU1, 0, EXC_CPU, 1},
    {MFC2, CONFIG1_C2, 0, STATUS_CU2, 0, EXC_CPU, 2},
    {ADDQ, 0, CONFIG3_DSPP | CONFIG3_DSP2P, STATUS_MX, 0, EXC_DSPDIS, 0},
    {MFHI1, 0, CONFIG3_DSPP | CONFIG3_DSP2P, STATUS_MX, 0, EXC_DSPDIS, 0},
    {MULPH, 0, CONFIG3_DSP2P, STATUS_MX, 0, EXC_DSPDIS, 0},
    {ADDV, 0, CONFIG3_MSAP, 0, CONFIG5_MSAEN, EXC_MSADIS, 0},
};

enum { PRESENT = 1, GUEST_ON = 2, ROOT_ON = 4 };

static void arrange(const struct unit *unit, uint32_t state)
{
    reset_state();
    note("instruction and state", (unit->word & ~0xfu) | state);
    if (!(state & PRESENT)) {
        guest_clear(CP0_CONFIG1, unit->config1);
        guest_clear(CP0_CONFIG3, unit->config3);
    }
    if (state & GUEST_ON) {
        guest_set(CP0_STATUS, unit->status);
        guest_set(CP0_CONFIG5, unit->config5);
    }
    if (state & ROOT_ON) {
        root_set(CP0_STATUS, unit->status);
        root_set(CP0_CONFIG5, unit->config5);
    }
}

static uint32_t outcome_in_guest(const struct unit *unit, uint32_t state)
{
    if (!(state & PRESENT))
        return IN_GUEST(unit->coprocessor ? EXC_CPU : EXC_RI);
    if (!(state & GUEST_ON))
        return IN_GUEST(unit->exc_code);
    return state & ROOT_ON ? FINISHED : IN_ROOT(unit->exc_code);
}

CASE(presence_is_checked_then_the_guests_enable_then_roots)
{
    EACH (unit, units) {
        const uint32_t code = code_of(unit->word);
        for (uint32_t state = 0; state <= (PRESENT | GUEST_ON | ROOT_ON); state++) {
            arrange(unit, state);
            CHECK_EQ(run(GUEST_USER, code), outcome_in_guest(unit, state));
            if (trap.outcome != FINISHED) {
                CHECK_EQ(trap.badinstr, unit->word);
                CHECK_EQ(FIELD(trap.cause, CAUSE_CE), unit->coprocessor);
            }
            CHECK_EQ(run(ROOT_USER, code), state & ROOT_ON ? FINISHED : IN_ROOT(unit->exc_code));
        }
    }
}

CASE(a_hidden_unit_can_be_redirected_only_where_it_is_reserved)
{
    EACH (unit, units) {
        arrange(unit, GUEST_ON | ROOT_ON);
        root_set(CP0_GUESTCTL0, GUESTCTL0_RI);
        CHECK_EQ(run(GUEST_USER, code_of(unit->word)), unit->coprocessor ? IN_GUEST(EXC_CPU) : EXIT(GEXC_GRR));
    }
}

CASE(msa_is_reserved_while_the_guests_fpu_has_32_bit_registers)
{
    guest_set(CP0_CONFIG5, CONFIG5_MSAEN);
    root_set(CP0_CONFIG5, CONFIG5_MSAEN);
    root_set(CP0_STATUS, STATUS_CU1 | STATUS_FR);
    guest_set(CP0_STATUS, STATUS_CU1);
    CHECK_EQ(run(GUEST_USER, code_of(ADDV)), IN_GUEST(EXC_RI));
    guest_set(CP0_STATUS, STATUS_FR);
    root_clear(CP0_STATUS, STATUS_FR);
    CHECK_EQ(run(GUEST_USER, code_of(ADDV)), FINISHED);
    CHECK_EQ(run(ROOT_USER, code_of(ADDV)), IN_ROOT(EXC_RI));
}

CASE(roots_enable_comes_before_the_guests_data_fault)
{
    guest_set(CP0_STATUS, STATUS_CU1);
    A0 = 1;
    CHECK_EQ(run(GUEST_USER, code_of(LWC1)), IN_ROOT(EXC_CPU));
    root_set(CP0_STATUS, STATUS_CU1);
    CHECK_EQ(run(GUEST_USER, code_of(LWC1)), IN_GUEST(EXC_ADEL));
}

CASE(the_registers_exist_once)
{
    guest_set(CP0_STATUS, STATUS_CU1);
    root_set(CP0_STATUS, STATUS_CU1);
    A0 = 0x1234;
    run(GUEST_USER, code_of(MTC1));
    run(ROOT_KERNEL, code_of(MFC1));
    CHECK_EQ(V0, 0x1234);
}

CASE(a_guest_obeys_its_own_fr)
{
    /* With 32-bit registers, the upper half of f0 is f1. */
    const uint32_t code = CODE(".word 0x44800800, 0x44e40000, 0x44020800"); /* mtc1 $0, f1; mthc1 a0, f0; mfc1 v0, f1 */
    A0 = 0x1234;
    mtc0(CP0_STATUS, STATUS_CU1 | STATUS_FR | STATUS_EXL);
    mtgc0(CP0_STATUS, STATUS_CU1);
    run(GUEST_USER, code);
    CHECK_EQ(V0, 0x1234);
    mtc0(CP0_STATUS, STATUS_CU1 | STATUS_EXL);
    mtgc0(CP0_STATUS, STATUS_CU1 | STATUS_FR);
    run(GUEST_USER, code);
    CHECK_EQ(V0, 0);
}

CASE(an_msa_floating_point_trap_stays_in_the_guest)
{
    guest_set(CP0_CONFIG5, CONFIG5_MSAEN);
    root_set(CP0_CONFIG5, CONFIG5_MSAEN);
    A0 = BIT(11) | BIT(16); /* the invalid operation trap's enable and cause */
    CHECK_EQ(RUN(GUEST_USER, ".word 0x783e2059"), IN_GUEST(EXC_MSAFPE)); /* ctcmsa MSACSR, a0 */
    CHECK_EQ(trap.badinstr, word_at(start));
}

CASE(a_floating_point_trap_stays_in_the_guest)
{
    guest_set(CP0_STATUS, STATUS_CU1);
    root_set(CP0_STATUS, STATUS_CU1);
    A0 = BIT(11);                                                         /* enables the invalid operation trap */
    CHECK_EQ(RUN(GUEST_USER, ".word 0x44c4f800, 0x44800000, 0x46000003"), /* ctc1 a0, FCSR; f0 = 0; div.s f0, f0, f0 */
             IN_GUEST(EXC_FPE));
}
