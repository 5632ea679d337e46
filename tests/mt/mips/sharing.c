/* A shared TLB and TCs lent as shadow sets, on two VPEs of two TCs each. */
#include "threads.h"

#define MAPPED     0x00400000u
#define NONE_LENT  0x3feffbfeu
#define SRS1       BITS(9, 0)
#define SHARING_ON (MVPCONTROL_EVP | MVPCONTROL_VPC | MVPCONTROL_STLB)

static void watch_mapped_word(void)
{
    for (;;)
        seen[0] = *(volatile uint32_t *)MAPPED;
}

static void map_page(uint32_t page)
{
    map_root(FREE_ENTRY, 0, MAPPED, LO(PAGE(page), WRITABLE), 0);
}

CASE(stlb_needs_vpc_and_gives_the_vpes_one_tlb)
{
    begin_threaded();
    CHECK(mfc0(CP0_MVPCONF0) & MVPCONF0_TLBS);
    map_page(0);
    root_set(CP0_MVPCONTROL, MVPCONTROL_STLB);
    CHECK_EQ(mfc0(CP0_MVPCONTROL), MVPCONTROL_EVP);
    start_vpe(1, watch_mapped_word, 0);
    AWAIT(caught.code == EXC_TLBL);

    root_set(CP0_MVPCONTROL, MVPCONTROL_VPC);
    mtc0(CP0_MVPCONTROL, SHARING_ON);
    AWAIT(seen[0] == MARK(0));
    map_page(1);
    AWAIT(seen[0] == MARK(1));

    root_clear(CP0_MVPCONTROL, MVPCONTROL_STLB);
    map_page(2);
    idle(A_WHILE);
    CHECK_EQ(seen[0], MARK(1));
}

CASE(srsconf0_lends_a_tc_as_a_shadow_set)
{
    begin_threaded();
    start_tc(2, tick);
    mtc0(CP0_SRSCONF0, 2);
    CHECK_EQ(mfc0(CP0_SRSCONF0), NONE_LENT);
    root_set(CP0_MVPCONTROL, MVPCONTROL_VPC);
    mtc0(CP0_SRSCONF0, (NONE_LENT & ~SRS1) | 1);
    CHECK_EQ(mfc0(CP0_SRSCONF0), NONE_LENT);

    mtc0(CP0_SRSCONF0, (NONE_LENT & ~SRS1) | 2);
    CHECK_EQ(mfc0(CP0_SRSCONF0), (NONE_LENT & ~SRS1) | 2);
    CHECK(!is_ticking(2));
    root_field(CP0_SRSCTL, SRSCTL_PSS, 1);
    mttr(0x55, 9, 1, 0, 0);
    CHECK_EQ(CP0_READ("rdpgpr %0, $9"), 0x55);

    mtc0(CP0_SRSCONF0, NONE_LENT);
    CHECK(is_ticking(2));
}
