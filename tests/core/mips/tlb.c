/* The TLB as an operating system uses it. Each case runs twice: on root's TLB in root mode, and on a guest's own. */
#include "harness.h"

#define ADDRESS 0x00400000u

static enum mode kernel, user;

#define TLB_CASE(name)                                                                                                 \
    static void name##_in_mode(void);                                                                                  \
    CASE(name)                                                                                                         \
    {                                                                                                                  \
        for (kernel = ROOT_KERNEL; kernel <= GUEST_KERNEL; kernel += GUEST_KERNEL) {                                   \
            user = kernel + ROOT_USER;                                                                                 \
            reset_state();                                                                                             \
            note("mode", kernel);                                                                                      \
            name##_in_mode();                                                                                          \
        }                                                                                                              \
    }                                                                                                                  \
    static void name##_in_mode(void)

#define GET(reg)        (RUN(kernel, "mfc0 $t0, " CP0_TEXT(reg)), gpr[8])
#define SET(reg, value) (gpr[8] = (value), RUN(kernel, "mtc0 $t0, " CP0_TEXT(reg)))
#define OWN(exc_code)   IN_OWN(kernel, exc_code)

static void map(uint32_t index, uint32_t entryhi, uint32_t entrylo0, uint32_t entrylo1)
{
    SET(CP0_INDEX, index);
    SET(CP0_ENTRYHI, entryhi);
    SET(CP0_ENTRYLO0, entrylo0);
    SET(CP0_ENTRYLO1, entrylo1);
    CHECK_EQ(RUN(kernel, "tlbwi"), FINISHED);
}

/* The word loaded, or else how the load failed. */
static uint32_t load(uint32_t address)
{
    A0 = address;
    return RUN(user, "lw $v0, 0($a0)") == FINISHED ? V0 : trap.outcome;
}

static uint32_t store(uint32_t address)
{
    A0 = address;
    return RUN(user, "sw $a0, 0($a0)");
}

static uint32_t fetch(uint32_t address)
{
    A0 = address;
    return RUN(user, "jalr $a0; nop");
}

static uint32_t probe(uint32_t entryhi)
{
    SET(CP0_ENTRYHI, entryhi);
    RUN(kernel, "tlbp; mfc0 $v0, $0");
    return V0 & INDEX_P ? INDEX_P : V0;
}

TLB_CASE(a_miss_goes_to_the_refill_vector_with_the_page_in_entryhi_and_context)
{
    SET(CP0_ENTRYHI, 0x55);
    SET(CP0_CONTEXT, 0xff800000);
    CHECK_EQ(load(0x12345678), OWN(EXC_TLBL));
    CHECK_EQ(trap.offset, VECTOR_REFILL);
    CHECK_EQ(trap.badvaddr, 0x12345678);
    CHECK_EQ(GET(CP0_ENTRYHI), 0x12344055);
    CHECK_EQ(GET(CP0_CONTEXT), 0xff800000 | 0x12345678 >> 13 << 4);
    CHECK_EQ(store(ADDRESS), OWN(EXC_TLBS));
    CHECK_EQ(trap.offset, VECTOR_REFILL);
    CHECK_EQ(fetch(ADDRESS), OWN(EXC_TLBL));
    CHECK_EQ(trap.offset, VECTOR_REFILL);
    CHECK_EQ(trap.epc, ADDRESS);
}

TLB_CASE(a_miss_under_exl_goes_to_the_general_vector)
{
    A0 = ADDRESS;
    A1 = STATUS_EXL;
    CHECK_EQ(RUN(kernel, "mtc0 $a1, $12; lw $v0, 0($a0)"), OWN(EXC_TLBL));
    CHECK_EQ(trap.offset, VECTOR_GENERAL);
    CHECK_EQ(trap.badvaddr, ADDRESS);
}

TLB_CASE(valid_and_dirty_are_checked_for_each_half)
{
    map(FREE_ENTRY, ADDRESS, LO(PAGE(0), ENTRYLO_D), LO(PAGE(1), VALID));
    CHECK_EQ(load(ADDRESS), OWN(EXC_TLBL));
    CHECK_EQ(trap.offset, VECTOR_GENERAL);
    CHECK_EQ(store(ADDRESS), OWN(EXC_TLBS));
    CHECK_EQ(trap.offset, VECTOR_GENERAL);
    CHECK_EQ(load(ADDRESS + PAGE_SIZE), MARK(1));
    CHECK_EQ(store(ADDRESS + PAGE_SIZE), OWN(EXC_MOD));
    CHECK_EQ(trap.offset, VECTOR_GENERAL);
    CHECK_EQ(pages[1][0], MARK(1));
}

TLB_CASE(every_page_size_maps_both_halves_and_no_more)
{
    const uint32_t base = 0x40000000;
    for (uint32_t size = PAGE_SIZE; size <= 0x10000000; size *= 4) {
        const uint32_t frame = PAGE(1) & -size, offset = PAGE(1) & (size - 1);
        note("page size", size);
        SET(CP0_PAGEMASK, 2 * (size - PAGE_SIZE));
        CHECK_EQ(GET(CP0_PAGEMASK), 2 * (size - PAGE_SIZE));
        map(FREE_ENTRY, base, LO(frame, VALID), 0);
        CHECK_EQ(load(base + offset), MARK(1));
        CHECK(load(base + size + offset) == OWN(EXC_TLBL) && trap.offset == VECTOR_GENERAL);
        /* The bits of VPN2 and PFN that lie within the page count for nothing. */
        map(FREE_ENTRY, (base + 2 * size - 1) & ENTRYHI_VPN2, 0, LO(frame + size - 1, VALID));
        CHECK_EQ(load(base + size + offset), MARK(1));
        CHECK(load(base + size - 4) == OWN(EXC_TLBL) && trap.offset == VECTOR_GENERAL);
        CHECK(load(base + 2 * size) == OWN(EXC_TLBL) && trap.offset == VECTOR_REFILL);
        CHECK(load(base - 4) == OWN(EXC_TLBL) && trap.offset == VECTOR_REFILL);
    }
}

TLB_CASE(the_asid_must_match_unless_both_halves_are_global)
{
    map(FREE_ENTRY, ADDRESS | 1, LO(PAGE(0), VALID | ENTRYLO_G), 0);
    map(FREE_ENTRY + 1, ADDRESS | 2, LO(PAGE(1), VALID), ENTRYLO_G);
    map(FREE_ENTRY + 2, 2 * ADDRESS | 2, LO(PAGE(2), VALID | ENTRYLO_G), ENTRYLO_G);
    for (uint32_t i = 0; i < 6; i++) {
        const uint32_t asid = 1 + i % 3;
        SET(CP0_ENTRYHI, asid);
        CHECK_EQ(load(ADDRESS), asid == 3 ? OWN(EXC_TLBL) : MARK(asid - 1));
        CHECK_EQ(load(2 * ADDRESS), MARK(2));
    }
}

TLB_CASE(an_asid_change_acts_at_once)
{
    map(FREE_ENTRY, ADDRESS | 2, LO(PAGE(1), VALID), 0);
    map(FREE_ENTRY + 1, ADDRESS | 1, LO(PAGE(0), VALID), 0);
    A0 = ADDRESS;
    A1 = 2;
    SET(CP0_INDEX, FREE_ENTRY + 1);
    CHECK_EQ(RUN(kernel, "lw $a2, 0($a0); mtc0 $a1, $10; lw $v0, 0($a0); tlbr; lw $v1, 0($a0)"), FINISHED);
    CHECK_EQ(A2, MARK(0));
    CHECK_EQ(V0, MARK(1));
    CHECK_EQ(V1, MARK(0));
}

static void change_asid_in_kernel(uint32_t turns)
{
    map(FREE_ENTRY, ADDRESS | 1, LO(PAGE(0), VALID), 0);
    map(FREE_ENTRY + 1, ADDRESS | 2, LO(PAGE(1), VALID), 0);
    map(FREE_ENTRY + 2, ADDRESS, LO(PAGE(2), VALID | ENTRYLO_G), ENTRYLO_G);
    for (uint32_t i = 0; i < turns; i++) {
        A0 = ADDRESS;
        A1 = 1 + i % 3;
        CHECK_EQ(RUN(kernel, "mtc0 $a1, $10; lw $v0, 0($a0)"), FINISHED);
        CHECK_EQ(V0, MARK(i % 3));
    }
}

TLB_CASE(a_kernel_sees_the_pages_of_each_asid_before_a_higher_global_one)
{
    change_asid_in_kernel(9);
}

TLB_CASE(a_store_does_not_open_an_unreadable_page_nor_a_load_a_clean_one)
{
    SET(CP0_PAGEGRAIN, PAGEGRAIN_RIE);
    map(FREE_ENTRY, ADDRESS, LO(PAGE(0), WRITABLE | ENTRYLO_RI), LO(PAGE(1), VALID));
    CHECK_EQ(store(ADDRESS + 4), FINISHED);
    CHECK_EQ(load(ADDRESS), OWN(EXC_TLBL));
    CHECK_EQ(RUN(user, "ll $v0, 0($a0)"), OWN(EXC_TLBL));
    CHECK_EQ(load(ADDRESS + PAGE_SIZE), MARK(1));
    CHECK_EQ(RUN(user, "ll $v0, 0($a0); sc $v0, 0($a0)"), OWN(EXC_MOD));
    CHECK_EQ(store(ADDRESS + PAGE_SIZE), OWN(EXC_MOD));
}

TLB_CASE(a_mode_change_acts_at_once)
{
    A0 = (uint32_t)pages[0];
    A1 = STATUS_UM;
    const uint32_t code = CODE("lw $v0, 0($a0); mtc0 $a1, $12; lw $v0, 0($a0)");
    CHECK_EQ(run(kernel, code), OWN(EXC_ADEL));
    CHECK_EQ(trap.badvaddr, start + 8);
    A2 = code & KSEG_MASK;
    CHECK_EQ(RUN(kernel, "jr $a2; nop"), OWN(EXC_ADEL));
    CHECK_EQ(trap.badvaddr, A0);
}

TLB_CASE(erl_unmaps_useg)
{
    mtc0(CP0_GUESTCTL0EXT, GUESTCTL0EXT_FCD);
    map(0, PAGE(0), LO(PAGE(1), VALID), 0);
    if (kernel == GUEST_KERNEL)
        map(1, ENTRYHI_EHINV, 0, 0);
    A0 = PAGE(0);
    A1 = STATUS_ERL;
    CHECK_EQ(RUN(kernel, "lw $v0, 0($a0); mtc0 $a1, $12; lw $v1, 0($a0); mtc0 $0, $12; lw $a2, 0($a0)"), FINISHED);
    CHECK_EQ(V0, MARK(1));
    CHECK_EQ(V1, MARK(0));
    CHECK_EQ(A2, MARK(1));
}

TLB_CASE(ri_and_xi_need_pagegrain_and_have_their_own_codes_with_iec)
{
    SET(CP0_ENTRYLO0, ENTRYLO_RI | ENTRYLO_XI);
    CHECK_EQ(GET(CP0_ENTRYLO0), 0);
    for (uint32_t n = 0; n < 2; n++)
        pages[n][0] = word_at(CODE("jr $ra"));
    for (uint32_t iec = 0; iec <= PAGEGRAIN_IEC; iec += PAGEGRAIN_IEC) {
        SET(CP0_PAGEGRAIN, PAGEGRAIN_RIE | PAGEGRAIN_XIE | iec);
        map(FREE_ENTRY, ADDRESS, LO(PAGE(0), WRITABLE | ENTRYLO_RI), LO(PAGE(1), WRITABLE | ENTRYLO_XI));
        CHECK_EQ(fetch(ADDRESS), FINISHED);
        CHECK_EQ(store(ADDRESS + 8), FINISHED);
        CHECK_EQ(load(ADDRESS + 8), OWN(iec ? EXC_TLBRI : EXC_TLBL));
        CHECK_EQ(trap.offset, VECTOR_GENERAL);
        CHECK_EQ(load(ADDRESS + PAGE_SIZE + 8), 0);
        CHECK_EQ(fetch(ADDRESS + PAGE_SIZE), OWN(iec ? EXC_TLBXI : EXC_TLBL));
        CHECK_EQ(trap.badvaddr, ADDRESS + PAGE_SIZE);
    }
    map(FREE_ENTRY, ADDRESS, LO(PAGE(0), ENTRYLO_RI), 0);
    CHECK_EQ(load(ADDRESS), OWN(EXC_TLBL));
}

TLB_CASE(ri_does_not_stop_cache_operations_or_partial_stores)
{
    SET(CP0_PAGEGRAIN, PAGEGRAIN_RIE | PAGEGRAIN_IEC);
    map(FREE_ENTRY, ADDRESS, LO(PAGE(0), WRITABLE | ENTRYLO_RI), 0);
    A0 = ADDRESS;
    CHECK_EQ(RUN(kernel, "swl $0, 1($a0); swr $0, 1($a0); cache 0x15, 0($a0); synci 0($a0)"), FINISHED);
}

TLB_CASE(tlbr_and_tlbp_find_what_was_written)
{
    SET(CP0_PAGEMASK, 0x6000);
    map(9, ADDRESS | 7, LO(0x8000, WRITABLE | ENTRYLO_G), LO(0xc000, VALID));
    map(10, ENTRYHI_EHINV | 2 * ADDRESS, LO(0, VALID), 0);
    SET(CP0_PAGEMASK, 0);
    CHECK_EQ(probe((ADDRESS + 0x6000) | 7), 9);
    CHECK_EQ(probe(ADDRESS | 8), INDEX_P);
    CHECK_EQ(probe(2 * ADDRESS), INDEX_P);
    SET(CP0_INDEX, 9);
    RUN(kernel, "tlbr");
    CHECK_EQ(GET(CP0_ENTRYHI), ADDRESS | 7);
    CHECK_EQ(GET(CP0_ENTRYLO0), LO(0x8000, WRITABLE));
    CHECK_EQ(GET(CP0_ENTRYLO1), LO(0xc000, VALID));
    CHECK_EQ(GET(CP0_PAGEMASK), 0x6000);
    SET(CP0_INDEX, 10);
    RUN(kernel, "tlbr");
    CHECK_EQ(GET(CP0_ENTRYHI), ENTRYHI_EHINV);
    CHECK_EQ(GET(CP0_ENTRYLO0) | GET(CP0_ENTRYLO1) | GET(CP0_PAGEMASK), 0);
}

TLB_CASE(tlbwr_uses_every_entry_above_wired_and_none_below)
{
    const uint32_t last = FIELD(GET(CP0_CONFIG1), CONFIG1_MMUSIZE), wired = last - 3;
    uint32_t used = 0;

    SET(CP0_WIRED, wired);
    for (uint32_t i = 0; i < 64; i++) {
        const uint32_t random = GET(CP0_RANDOM);
        CHECK(random >= wired && random <= last);
        SET(CP0_ENTRYHI, ADDRESS + i * 2 * PAGE_SIZE);
        RUN(kernel, "tlbwr");
        const uint32_t index = probe(ADDRESS + i * 2 * PAGE_SIZE);
        CHECK(index >= wired && index <= last);
        used |= BIT((index - wired) % 32);
    }
    CHECK_EQ(used, 0xf);
}

TLB_CASE(no_translation_outlives_its_entry)
{
    const uint32_t changes[] = {CODE("tlbwi"), CODE("tlbwr"), CODE("tlbinv"), CODE("tlbinvf")};
    const uint32_t last = FIELD(GET(CP0_CONFIG1), CONFIG1_MMUSIZE);

    SET(CP0_WIRED, last);
    pages[0][2] = word_at(CODE("jr $ra"));
    EACH (change, changes) {
        map(last, ADDRESS, LO(PAGE(0), WRITABLE), 0);
        A0 = ADDRESS;
        A1 = ADDRESS + 8;
        CHECK_EQ(RUN(kernel, "lw $v0, 0($a0); sw $v0, 0($a0); jalr $a1; nop"), FINISHED);
        SET(CP0_ENTRYHI, 2 * ADDRESS);
        CHECK_EQ(run(kernel, *change), FINISHED);
        CHECK_EQ(RUN(kernel, "lw $v0, 0($a0)"), OWN(EXC_TLBL));
        CHECK_EQ(RUN(kernel, "sw $v0, 0($a0)"), OWN(EXC_TLBS));
        CHECK_EQ(RUN(kernel, "jalr $a1; nop"), OWN(EXC_TLBL));
    }
}

TLB_CASE(taking_away_dirty_acts_at_once)
{
    map(FREE_ENTRY, ADDRESS, LO(PAGE(0), WRITABLE), 0);
    CHECK_EQ(store(ADDRESS), FINISHED);
    map(FREE_ENTRY, ADDRESS, LO(PAGE(0), VALID), 0);
    CHECK_EQ(store(ADDRESS), OWN(EXC_MOD));
}

TLB_CASE(of_two_entries_that_match_the_lower_wins)
{
    map(FREE_ENTRY + 1, ADDRESS, LO(PAGE(0), VALID), 0);
    CHECK_EQ(load(ADDRESS), MARK(0));
    map(FREE_ENTRY, ADDRESS, LO(PAGE(1), VALID), 0);
    CHECK_EQ(load(ADDRESS), MARK(1));
    map(FREE_ENTRY, ENTRYHI_EHINV, 0, 0);
    CHECK_EQ(load(ADDRESS), MARK(0));
}

/* Last, as so many turns make the soft TLB keep a kernel's pages in another way. */
TLB_CASE(a_kernel_sees_the_pages_of_each_asid_however_often_it_changes)
{
    change_asid_in_kernel(1200);
}
