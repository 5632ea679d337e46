/* A processor with a fixed mapping, whose root TLB only checks what guests do. */
#include "harness.h"

#define GPA      0x00800000u
#define USEG_MAP 0x40000000u

CASE(there_is_no_guest_tlb)
{
    const uint32_t codes[] = {CODE("tlbgr"), CODE("tlbgwi"),  CODE("tlbgwr"),
                              CODE("tlbgp"), CODE("tlbginv"), CODE("tlbginvf")};
    CHECK_EQ(FIELD(mfgc0(CP0_CONFIG), CONFIG_MT), MMU_FIXED);
    EACH (code, codes)
        CHECK_EQ(run(ROOT_KERNEL, *code), IN_ROOT(EXC_RI));
    CHECK_EQ(RUN(GUEST_KERNEL, "tlbwi"), IN_GUEST(EXC_RI));
}

CASE(the_fixed_mapping_gives_the_gpa)
{
    static const struct {
        uint32_t status, address, gpa;
    } rows[] = {{0, GPA, USEG_MAP + GPA}, {STATUS_ERL, GPA, GPA}, {0, KSEG0 + GPA, GPA},
                {0, KSEG1 + GPA, GPA},    {0, KSEG2, KSEG2},      {0, 0xfffffffc, 0xfffffffc}};
    EACH (row, rows) {
        mtgc0(CP0_STATUS, row->status);
        A0 = row->address;
        CHECK_EQ(RUN(GUEST_KERNEL, "lw $v0, 0($a0)"), IN_ROOT(EXC_TLBL));
        CHECK_EQ(trap.offset, VECTOR_REFILL);
        CHECK_EQ(trap.badvaddr, row->gpa);
    }
}

CASE(an_entry_does_not_translate)
{
    *(volatile uint32_t *)(KSEG0 + GPA) = 0x1234;
    map_root(FREE_ENTRY, 1, GPA, LO(PAGE(0), WRITABLE), 0);
    A0 = KSEG0 + GPA;
    CHECK_EQ(RUN(GUEST_KERNEL, "lw $v0, 0($a0)"), FINISHED);
    CHECK_EQ(V0, 0x1234);
    instruction(tlbr);
    CHECK_EQ(mfc0(CP0_ENTRYLO0), ENTRYLO_D | ENTRYLO_V | ENTRYLO_G);
    mtc0(CP0_GUESTCTL1, 2);
    CHECK_EQ(RUN(GUEST_KERNEL, "lw $v0, 0($a0)"), IN_ROOT(EXC_TLBL));
}

CASE(an_entry_protects_against_guests_and_not_against_root)
{
    const uint32_t load = CODE("lw $v0, 0($a0)"), store = CODE("sb $v0, 0($a0)"), fetch = CODE("jalr $a0; nop");
    const struct {
        uint32_t code, flags, iec, exc_code;
    } rows[] = {
        {load, ENTRYLO_D, 0, EXC_TLBL},
        {store, VALID, 0, EXC_MOD},
        {load, WRITABLE | ENTRYLO_RI, 0, EXC_TLBL},
        {fetch, WRITABLE | ENTRYLO_XI, 0, EXC_TLBL},
        {load, WRITABLE | ENTRYLO_RI, PAGEGRAIN_IEC, EXC_TLBRI},
        {fetch, WRITABLE | ENTRYLO_XI, PAGEGRAIN_IEC, EXC_TLBXI},
    };
    A0 = KSEG0 + GPA;
    *(volatile uint32_t *)A0 = V0 = word_at(CODE("jr $ra"));
    EACH (row, rows) {
        mtc0(CP0_PAGEGRAIN, PAGEGRAIN_RIE | PAGEGRAIN_XIE | row->iec);
        map_root(FREE_ENTRY, 1, GPA, WRITABLE, 0);
        CHECK_EQ(run(GUEST_KERNEL, row->code), FINISHED);
        map_root(FREE_ENTRY, 1, GPA, row->flags, 0);
        CHECK_EQ(run(GUEST_KERNEL, row->code), IN_ROOT(row->exc_code));
        CHECK_EQ(trap.offset, VECTOR_GENERAL);
        CHECK_EQ(trap.badvaddr, GPA);
        CHECK_EQ(run(ROOT_KERNEL, row->code), FINISHED);
    }
}

CASE(roots_useg_is_mapped_with_no_check)
{
    map_root(FREE_ENTRY, 1, USEG_MAP + GPA, WRITABLE, 0);
    A0 = GPA;
    CHECK_EQ(RUN(GUEST_KERNEL, "sw $a0, 0($a0)"), FINISHED);
    CHECK_EQ(RUN(ROOT_KERNEL, "lw $v0, 0($a0)"), FINISHED);
    CHECK_EQ(V0, GPA);
}
