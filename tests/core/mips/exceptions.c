/* Exceptions of the base architecture, which root and a guest each take by the same rules. */
#include "harness.h"

#define BOOT_GENERAL 0xbfc00380u

static const enum mode all_modes[] = {ROOT_KERNEL,  ROOT_SUPERVISOR,  ROOT_USER,
                                      GUEST_KERNEL, GUEST_SUPERVISOR, GUEST_USER};

CASE(each_mode_takes_its_own_exceptions)
{
    const struct {
        uint32_t code, exc_code;
    } causes[] = {
        {CODE("nop; syscall 5"), EXC_SYS},       {CODE("nop; break 7"), EXC_BP},
        {CODE("nop; teq $0, $0"), EXC_TR},       {CODE("nop; add $v0, $a0, $a0"), EXC_OV},
        {CODE("nop; .word 0xec000000"), EXC_RI}, {CODE("nop; lw $v0, 1($0)"), EXC_ADEL},
        {CODE("nop; sh $v0, 1($0)"), EXC_ADES},
    };
    EACH (mode, all_modes) {
        EACH (cause, causes) {
            note("mode and ExcCode", *mode << 8 | cause->exc_code);
            A0 = 0x40000000;
            V0 = 7;
            CHECK_EQ(run(*mode, cause->code), IN_OWN(*mode, cause->exc_code));
            CHECK_EQ(trap.offset, VECTOR_GENERAL);
            CHECK_EQ(trap.epc, start + 4);
            CHECK_EQ(trap.cause & CAUSE_BD, 0);
            CHECK_EQ(trap.badinstr, word_at(start + 4));
            CHECK_EQ(trap.status & (STATUS_KSU | STATUS_EXL), TO_FIELD(*mode % GUEST_KERNEL, STATUS_KSU) | STATUS_EXL);
            CHECK_EQ(V0, 7);
        }
    }
}

CASE(an_exception_in_a_delay_slot_names_the_branch)
{
    const uint32_t branches[] = {
        CODE("li $v0, 1; b 1f; lw $v1, 2($0); li $v0, 2; 1:"),
        CODE("li $v0, 1; bnez $0, 1f; lw $v1, 2($0); li $v0, 2; 1:"),
        CODE("li $v0, 1; beql $0, $0, 1f; lw $v1, 2($0); li $v0, 2; 1:"),
        CODE("li $v0, 1; j 1f; lw $v1, 2($0); li $v0, 2; 1:"),
        CODE("li $v0, 1; jr $a0; lw $v1, 2($0); li $v0, 2"),
    };
    EACH (mode, all_modes) {
        EACH (code, branches) {
            CHECK_EQ(run(*mode, *code), IN_OWN(*mode, EXC_ADEL));
            CHECK_EQ(trap.epc, start + 4);
            CHECK(trap.cause & CAUSE_BD);
            CHECK_EQ(trap.badinstrp, word_at(start + 4));
            CHECK_EQ(trap.badinstr, word_at(start + 8));
            CHECK_EQ(trap.badvaddr, 2);
            CHECK_EQ(V0, 1);
        }
    }
}

CASE(a_branch_links_before_its_slot_faults)
{
    CHECK_EQ(RUN(ROOT_KERNEL, "jal 1f; syscall; 1:"), IN_ROOT(EXC_SYS));
    CHECK_EQ(RA, start + 8);
}

CASE(a_nullified_slot_raises_nothing)
{
    CHECK_EQ(RUN(ROOT_KERNEL, "bnel $0, $0, 1f; syscall; 1:"), FINISHED);
}

CASE(badinstrp_changes_only_in_a_delay_slot)
{
    RUN(ROOT_KERNEL, "b 1f; syscall; 1:");
    const uint32_t branch = word_at(start);
    RUN(ROOT_KERNEL, "bnez $0, 1f; nop; 1: break");
    CHECK_EQ(trap.badinstrp, branch);
    CHECK_EQ(trap.cause & CAUSE_BD, 0);
}

CASE(what_came_before_is_done_and_what_follows_is_not)
{
    A0 = (uint32_t)pages[0];
    RUN(ROOT_KERNEL, "li $v0, 1; sw $v0, 4($a0); mthi $v0; teq $0, $0; li $v0, 2; sw $v0, 8($a0); mthi $v0");
    CHECK_EQ(V0, 1);
    CHECK_EQ(pages[0][1], 1);
    CHECK_EQ(pages[0][2], 0);
}

CASE(with_exl_set_epc_bd_and_badinstr_are_kept)
{
    RUN(GUEST_KERNEL, "b 1f; syscall; 1:");
    const struct trap first = trap;
    CHECK_EQ(enter_guest(CODE("break")), IN_GUEST(EXC_BP));
    CHECK_EQ(trap.epc, first.epc);
    CHECK_EQ(trap.badinstr, first.badinstr);
    CHECK(trap.cause & CAUSE_BD);

    A0 = STATUS_EXL;
    CHECK_EQ(RUN(ROOT_KERNEL, "mtc0 $a0, $12; b 1f; break; 1:"), IN_ROOT(EXC_BP));
    CHECK_EQ(trap.epc, start);
    CHECK_EQ(trap.cause & CAUSE_BD, 0);
}

CASE(a_bad_jump_faults_at_its_target_and_leaves_badinstr)
{
    EACH (mode, all_modes) {
        RUN(*mode, "syscall 9");
        const uint32_t word = trap.badinstr;
        A0 = 0x00100002;
        CHECK_EQ(RUN(*mode, "jr $a0; li $v0, 3"), IN_OWN(*mode, EXC_ADEL));
        CHECK_EQ(trap.epc, A0);
        CHECK_EQ(trap.badvaddr, A0);
        CHECK_EQ(trap.badinstr, word);
        CHECK_EQ(trap.cause & CAUSE_BD, 0);
        CHECK_EQ(V0, 3);
    }
}

CASE(segments_are_guarded_by_privilege)
{
    static const struct {
        uint32_t address, least_privileged;
    } segments[] = {{0x7ffff000, ROOT_USER},       {0x80000000, ROOT_KERNEL},     {0xa0000000, ROOT_KERNEL},
                    {0xc0000000, ROOT_SUPERVISOR}, {0xdffff000, ROOT_SUPERVISOR}, {0xe0000000, ROOT_KERNEL}};
    EACH (mode, all_modes) {
        EACH (segment, segments) {
            const bool barred = *mode % GUEST_KERNEL > segment->least_privileged;
            note("mode and address", segment->address | *mode);
            A0 = segment->address;
            CHECK_EQ(RUN(*mode, "lw $v0, 0($a0)") == IN_OWN(*mode, EXC_ADEL), barred);
            CHECK_EQ(RUN(*mode, "sb $0, 0($a0)") == IN_OWN(*mode, EXC_ADES), barred);
            if (barred) {
                CHECK_EQ(RUN(*mode, "jr $a0; nop"), IN_OWN(*mode, EXC_ADEL));
                CHECK_EQ(trap.badvaddr, A0);
            }
        }
    }
}

CASE(cp0_needs_kernel_mode_or_cu0)
{
    const uint32_t privileged[] = {CODE("mfc0 $v0, $12"), CODE("mtc0 $0, $14"),  CODE("di"),
                                   CODE("tlbp"),          CODE("mfhc0 $v0, $2"), CODE("cache 0x15, 0($0)")};
    EACH (mode, all_modes) {
        if (*mode % GUEST_KERNEL == ROOT_KERNEL)
            continue;
        EACH (code, privileged) {
            root_clear(CP0_STATUS, STATUS_CU0);
            guest_clear(CP0_STATUS, STATUS_CU0);
            CHECK_EQ(run(*mode, *code), IN_OWN(*mode, EXC_CPU));
            CHECK_EQ(trap.cause & CAUSE_CE, 0);
            root_set(CP0_STATUS, STATUS_CU0);
            guest_set(CP0_STATUS, STATUS_CU0);
            CHECK_EQ(run(*mode, *code), FINISHED);
        }
    }
}

CASE(bev_moves_the_vectors_to_the_boot_rom)
{
    root_set(CP0_STATUS, STATUS_BEV);
    RUN(ROOT_KERNEL, "syscall");
    CHECK_EQ(trap.vector, BOOT_GENERAL);
    RUN(ROOT_KERNEL, "lui $a0, 0x40; lw $v0, 0($a0)");
    CHECK_EQ(trap.vector, BOOT_GENERAL - VECTOR_GENERAL);
}

CASE(a_guests_vector_is_a_guest_address)
{
    guest_set(CP0_STATUS, STATUS_BEV);
    CHECK_EQ(RUN(GUEST_KERNEL, "syscall"), IN_ROOT(EXC_TLBL));
    CHECK_EQ(trap.epc, BOOT_GENERAL);
    CHECK_EQ(trap.badvaddr, BOOT_GENERAL & KSEG_MASK);
    CHECK_EQ(mfgc0(CP0_EPC), start);
}

CASE(eret_clears_erl_before_exl_and_has_no_delay_slot)
{
    const uint32_t code = CODE("mtc0 $a0, $12; mtc0 $a1, $14; mtc0 $a2, $30; eret; li $v1, 9");
    for (enum mode mode = ROOT_KERNEL; mode <= GUEST_KERNEL; mode += GUEST_KERNEL) {
        mtc0(CP0_GUESTCTL0EXT, GUESTCTL0EXT_FCD);
        A1 = CODE("mfc0 $v0, $12; li $a3, 1");
        A2 = CODE("mfc0 $v0, $12; li $a3, 2");
        A0 = STATUS_EXL;
        CHECK_EQ(run(mode, code), FINISHED);
        CHECK_EQ(V0, 0);
        CHECK_EQ(A3, 1);
        A0 = STATUS_EXL | STATUS_ERL;
        CHECK_EQ(run(mode, code), FINISHED);
        CHECK_EQ(V0, STATUS_EXL);
        CHECK_EQ(A3, 2);
        CHECK_EQ(V1, 0);
    }
}

CASE(di_and_ei_return_the_old_status)
{
    for (enum mode mode = ROOT_KERNEL; mode <= GUEST_KERNEL; mode += GUEST_KERNEL) {
        CHECK_EQ(RUN(mode, "ei $v0; di $v1; mfc0 $a0, $12"), FINISHED);
        CHECK_EQ(V0, 0);
        CHECK_EQ(V1, STATUS_IE);
        CHECK_EQ(A0, 0);
    }
}

CASE(an_address_with_nothing_behind_it_is_a_bus_error_in_root)
{
    const uint32_t nothing = 0x1e000000;
    map_root(FREE_ENTRY, 1, nothing, LO(nothing, WRITABLE), 0);
    for (enum mode mode = ROOT_KERNEL; mode <= GUEST_KERNEL; mode += GUEST_KERNEL) {
        RUN(ROOT_KERNEL, "syscall 3");
        const uint32_t word = trap.badinstr;
        A0 = KSEG1 + nothing;
        CHECK_EQ(RUN(mode, "lw $v0, 0($a0)"), IN_ROOT(EXC_DBE));
        CHECK_EQ(trap.epc, start);
        CHECK_EQ(trap.badinstr, word);
        CHECK_EQ(RUN(mode, "jr $a0; nop"), IN_ROOT(EXC_IBE));
        CHECK_EQ(trap.epc, A0);
    }
}
