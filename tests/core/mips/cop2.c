/* Coprocessor 2's registers, loads, stores and branches. */
#include "harness.h"

static void enable(void)
{
    root_set(CP0_STATUS, STATUS_CU2);
    guest_set(CP0_STATUS, STATUS_CU2);
}

CASE(root_and_guest_share_the_halves_and_the_control_registers)
{
    enable();
    A0 = 1, A1 = 2, A2 = 3;
    CHECK_EQ(RUN(GUEST_USER, "mtc2 $4, $7; mthc2 $5, $7; ctc2 $6, $7; mtc2 $0, $8; c2 0x1234"), FINISHED);
    CHECK_EQ(RUN(ROOT_KERNEL, "mfc2 $2, $7; mfhc2 $3, $7; cfc2 $7, $7"), FINISHED);
    CHECK_EQ(V0, 1);
    CHECK_EQ(V1, 2);
    CHECK_EQ(A3, 3);
}

CASE(a_word_access_is_to_the_low_half)
{
    enable();
    pages[0][1] = 7;
    pages[0][2] = 8;
    A0 = (uint32_t)pages[0];
    CHECK_EQ(RUN(ROOT_KERNEL, "ldc2 $3, 0($4); swc2 $3, 24($4); lwc2 $3, 8($4); sdc2 $3, 16($4)"), FINISHED);
    CHECK_EQ(pages[0][4], 8);
    CHECK_EQ(pages[0][5], 7);
    CHECK_EQ(pages[0][6], MARK(0));
    CHECK_EQ(pages[0][7], 0);
    CHECK_EQ(RUN(ROOT_KERNEL, "ldc2 $3, 4($4)"), IN_ROOT(EXC_ADEL));
    CHECK_EQ(RUN(ROOT_KERNEL, "sdc2 $3, 4($4)"), IN_ROOT(EXC_ADES));
}

/* V0 gains 1 in the slot, and 2 if the branch is not taken. */
#define BRANCH(text) (RUN(GUEST_USER, "ctc2 $4, $31; li $2, 0; " text ", 1f; addiu $2, 1; addiu $2, 2; 1:"), V0)

CASE(branches_test_control_register_31)
{
    enable();
    A0 = BIT(5);
    CHECK_EQ(BRANCH("bc2t $cc5"), 1);
    CHECK_EQ(BRANCH("bc2t $cc4"), 3);
    CHECK_EQ(BRANCH("bc2f $cc5"), 3);
    CHECK_EQ(BRANCH("bc2tl $cc5"), 1);
    CHECK_EQ(BRANCH("bc2fl $cc5"), 2);
}

CASE(coprocessor_unusable_comes_before_reserved_instruction)
{
    const uint32_t dmfc2 = 0x48200000;
    CHECK_EQ(run(ROOT_KERNEL, code_of(dmfc2)), IN_ROOT(EXC_CPU));
    enable();
    CHECK_EQ(run(ROOT_KERNEL, code_of(dmfc2)), IN_ROOT(EXC_RI));
}
