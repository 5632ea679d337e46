/* A guest's addresses pass through its own TLB and then through root's, both keyed by GuestID. */
#include "harness.h"

#define GVA 0x00400000u
#define GPA 0x00800000u

static uint32_t load(enum mode mode, uint32_t address)
{
    A0 = address;
    return RUN(mode, "lw $v0, 0($a0)") == FINISHED ? V0 : trap.outcome;
}

static void map_both(uint32_t guest_flags, uint32_t root_flags)
{
    map_guest(FREE_ENTRY, 1, GVA, LO(GPA, guest_flags), 0);
    map_root(FREE_ENTRY, 1, GPA, LO(PAGE(0), root_flags), 0);
}

static uint32_t gexc_code(void)
{
    return FIELD(mfc0(CP0_GUESTCTL0), GUESTCTL0_GEXCCODE);
}

CASE(every_guest_segment_ends_in_roots_tlb)
{
    map_both(VALID, VALID);
    CHECK_EQ(load(GUEST_USER, GVA), MARK(0));
    CHECK_EQ(load(GUEST_KERNEL, KSEG0 + GPA), MARK(0));
    CHECK_EQ(load(GUEST_KERNEL, KSEG1 + GPA), MARK(0));
    CHECK_EQ(load(GUEST_KERNEL, KSEG1 + 2 * GPA), IN_ROOT(EXC_TLBL));
    CHECK_EQ(trap.badvaddr, 2 * GPA);
}

CASE(roots_segments_play_no_part_in_the_second_step)
{
    static const uint32_t addresses[] = {KSEG0, KSEG1, KSEG2, 0xffffe000};
    root_set(CP0_STATUS, STATUS_UM);
    EACH (gpa, addresses) {
        map_guest(FREE_ENTRY, 1, GVA, LO(*gpa, VALID), 0);
        CHECK_EQ(load(GUEST_USER, GVA), IN_ROOT(EXC_TLBL));
        CHECK_EQ(trap.badvaddr, *gpa);
        map_root(FREE_ENTRY, 1, *gpa, LO(PAGE(1), VALID), 0);
        CHECK_EQ(load(GUEST_USER, GVA), MARK(1));
    }
}

CASE(an_access_needs_both_steps_and_the_guest_objects_first)
{
    const uint32_t inhibits = PAGEGRAIN_RIE | PAGEGRAIN_XIE | PAGEGRAIN_IEC;
    const struct {
        uint32_t code, refusing, exc_code;
    } rows[] = {
        {CODE("lw $v0, 0($a0)"), 0, EXC_TLBL},
        {CODE("sw $a1, 0($a0)"), 0, EXC_TLBS},
        {CODE("jalr $a0; nop"), 0, EXC_TLBL},
        {CODE("sw $a1, 0($a0)"), VALID, EXC_MOD},
        {CODE("lw $v0, 0($a0)"), WRITABLE | ENTRYLO_RI, EXC_TLBRI},
        {CODE("jalr $a0; nop"), WRITABLE | ENTRYLO_XI, EXC_TLBXI},
    };
    mtc0(CP0_PAGEGRAIN, inhibits);
    mtgc0(CP0_PAGEGRAIN, inhibits);
    pages[0][0] = A1 = word_at(CODE("jr $ra"));
    A0 = GVA;
    EACH (row, rows) {
        map_both(WRITABLE, WRITABLE);
        CHECK_EQ(run(GUEST_USER, row->code), FINISHED);
        map_both(row->refusing, row->refusing);
        CHECK_EQ(run(GUEST_USER, row->code), IN_GUEST(row->exc_code));
        map_both(row->refusing, WRITABLE);
        CHECK_EQ(run(GUEST_USER, row->code), IN_GUEST(row->exc_code));
        CHECK_EQ(trap.badvaddr, GVA);
        map_both(WRITABLE, row->refusing);
        CHECK_EQ(run(GUEST_USER, row->code), IN_ROOT(row->exc_code));
        CHECK_EQ(trap.offset, VECTOR_GENERAL);
        CHECK_EQ(trap.badvaddr, GPA);
        CHECK_EQ(gexc_code(), GEXC_GPA);
    }
}

CASE(each_step_has_its_own_iec)
{
    mtc0(CP0_PAGEGRAIN, PAGEGRAIN_RIE);
    mtgc0(CP0_PAGEGRAIN, PAGEGRAIN_RIE | PAGEGRAIN_IEC);
    map_both(VALID, VALID | ENTRYLO_RI);
    CHECK_EQ(load(GUEST_USER, GVA), IN_ROOT(EXC_TLBL));
}

CASE(a_root_refill_describes_the_gpa_and_leaves_the_guest_alone)
{
    map_guest(FREE_ENTRY, 1, GVA, 0, LO(GPA + PAGE_SIZE, WRITABLE));
    mtc0(CP0_ENTRYHI, 0x33);
    mtc0(CP0_CONTEXT, 0x80000000);
    root_field(CP0_GUESTCTL1, GUESTCTL1_RID, 7);
    mtgc0(CP0_BADVADDR, 1);
    mtgc0(CP0_STATUS, STATUS_EXL);
    A0 = GVA + 0x1233;
    CHECK_EQ(enter_guest(CODE("b 1f; sb $0, 0($a0); 1:")), IN_ROOT(EXC_TLBS));
    CHECK_EQ(trap.offset, VECTOR_REFILL);
    CHECK_EQ(gexc_code(), GEXC_GPA);
    CHECK_EQ(trap.badvaddr, GPA + 0x1233);
    CHECK_EQ(mfc0(CP0_ENTRYHI), GPA | 0x33);
    CHECK_EQ(mfc0(CP0_CONTEXT), 0x80000000 | GPA >> 13 << 4);
    CHECK_EQ(mfc0(CP0_GUESTCTL1), 7 << 16 | 1);
    CHECK(trap.epc == start && (trap.cause & CAUSE_BD));
    CHECK(trap.badinstrp == word_at(start) && trap.badinstr == word_at(start + 4));
    CHECK_EQ(mfgc0(CP0_BADVADDR), 1);
    CHECK_EQ(mfgc0(CP0_ENTRYHI) | mfgc0(CP0_CONTEXT) | mfgc0(CP0_CAUSE), 0);
}

CASE(at_1_still_translates_twice)
{
    root_field(CP0_GUESTCTL0, GUESTCTL0_AT, 1);
    CHECK_EQ(load(GUEST_USER, GVA), IN_GUEST(EXC_TLBL));
    map_both(VALID, VALID);
    CHECK_EQ(load(GUEST_USER, GVA), MARK(0));
}

CASE(guest_ids_keep_root_and_guests_apart_even_in_global_entries)
{
    for (uint32_t id = 0; id < 3; id++) {
        map_guest(FREE_ENTRY + id, id, GVA, LO(GPA + id * GPA, VALID | ENTRYLO_G), ENTRYLO_G);
        map_root(FREE_ENTRY + id, id, GPA + id * GPA, LO(PAGE(id), VALID | ENTRYLO_G), ENTRYLO_G);
    }
    for (uint32_t i = 0; i < 4; i++) {
        const uint32_t id = 1 + i % 2, other = 3 - id;
        mtc0(CP0_GUESTCTL1, other << 16 | id);
        CHECK_EQ(load(GUEST_KERNEL, GVA), MARK(id));
        CHECK_EQ(load(GUEST_KERNEL, KSEG0 + GPA + id * GPA), MARK(id));
        CHECK_EQ(load(GUEST_KERNEL, KSEG0 + GPA + other * GPA), IN_ROOT(EXC_TLBL));
        CHECK_EQ(load(GUEST_KERNEL, KSEG0 + GPA), IN_ROOT(EXC_TLBL));
        CHECK_EQ(load(ROOT_KERNEL, GPA), MARK(0));
        CHECK_EQ(load(ROOT_KERNEL, GPA + id * GPA), IN_ROOT(EXC_TLBL));
        CHECK_EQ(load(ROOT_KERNEL, GPA + other * GPA), IN_ROOT(EXC_TLBL));
        CHECK_EQ(load(ROOT_KERNEL, GVA), IN_ROOT(EXC_TLBL));
    }
}

CASE(the_first_step_uses_the_guests_asid_and_the_second_none)
{
    map_guest(FREE_ENTRY, 1, GVA | 5, LO(GPA, VALID), 0);
    map_root(FREE_ENTRY, 1, GPA | 6, LO(PAGE(0), VALID), 0);
    mtgc0(CP0_ENTRYHI, 5);
    mtc0(CP0_ENTRYHI, 7);
    CHECK_EQ(load(GUEST_USER, GVA), MARK(0));
    mtgc0(CP0_ENTRYHI, 7);
    mtc0(CP0_ENTRYHI, 5);
    CHECK_EQ(load(GUEST_USER, GVA), IN_GUEST(EXC_TLBL));
}

CASE(a_guest_with_id_0_shares_roots_entries_by_roots_asid)
{
    mtc0(CP0_GUESTCTL1, 0);
    map_root(FREE_ENTRY, 0, GPA | 6, LO(PAGE(0), VALID), 0);
    mtc0(CP0_ENTRYHI, 6);
    CHECK_EQ(load(GUEST_KERNEL, KSEG0 + GPA), MARK(0));
    mtc0(CP0_ENTRYHI, 7);
    CHECK_EQ(load(GUEST_KERNEL, KSEG0 + GPA), IN_ROOT(EXC_TLBL));
}

CASE(no_translation_outlives_either_entry)
{
    const uint32_t last = FIELD(mfc0(CP0_CONFIG1), CONFIG1_MMUSIZE);
    const uint32_t guest_last = FIELD(mfgc0(CP0_CONFIG1), CONFIG1_MMUSIZE);
    const struct {
        uint32_t code, outcome;
    } changes[] = {
        {CODE("tlbwi"), IN_ROOT(EXC_TLBL)},    {CODE("tlbwr"), IN_ROOT(EXC_TLBL)},
        {CODE("tlbgwi"), IN_GUEST(EXC_TLBL)},  {CODE("tlbgwr"), IN_GUEST(EXC_TLBL)},
        {CODE("tlbginv"), IN_GUEST(EXC_TLBL)}, {CODE("tlbginvf"), IN_GUEST(EXC_TLBL)},
        {CODE("tlbinvf"), IN_ROOT(EXC_TLBL)},
    };
    mtc0(CP0_WIRED, last);
    mtgc0(CP0_WIRED, guest_last);
    mtc0(CP0_GUESTCTL1, 1 << 16 | 1);
    EACH (change, changes) {
        map_guest(guest_last, 1, GVA, LO(GPA, VALID), 0);
        map_root(last, 1, GPA, LO(PAGE(0), VALID), 0);
        CHECK_EQ(load(GUEST_KERNEL, GVA), MARK(0));
        mtc0(CP0_ENTRYHI, 2 * GPA);
        mtgc0(CP0_ENTRYHI, 2 * GVA);
        run(ROOT_KERNEL, change->code);
        CHECK_EQ(load(GUEST_KERNEL, GVA), change->outcome);
    }
}

/* DRG */

static void direct_to(uint32_t rid)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_DRG);
    root_field(CP0_GUESTCTL1, GUESTCTL1_RID, rid);
}

CASE(drg_gives_roots_kernel_the_data_view_of_guest_rid)
{
    for (uint32_t id = 1; id < 3; id++) {
        map_guest(FREE_ENTRY + id, id, GVA, LO(GPA, WRITABLE), 0);
        map_root(FREE_ENTRY + id, id, GPA, LO(PAGE(id), WRITABLE), 0);
    }
    map_root(FREE_ENTRY, 0, GVA, LO(PAGE(0), VALID), 0);
    mtgc0(CP0_STATUS, STATUS_UM);
    for (uint32_t rid = 0; rid < 3; rid++) {
        direct_to(rid);
        CHECK_EQ(load(ROOT_KERNEL, GVA), MARK(rid));
        CHECK_EQ(load(ROOT_KERNEL, KSEG0 + GPA), rid ? MARK(rid) : 0);
        CHECK_EQ(load(ROOT_USER, GVA), MARK(0));
        CHECK_EQ(*(volatile uint32_t *)GVA, MARK(0)); /* with EXL set */
    }
    A0 = GVA;
    CHECK_EQ(RUN(ROOT_KERNEL, "sw $a0, 4($a0)"), FINISHED);
    CHECK_EQ(pages[2][1], GVA);
    CHECK_EQ(load(GUEST_KERNEL, GVA), MARK(1));
    root_clear(CP0_GUESTCTL0, GUESTCTL0_DRG);
    CHECK_EQ(load(ROOT_KERNEL, GVA), MARK(0));
}

CASE(drg_rests_under_erl_and_in_debug_mode)
{
    map_root(FREE_ENTRY, 1, GPA, LO(PAGE(1), VALID), 0);
    direct_to(1);
    A0 = KSEG0 + GPA;
    A1 = STATUS_ERL;
    CHECK_EQ(RUN(ROOT_KERNEL, "lw $v0, 0($a0); mtc0 $a1, $12; lw $v1, 0($a0)"), FINISHED);
    CHECK_EQ(V0, MARK(1));
    CHECK_EQ(V1, 0);
    CHECK_EQ(RUN(ROOT_KERNEL, "sdbbp"), DEBUG_VECTOR);
    jump_to(CODE("mtc0 $0, $12; lw $v0, 0($a0)"));
    CHECK_EQ(V0, 0);
}

CASE(drg_leaves_fetches_alone)
{
    direct_to(9);
    CHECK_EQ(RUN(ROOT_KERNEL, "b 1f; nop; .balign 4096; 1:"), FINISHED);
}

CASE(drg_follows_the_guests_asid)
{
    map_both(VALID, VALID);
    direct_to(1);
    A0 = GVA;
    A1 = 1;
    CHECK_EQ(RUN(ROOT_KERNEL, "lw $v0, 0($a0); mtgc0 $a1, $10; lw $v0, 0($a0)"), IN_ROOT(EXC_TLBL));
    CHECK_EQ(trap.epc, start + 8);
}

CASE(faults_under_drg_are_roots)
{
    direct_to(1);
    CHECK_EQ(load(ROOT_KERNEL, GVA), IN_ROOT(EXC_TLBL));
    CHECK(trap.offset == VECTOR_GENERAL && trap.badvaddr == GVA && gexc_code() == GEXC_GVA);
    map_guest(FREE_ENTRY, 1, GVA, LO(GPA, VALID), 0);
    CHECK_EQ(load(ROOT_KERNEL, GVA), IN_ROOT(EXC_TLBL));
    CHECK(trap.offset == VECTOR_REFILL && trap.badvaddr == GPA && gexc_code() == GEXC_GPA);
    CHECK_EQ(load(ROOT_KERNEL, GVA + 1), IN_ROOT(EXC_ADEL));
    CHECK_EQ(gexc_code(), GEXC_GPA); /* left alone */
    CHECK_EQ(mfgc0(CP0_STATUS) | mfgc0(CP0_ENTRYHI), 0);
}
