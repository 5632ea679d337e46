/* Debug mode. After a debug exception the case goes on in debug mode, and resume_at leaves it by DERET. */
#include "harness.h"

#define DBD      BIT(31)
#define DM       BIT(30)
#define DEXCCODE BITS(14, 10)
#define SST      BIT(8)
#define DBP      BIT(1)
#define DSS      BIT(0)
#define REASONS  (DBD | DM | DEXCCODE | DBP | DSS)

CASE(sdbbp_enters_roots_debug_mode_from_any_mode)
{
    for (enum mode mode = ROOT_KERNEL; mode <= GUEST_USER; mode++) {
        V0 = 0;
        mtgc0(CP0_EPC, 4);
        CHECK_EQ(RUN(mode, "nop; sdbbp; li $v0, 1"), DEBUG_VECTOR);
        CHECK_EQ(mfc0(CP0_DEBUG) & REASONS, DM | DBP);
        CHECK_EQ(mfc0(CP0_DEPC), start + 4);
        CHECK(!(trap.status & STATUS_EXL) && trap.epc == start && mfgc0(CP0_EPC) == 4);
        CHECK_EQ(resume_at(start + 8), FINISHED);
        CHECK_EQ(V0, 1);
        CHECK_EQ(mfc0(CP0_DEBUG) & DM, 0);
    }
}

CASE(deret_returns_to_the_guest)
{
    mtgc0(CP0_KSCRATCH1, 7);
    CHECK_EQ(RUN(GUEST_KERNEL, "b 1f; sdbbp; 1: mfc0 $v0, $31, 2"), DEBUG_VECTOR);
    CHECK_EQ(mfc0(CP0_DEBUG) & REASONS, DBD | DM | DBP);
    CHECK_EQ(mfc0(CP0_DEPC), start);
    resume_at(start + 8);
    CHECK_EQ(V0, 7);
}

CASE(only_roots_kernel_makes_host_calls)
{
    gpr[25] = A0 = 1; /* exit(1) */
    CHECK_EQ(RUN(GUEST_KERNEL, "sdbbp 1"), DEBUG_VECTOR);
    CHECK_EQ(RUN(ROOT_USER, "sdbbp 1"), DEBUG_VECTOR);
}

CASE(outside_debug_mode_deret_is_reserved_and_debug_is_read_only)
{
    CHECK_EQ(RUN(ROOT_KERNEL, "deret"), IN_ROOT(EXC_RI));
    CHECK_EQ(RUN(GUEST_KERNEL, "deret"), IN_GUEST(EXC_RI));
    CHECK_EQ(RUN(ROOT_USER, "deret"), IN_ROOT(EXC_CPU));
    mtc0(CP0_DEBUG, ~0u);
    CHECK_EQ(mfc0(CP0_DEBUG) & (DM | SST), 0);
}

CASE(debug_mode_masks_interrupts_and_reenters_on_exceptions)
{
    const struct {
        uint32_t code, exc_code;
    } rows[] = {{CODE("mtc0 $a0, $12; syscall"), EXC_SYS},
                {CODE("mtc0 $a0, $12; sdbbp"), EXC_BP},
                {CODE("mtc0 $a0, $12; lw $v0, -4($0)"), EXC_TLBL}};
    RUN(ROOT_KERNEL, "lw $v0, 1($0)");
    RUN(ROOT_KERNEL, "sdbbp");
    root_set(CP0_CAUSE, BIT(8));
    A0 = BIT(8) | STATUS_IE | STATUS_UM;
    EACH (row, rows) {
        CHECK_EQ(jump_to(row->code), DEBUG_VECTOR);
        CHECK_EQ(mfc0(CP0_DEBUG) & REASONS, DM | TO_FIELD(row->exc_code, DEXCCODE));
        CHECK_EQ(mfc0(CP0_DEPC), row->code + 4);
        CHECK(trap.status == A0 && trap.badvaddr == 1 && FIELD(trap.cause, CAUSE_EXCCODE) == EXC_ADEL);
    }
    CHECK_EQ(RUN(ROOT_KERNEL, "nop"), IN_ROOT(EXC_INT));
}

CASE(a_step_is_an_instruction_or_a_branch_with_its_slot_or_an_exception)
{
    static const uint32_t stops[] = {8, 12, 24, 32};
    for (enum mode mode = ROOT_KERNEL; mode <= GUEST_KERNEL; mode += GUEST_KERNEL) {
        RUN(mode, "sdbbp; nop; li $v0, 1; b 1f; li $v0, 2; break; 1: bnel $0, $0, 2f; break; 2: syscall");
        root_set(CP0_DEBUG, SST);
        uint32_t pc = start + 4;
        EACH (stop, stops) {
            CHECK_EQ(resume_at(pc), DEBUG_VECTOR);
            CHECK_EQ(mfc0(CP0_DEBUG) & REASONS, DM | DSS);
            pc = mfc0(CP0_DEPC);
            CHECK_EQ(pc, start + *stop);
        }
        CHECK_EQ(V0, 2);
        CHECK_EQ(resume_at(pc), DEBUG_VECTOR);
        CHECK_EQ(mfc0(CP0_DEPC), (mode == ROOT_KERNEL ? mfc0(CP0_EBASE) : mfgc0(CP0_EBASE)) + VECTOR_GENERAL);
        root_clear(CP0_DEBUG, SST);
    }
}
