/* Loads and stores, LL and SC on one VPE, and code that changes. */
#include "harness.h"

#define LI_V0(value) (0x24020000u | (value))
#define JR_RA        0x03e00008u
#define NOP          0u

CASE(loads_extend_and_stores_truncate)
{
    const struct {
        uint32_t code, v0, memory;
    } rows[] = {
        {CODE("lb $v0, -4($a0)"), 0xffffff81, 0x84037281},  {CODE("lb $v0, -3($a0)"), 0x72, 0x84037281},
        {CODE("lbu $v0, -1($a0)"), 0x84, 0x84037281},       {CODE("lh $v0, -4($a0)"), 0x7281, 0x84037281},
        {CODE("lh $v0, -2($a0)"), 0xffff8403, 0x84037281},  {CODE("lhu $v0, -2($a0)"), 0x8403, 0x84037281},
        {CODE("lw $v0, -4($a0)"), 0x84037281, 0x84037281},  {CODE("sb $v0, -3($a0)"), 0xaabbccdd, 0x8403dd81},
        {CODE("sh $v0, -2($a0)"), 0xaabbccdd, 0xccdd7281},  {CODE("sw $v0, -4($a0)"), 0xaabbccdd, 0xaabbccdd},
        {CODE("lwl $v0, -4($a0)"), 0x81bbccdd, 0x84037281}, {CODE("lwl $v0, -3($a0)"), 0x7281ccdd, 0x84037281},
        {CODE("lwl $v0, -2($a0)"), 0x037281dd, 0x84037281}, {CODE("lwl $v0, -1($a0)"), 0x84037281, 0x84037281},
        {CODE("lwr $v0, -4($a0)"), 0x84037281, 0x84037281}, {CODE("lwr $v0, -3($a0)"), 0xaa840372, 0x84037281},
        {CODE("lwr $v0, -2($a0)"), 0xaabb8403, 0x84037281}, {CODE("lwr $v0, -1($a0)"), 0xaabbcc84, 0x84037281},
        {CODE("swl $v0, -4($a0)"), 0xaabbccdd, 0x840372aa}, {CODE("swl $v0, -3($a0)"), 0xaabbccdd, 0x8403aabb},
        {CODE("swl $v0, -2($a0)"), 0xaabbccdd, 0x84aabbcc}, {CODE("swl $v0, -1($a0)"), 0xaabbccdd, 0xaabbccdd},
        {CODE("swr $v0, -4($a0)"), 0xaabbccdd, 0xaabbccdd}, {CODE("swr $v0, -3($a0)"), 0xaabbccdd, 0xbbccdd81},
        {CODE("swr $v0, -2($a0)"), 0xaabbccdd, 0xccdd7281}, {CODE("swr $v0, -1($a0)"), 0xaabbccdd, 0xdd037281},
    };
    for (enum mode mode = ROOT_KERNEL; mode <= GUEST_USER; mode++) {
        EACH (row, rows) {
            pages[0][1] = 0x84037281;
            A0 = PAGE(0) + 8;
            V0 = 0xaabbccdd;
            CHECK_EQ(run(mode, row->code), FINISHED);
            CHECK_EQ(V0, row->v0);
            CHECK_EQ(pages[0][1], row->memory);
            CHECK(pages[0][0] == MARK(0) && pages[0][2] == 0);
        }
    }
}

CASE(a_fault_names_the_exact_byte)
{
    const struct {
        uint32_t code, exc_code;
    } rows[] = {
        {CODE("lh $v0, 0($a0)"), EXC_ADEL},     {CODE("ll $v0, 0($a0)"), EXC_ADEL},
        {CODE("sw $v0, 0($a0)"), EXC_ADES},     {CODE("sc $v0, 0($a0)"), EXC_ADES},
        {CODE("lb $v0, 0($a0)"), EXC_TLBL},     {CODE("lwl $v0, 0($a0)"), EXC_TLBL},
        {CODE("lwr $v0, 0($a0)"), EXC_TLBL},    {CODE("swl $v0, 0($a0)"), EXC_TLBS},
        {CODE("swr $v0, 0($a0)"), EXC_TLBS},    {CODE("synci 0($a0)"), EXC_TLBL},
        {CODE("cache 0x15, 0($a0)"), EXC_TLBL},
    };
    EACH (row, rows) {
        A0 = 0x00400003;
        CHECK_EQ(run(ROOT_KERNEL, row->code), IN_ROOT(row->exc_code));
        CHECK_EQ(trap.badvaddr, A0);
    }
    CHECK_EQ(RUN(ROOT_USER, "pref 0, 0($a0); pref 1, -4($0); sync"), FINISHED);
}

CASE(sc_needs_a_live_link)
{
    const struct {
        uint32_t code;
        bool stores;
    } rows[] = {
        {CODE("sc $v0, 0($a0)"), false},
        {CODE("ll $v1, 0($a0); sc $v0, 0($a0)"), true},
        {CODE("ll $v1, 0($a0); lw $v1, 0($a0); sw $0, 64($a0); sc $v0, 0($a0)"), true},
        {CODE("ll $v1, 0($a0); sc $v1, 0($a0); sc $v0, 0($a0)"), false},
        {CODE("ll $v1, 0($a0); mtc0 $a1, $14; eret"), false},
        {CODE("ll $v1, 0($a0); mtc0 $a1, $14; eretnc"), true},
    };
    for (enum mode mode = ROOT_KERNEL; mode <= GUEST_KERNEL; mode += GUEST_KERNEL) {
        EACH (row, rows) {
            pages[0][0] = 1;
            A0 = (uint32_t)pages[0];
            A1 = CODE("sc $v0, 0($a0)");
            V0 = 7;
            CHECK_EQ(run(mode, row->code), FINISHED);
            CHECK_EQ(V0, row->stores);
            CHECK_EQ(pages[0][0], row->stores ? 7 : 1);
        }
    }
}

CASE(sc_faults_even_without_a_link)
{
    map_root(FREE_ENTRY, 0, 0x00400000, LO(PAGE(0), VALID), 0);
    A0 = 0x00400000;
    V0 = 7;
    CHECK_EQ(RUN(ROOT_KERNEL, "sc $v0, 0($a0)"), IN_ROOT(EXC_MOD));
    CHECK_EQ(V0, 7);
}

CASE(lladdr_shows_the_link_and_can_only_break_it)
{
    A0 = (uint32_t)pages[0];
    RUN(ROOT_KERNEL, "ll $v0, 0($a0); mfc0 $v1, $17; mtc0 $0, $17; mfc0 $a1, $17; sc $v0, 0($a0)");
    CHECK_EQ(V1 & 1, 1);
    CHECK_EQ(A1 & 1, 0);
    CHECK_EQ(V0, 0);
    mtc0(CP0_LLADDR, 1);
    CHECK_EQ(mfc0(CP0_LLADDR) & 1, 0);
}

static uint32_t call(uint32_t address)
{
    A0 = address;
    CHECK_EQ(RUN(ROOT_KERNEL, "synci 0($a0); sync; jalr.hb $a0; nop"), FINISHED);
    return V0;
}

CASE(changed_code_runs_as_changed)
{
    pages[0][0] = JR_RA;
    for (uint32_t i = 0; i < 200; i++) {
        pages[0][1] = LI_V0(i);
        CHECK_EQ(call((uint32_t)pages[0]), i);
        *(volatile uint8_t *)(KSEG1 + PAGE(0) + 5) = 1;
        CHECK_EQ(call((uint32_t)pages[0]), 0x100 + i);
    }
}

CASE(code_may_change_its_own_next_instructions)
{
    pages[0][0] = word_at(CODE("sw $a1, 12($a0)"));
    pages[0][1] = word_at(CODE("synci 12($a0)"));
    pages[0][2] = JR_RA;
    for (uint32_t i = 1; i < 20; i++) {
        A1 = LI_V0(i);
        CHECK_EQ(call((uint32_t)pages[0]), i);
    }
}

CASE(a_guests_store_changes_code_that_root_has_run)
{
    pages[0][0] = JR_RA;
    pages[0][1] = LI_V0(1);
    CHECK_EQ(call((uint32_t)pages[0]), 1);
    A0 = PAGE(0);
    A1 = LI_V0(2);
    RUN(GUEST_USER, "sw $a1, 4($a0)");
    CHECK_EQ(call((uint32_t)pages[0]), 2);
}

CASE(a_slot_in_the_next_page_follows_that_pages_mapping)
{
    pages[0][1023] = JR_RA;
    for (uint32_t n = 1; n < PAGES; n++) {
        pages[n][0] = LI_V0(n);
        map_root(FREE_ENTRY, 0, 0x00400000, LO(PAGE(0), VALID), LO(PAGE(n), VALID));
        CHECK_EQ(call(0x00400ffc), n);
    }
    map_root(FREE_ENTRY, 0, 0x00400000, LO(PAGE(0), VALID), 0);
    CHECK_EQ(resume_at(0x00400ffc), IN_ROOT(EXC_TLBL));
    CHECK_EQ(trap.epc, 0x00400ffc);
    CHECK_EQ(trap.badvaddr, 0x00401000);
    CHECK(trap.cause & CAUSE_BD);
}

CASE(code_that_remaps_its_own_page_goes_on_in_the_new_one)
{
    for (uint32_t n = 0; n < 2; n++) {
        pages[n][0] = word_at(CODE("tlbwi"));
        pages[n][1] = NOP;
        pages[n][2] = JR_RA;
        pages[n][3] = LI_V0(n);
    }
    map_root(FREE_ENTRY, 0, 0x00400000, LO(PAGE(0), VALID), 0);
    mtc0(CP0_ENTRYHI, 0x00400000);
    CHECK_EQ(call(0x00400000), 0);
    mtc0(CP0_ENTRYLO0, LO(PAGE(1), VALID));
    CHECK_EQ(call(0x00400000), 1);
}
