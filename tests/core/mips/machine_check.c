/* A processor that refuses to write a TLB entry that overlaps another. */
#include "harness.h"

#define ADDRESS 0x00400000u

/* Root's TLBWI of a second entry, beside one for ADDRESS with ASID 1 and GuestID 0. */
static uint32_t write_second(uint32_t index, uint32_t rid, uint32_t entryhi, uint32_t pagemask, uint32_t global)
{
    reset_state();
    map_root(FREE_ENTRY, 0, ADDRESS | 1, VALID, VALID);
    root_field(CP0_GUESTCTL1, GUESTCTL1_RID, rid);
    mtc0(CP0_INDEX, index);
    mtc0(CP0_ENTRYHI, entryhi);
    mtc0(CP0_PAGEMASK, pagemask);
    mtc0(CP0_ENTRYLO0, VALID | global);
    mtc0(CP0_ENTRYLO1, VALID | global);
    return RUN(ROOT_KERNEL, "tlbwi");
}

CASE(an_overlap_sets_ts)
{
    CHECK_EQ(write_second(9, 0, ADDRESS | 1, 0, 0), IN_ROOT(EXC_MCHECK));
    CHECK(trap.status & STATUS_TS);
    CHECK_EQ(trap.offset, VECTOR_GENERAL);
    CHECK(trap.badinstr != word_at(start));
    CHECK_EQ(write_second(9, 0, ADDRESS | 2, 0, ENTRYLO_G), IN_ROOT(EXC_MCHECK));
    CHECK_EQ(write_second(9, 0, (ADDRESS + 0x6000) | 1, 0x6000, 0), IN_ROOT(EXC_MCHECK));
}

CASE(what_is_no_overlap)
{
    CHECK_EQ(write_second(FREE_ENTRY, 0, ADDRESS | 1, 0, 0), FINISHED);
    CHECK_EQ(write_second(9, 0, ADDRESS | 2, 0, 0), FINISHED);
    CHECK_EQ(write_second(9, 0, (ADDRESS + 0x2000) | 1, 0, 0), FINISHED);
    CHECK_EQ(write_second(9, 1, ADDRESS | 1, 0, ENTRYLO_G), FINISHED);
    CHECK_EQ(write_second(9, 0, ADDRESS | ENTRYHI_EHINV | 1, 0, 0), FINISHED);
    CHECK_EQ(trap.status & STATUS_TS, 0);
}

static void prepare_guest_duplicate(void)
{
    map_guest(FREE_ENTRY, 1, ADDRESS, VALID, VALID);
    mtgc0(CP0_INDEX, 9);
    mtgc0(CP0_ENTRYHI, ADDRESS);
}

CASE(a_guests_machine_check_is_reported_to_root_without_mc)
{
    prepare_guest_duplicate();
    CHECK_EQ(RUN(GUEST_KERNEL, "tlbwi"), EXIT(GEXC_GHFC));
    CHECK_EQ(trap.status & STATUS_TS, 0);
    CHECK_EQ(mfgc0(CP0_STATUS), STATUS_TS | STATUS_EXL);
    CHECK_EQ(resume_at(trap.epc), IN_GUEST(EXC_MCHECK));
}

CASE(with_fcd_a_guests_machine_check_stays_in_the_guest)
{
    prepare_guest_duplicate();
    mtc0(CP0_GUESTCTL0EXT, GUESTCTL0EXT_FCD);
    CHECK_EQ(RUN(GUEST_KERNEL, "tlbwr"), IN_GUEST(EXC_MCHECK));
    CHECK(trap.status & STATUS_TS);
}

CASE(roots_write_to_the_guest_tlb_is_roots_machine_check)
{
    prepare_guest_duplicate();
    root_field(CP0_GUESTCTL1, GUESTCTL1_RID, 1);
    CHECK_EQ(RUN(ROOT_KERNEL, "tlbgwi"), IN_ROOT(EXC_MCHECK));
    CHECK_EQ(mfgc0(CP0_STATUS), 0);
}
