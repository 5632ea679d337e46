/* A processor with RAD=1: no GuestID, and root's ASID tells guests apart. */
#include "harness.h"

#define GVA 0x00400000u
#define GPA 0x00800000u

static uint32_t load(enum mode mode, uint32_t address)
{
    A0 = address;
    return RUN(mode, "lw $v0, 0($a0)") == FINISHED ? V0 : trap.outcome;
}

CASE(rad_is_fixed_and_guestctl1_is_absent)
{
    mtc0(CP0_GUESTCTL0, OPEN_GUEST | GUESTCTL0_G1 | GUESTCTL0_DRG);
    CHECK_EQ(mfc0(CP0_GUESTCTL0) & (GUESTCTL0_RAD | GUESTCTL0_G1 | GUESTCTL0_DRG), GUESTCTL0_RAD);
    mtc0(CP0_GUESTCTL1, ~0u);
    CHECK_EQ(mfc0(CP0_GUESTCTL1), 0);
}

CASE(the_second_step_compares_roots_asid)
{
    map_guest(FREE_ENTRY, 0, GVA | 9, LO(GPA, VALID), 0);
    map_root(FREE_ENTRY, 0, GPA | 1, LO(PAGE(0), VALID), 0);
    map_root(FREE_ENTRY + 1, 0, GPA | 2, LO(PAGE(1), VALID), 0);
    mtgc0(CP0_ENTRYHI, 9);
    for (uint32_t i = 0; i < 6; i++) {
        const uint32_t asid = 1 + i % 3;
        mtc0(CP0_ENTRYHI, asid);
        CHECK_EQ(load(GUEST_USER, GVA), asid == 3 ? IN_ROOT(EXC_TLBL) : MARK(asid - 1));
        CHECK_EQ(mfc0(CP0_ENTRYHI) & ENTRYHI_ASID, asid);
    }
    CHECK_EQ(trap.badvaddr, GPA);
}

CASE(a_global_entry_serves_root_and_every_guest)
{
    map_root(FREE_ENTRY, 0, GPA | 1, LO(PAGE(0), VALID | ENTRYLO_G), ENTRYLO_G);
    mtc0(CP0_ENTRYHI, 2);
    CHECK_EQ(load(GUEST_KERNEL, KSEG0 + GPA), MARK(0));
    CHECK_EQ(load(ROOT_USER, GPA), MARK(0));
}

CASE(the_guest_tlb_must_be_emptied_between_guests)
{
    map_guest(FREE_ENTRY, 0, GVA, LO(PAGE(0), VALID), 0);
    mtc0(CP0_ENTRYHI, 2);
    CHECK_EQ(load(GUEST_KERNEL, GVA), MARK(0));
    instruction(tlbginvf);
    CHECK_EQ(load(GUEST_KERNEL, GVA), IN_GUEST(EXC_TLBL));
}
