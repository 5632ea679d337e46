/* What guest mode is, the VZ instructions, and the order in which the two contexts object. */
#include "harness.h"

#define RESERVED ".word 0xec000000"

CASE(guest_mode_needs_gm_with_exl_and_erl_clear)
{
    /* KScratch1 tells which context the code sees. */
    const uint32_t code = CODE("mtc0 $a0, $12; mtc0 $a1, $12, 6; mfc0 $v0, $31, 2");
    mtc0(CP0_KSCRATCH1, 1);
    mtgc0(CP0_KSCRATCH1, 2);
    for (uint32_t i = 0; i < 8; i++) {
        note("GM, ERL and EXL", i);
        A0 = (i & 1 ? STATUS_EXL : 0) | (i & 2 ? STATUS_ERL : 0);
        A1 = OPEN_GUEST | (i & 4 ? GUESTCTL0_GM : 0);
        CHECK_EQ(run(ROOT_KERNEL, code), FINISHED);
        CHECK_EQ(V0, i == 4 ? 2 : 1);
    }
}

CASE(an_exit_leaves_gm_set_and_the_guest_untouched)
{
    mtgc0(CP0_EPC, 0x1234);
    mtgc0(CP0_BADINSTR, 0x5678);
    CHECK_EQ(RUN(GUEST_KERNEL, "hypcall 0x3ff; li $v0, 1"), EXIT(GEXC_HC));
    CHECK(mfc0(CP0_GUESTCTL0) & GUESTCTL0_GM);
    CHECK_EQ(trap.status, STATUS_EXL);
    CHECK_EQ(trap.offset, VECTOR_GENERAL);
    CHECK_EQ(trap.epc, start);
    CHECK_EQ(trap.badinstr, 0x42000028 | 0x3ff << 11);
    CHECK_EQ(mfgc0(CP0_STATUS) | mfgc0(CP0_CAUSE), 0);
    CHECK_EQ(mfgc0(CP0_EPC), 0x1234);
    CHECK_EQ(mfgc0(CP0_BADINSTR), 0x5678);
    CHECK_EQ(resume_at(trap.epc + 4), FINISHED);
    CHECK_EQ(V0, 1);
}

CASE(an_exit_from_a_delay_slot_names_the_branch)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_RI);
    const struct {
        uint32_t code, gexc_code;
    } exits[] = {{CODE("b 1f; wait; 1:"), GEXC_GPSI},
                 {CODE("b 1f; mtc0 $a0, $12; 1:"), GEXC_GSFC},
                 {CODE("b 1f; hypcall; 1:"), GEXC_HC},
                 {CODE("b 1f;" RESERVED "; 1:"), GEXC_GRR}};
    A0 = STATUS_CU1;
    EACH (exit, exits) {
        mtgc0(CP0_BADINSTRP, 0);
        CHECK_EQ(run(GUEST_KERNEL, exit->code), EXIT(exit->gexc_code));
        CHECK_EQ(trap.offset, VECTOR_GENERAL);
        CHECK_EQ(trap.epc, start);
        CHECK(trap.cause & CAUSE_BD);
        CHECK_EQ(trap.badinstrp, word_at(start));
        CHECK_EQ(trap.badinstr, word_at(start + 4));
        CHECK_EQ(mfgc0(CP0_STATUS) | mfgc0(CP0_CAUSE) | mfgc0(CP0_BADINSTRP), 0);
    }
}

CASE(a_guests_exception_leaves_root_untouched)
{
    RUN(ROOT_KERNEL, "lw $v0, 1($0)");
    RUN(ROOT_KERNEL, "b 1f; syscall; 1:");
    const uint32_t branch = trap.badinstrp;
    CHECK_EQ(RUN(GUEST_KERNEL, "lui $a0, 0x40; bnez $0, 1f; lw $v0, 0($a0); 1:"), IN_GUEST(EXC_TLBL));
    CHECK_EQ(mfc0(CP0_BADVADDR), 1);
    CHECK_EQ(mfc0(CP0_BADINSTRP), branch);
    CHECK_EQ(mfc0(CP0_ENTRYHI) | mfc0(CP0_CONTEXT), 0);
}

CASE(a_guests_privilege_comes_from_its_own_status_alone)
{
    root_set(CP0_STATUS, STATUS_UM);
    CHECK_EQ(RUN(GUEST_KERNEL, "mfc0 $v0, $12; rdhwr $v0, $0; tlbp"), FINISHED);
    guest_set(CP0_HWRENA, BIT(0));
    CHECK_EQ(RUN(GUEST_USER, "rdhwr $v0, $0"), FINISHED);

    mtc0(CP0_STATUS, STATUS_CU0 | STATUS_EXL);
    mtc0(CP0_HWRENA, ~0u);
    CHECK_EQ(RUN(GUEST_USER, "mfc0 $v0, $12"), IN_GUEST(EXC_CPU));
    CHECK_EQ(RUN(GUEST_USER, "rdhwr $v0, $1"), IN_GUEST(EXC_RI));
}

CASE(rdhwr_gives_each_context_its_own_values)
{
    const uint32_t code = CODE("rdhwr $v0, $0; rdhwr $v1, $29; rdhwr $a0, $1; rdhwr $a1, $3");
    mtc0(CP0_USERLOCAL, 11);
    mtgc0(CP0_USERLOCAL, 22);
    guest_set(CP0_EBASE, 5);
    run(ROOT_KERNEL, code);
    CHECK(V0 == 0 && V1 == 11 && A0 == 32 && A1 == 2);
    run(GUEST_KERNEL, code);
    CHECK(V0 == 5 && V1 == 22 && A0 == 32 && A1 == 2);
}

CASE(rdhwr_outside_the_kernel_needs_its_bit_in_hwrena)
{
    for (uint32_t n = 0; n < 32; n++) {
        const uint32_t code = code_of(word_at(CODE("rdhwr $v0, $0")) | n << 11);
        const bool exists = n < 4 || n == 29;
        note("register", n);
        for (enum mode mode = ROOT_USER; mode <= GUEST_USER; mode += GUEST_KERNEL) {
            mtc0(CP0_HWRENA, ~BIT(n));
            mtgc0(CP0_HWRENA, ~BIT(n));
            CHECK_EQ(run(mode, code), IN_OWN(mode, EXC_RI));
            mtc0(CP0_HWRENA, BIT(n));
            mtgc0(CP0_HWRENA, BIT(n));
            CHECK_EQ(run(mode, code), exists ? FINISHED : IN_OWN(mode, EXC_RI));
        }
    }
}

CASE(guest_moves_and_tlb_instructions_belong_to_roots_kernel)
{
    const uint32_t codes[] = {CODE("mfgc0 $v0, $14"), CODE("mtgc0 $v0, $14"), CODE("mfhgc0 $v0, $2"),
                              CODE("mthgc0 $v0, $2"), CODE("tlbgr"),          CODE("tlbgwi"),
                              CODE("tlbgwr"),         CODE("tlbgp"),          CODE("tlbginv"),
                              CODE("tlbginvf")};
    EACH (code, codes) {
        reset_state();
        mtgc0(CP0_INDEX, FREE_ENTRY);
        CHECK_EQ(run(ROOT_KERNEL, *code), FINISHED);
        CHECK_EQ(run(ROOT_USER, *code), IN_ROOT(EXC_CPU));
        CHECK_EQ(trap.cause & CAUSE_CE, 0);
        CHECK_EQ(run(GUEST_KERNEL, *code), IN_GUEST(EXC_RI));
        CHECK_EQ(run(GUEST_USER, *code), IN_GUEST(EXC_CPU));
        CHECK_EQ(trap.cause & CAUSE_CE, 0);
        root_clear(CP0_GUESTCTL0, GUESTCTL0_CP0);
        CHECK_EQ(run(GUEST_KERNEL, *code), IN_GUEST(EXC_RI));
        root_set(CP0_GUESTCTL0, GUESTCTL0_RI);
        CHECK_EQ(run(GUEST_KERNEL, *code), EXIT(GEXC_GRR));
        CHECK_EQ(run(GUEST_USER, *code), IN_GUEST(EXC_CPU));
    }
}

CASE(hypcall_needs_cp0_and_nothing_else)
{
    const uint32_t code = CODE("hypcall 1");
    CHECK_EQ(run(ROOT_KERNEL, code), EXIT(GEXC_HC));
    CHECK_EQ(run(ROOT_USER, code), IN_ROOT(EXC_CPU));
    CHECK_EQ(run(GUEST_USER, code), IN_GUEST(EXC_CPU));
    guest_set(CP0_STATUS, STATUS_CU0);
    CHECK_EQ(run(GUEST_USER, code), EXIT(GEXC_HC));
    root_clear(CP0_GUESTCTL0, GUESTCTL0_CP0);
    CHECK_EQ(run(GUEST_KERNEL, code), EXIT(GEXC_HC));
}

CASE(ri_redirects_reserved_instructions_and_nothing_else)
{
    CHECK_EQ(RUN(GUEST_USER, RESERVED), IN_GUEST(EXC_RI));
    reset_state();
    root_set(CP0_GUESTCTL0, GUESTCTL0_RI);
    CHECK_EQ(RUN(GUEST_USER, RESERVED), EXIT(GEXC_GRR));
    CHECK_EQ(trap.badinstr, 0xec000000);
    CHECK_EQ(mfgc0(CP0_STATUS), STATUS_UM);
    CHECK_EQ(mfgc0(CP0_CAUSE), 0);
    CHECK_EQ(RUN(GUEST_USER, "rdhwr $v0, $0"), EXIT(GEXC_GRR));
    CHECK_EQ(RUN(GUEST_USER, "break"), IN_GUEST(EXC_BP));
    CHECK_EQ(RUN(ROOT_USER, RESERVED), IN_ROOT(EXC_RI));
}

CASE(other_exits_leave_gexccode_alone)
{
    guest_set(CP0_STATUS, STATUS_CU1);
    RUN(GUEST_KERNEL, "hypcall");
    CHECK_EQ(RUN(GUEST_KERNEL, ".word 0x44020000"), IN_ROOT(EXC_CPU)); /* mfc1 */
    CHECK_EQ(FIELD(mfc0(CP0_GUESTCTL0), GUESTCTL0_GEXCCODE), GEXC_HC);
    CHECK_EQ(RUN(ROOT_KERNEL, "lui $a0, 0x40; lw $v0, 0($a0)"), IN_ROOT(EXC_TLBL));
    CHECK_EQ(FIELD(mfc0(CP0_GUESTCTL0), GUESTCTL0_GEXCCODE), GEXC_HC);
}

CASE(interrupts_come_first_and_roots_before_the_guests)
{
    const uint32_t software = BIT(8), unmapped = 0x00400000;
    RUN(ROOT_KERNEL, "syscall 1");
    const uint32_t word = trap.badinstr;
    root_set(CP0_STATUS, software | STATUS_IE);
    guest_set(CP0_STATUS, software | STATUS_IE);
    root_set(CP0_CAUSE, software);
    guest_set(CP0_CAUSE, software);
    mtgc0(CP0_BADINSTR, 5);
    CHECK_EQ(enter_guest(unmapped), IN_ROOT(EXC_INT));
    CHECK_EQ(trap.epc, unmapped);
    CHECK_EQ(trap.badinstr, word);
    root_clear(CP0_CAUSE, software);
    CHECK_EQ(enter_guest(unmapped), IN_GUEST(EXC_INT));
    CHECK_EQ(trap.epc, unmapped);
    CHECK_EQ(trap.badinstr, 5);
}

CASE(an_exit_keeps_the_guests_link_until_root_breaks_it)
{
    enum { NOTHING, OTHER_LINE, ROOTS_OWN_LINK, LLADDR_WRITE, SAME_LINE, GUESTS_ERET, ACTIONS };
    for (uint32_t action = 0; action < ACTIONS; action++) {
        note("action", action);
        A0 = (uint32_t)pages[0];
        CHECK_EQ(RUN(GUEST_KERNEL, "ll $v0, 0($a0); hypcall; sc $v0, 0($a0)"), EXIT(GEXC_HC));
        CHECK_EQ(mfgc0(CP0_LLADDR), 1);
        CHECK_EQ(mfc0(CP0_LLADDR) & 1, 0);
        uint32_t next = trap.epc + 4;
        if (action == OTHER_LINE) {
            pages[0][8] = 1;
        } else if (action == ROOTS_OWN_LINK) {
            __atomic_fetch_add(pages[1], 1, __ATOMIC_RELAXED);
        } else if (action == LLADDR_WRITE) {
            mtgc0(CP0_LLADDR, 0);
        } else if (action == SAME_LINE) {
            pages[0][0] = pages[0][0];
        } else if (action == GUESTS_ERET) {
            mtgc0(CP0_EPC, next);
            next = CODE("eret");
        }
        CHECK_EQ(resume_at(next), FINISHED);
        CHECK_EQ(V0, action < LLADDR_WRITE);
    }
}
