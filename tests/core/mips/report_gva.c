/* A processor that gives root the guest's virtual address for every TLB fault but a refill. */
#include "harness.h"

#define GVA 0x00400000u
#define GPA 0x00800000u

static void check_fault(uint32_t exc_code, uint32_t gexc_code, uint32_t address)
{
    A0 = GVA + 4;
    CHECK_EQ(RUN(GUEST_USER, "sw $0, 0($a0)"), IN_ROOT(exc_code));
    CHECK_EQ(FIELD(mfc0(CP0_GUESTCTL0), GUESTCTL0_GEXCCODE), gexc_code);
    CHECK_EQ(trap.badvaddr, address + 4);
}

CASE(only_a_refill_gives_the_gpa)
{
    map_guest(FREE_ENTRY, 1, GVA, LO(GPA, WRITABLE), 0);
    check_fault(EXC_TLBS, GEXC_GPA, GPA);
    map_root(FREE_ENTRY, 1, GPA, 0, 0);
    check_fault(EXC_TLBS, GEXC_GVA, GVA);
    map_root(FREE_ENTRY, 1, GPA, LO(PAGE(0), VALID), 0);
    check_fault(EXC_MOD, GEXC_GVA, GVA);
}
