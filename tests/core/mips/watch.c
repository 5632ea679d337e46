/* Watch registers, of which the processor has four pairs, and how root aims them at a guest or lends them to it. */
#include "harness.h"

#define WATCHLO3 $18, 3
#define WATCHHI3 $19, 3

#define I        BIT(2)
#define R        BIT(1)
#define W        BIT(0)
#define IRW      (I | R | W)
#define MORE     BIT(31)
#define GLOBAL   BIT(30)
#define WM(mode) ((mode) << 28)
#define ASID(n)  ((n) << 16)

#define GVA 0x00400000u
#define GPA 0x00800000u

static void watch(uint32_t watchlo, uint32_t watchhi)
{
    mtc0(CP0_WATCHHI, watchhi | IRW);
    mtc0(CP0_WATCHLO, watchlo);
}

static uint32_t load(enum mode mode, uint32_t address)
{
    A0 = address;
    return RUN(mode, "lb $v0, 0($a0)");
}

CASE(the_registers)
{
    CHECK(mfc0(CP0_CONFIG1) & mfgc0(CP0_CONFIG1) & CONFIG1_WR);
    CHECK_EQ(mfc0(CP0_WATCHHI), MORE);
    mtc0(WATCHHI3, ~0u);
    CHECK_EQ(mfc0(WATCHHI3), GLOBAL | WM(3) | ASID(0xff) | 0xff8);
    CHECK_EQ(mfgc0(WATCHHI3), GLOBAL | ASID(0xff) | 0xff8);
    mtgc0(WATCHHI3, 0);
    CHECK_EQ(mfc0(WATCHHI3), WM(3));
    mtgc0(WATCHLO3, 0x1230);
    CHECK_EQ(mfc0(WATCHLO3), 0x1230);
}

CASE(each_kind_of_access_has_its_bit_even_on_a_page_in_use)
{
    const struct {
        uint32_t code, kind;
    } accesses[] = {{CODE("lw $v0, 4($a0)"), R}, {CODE("lwl $v0, 5($a0)"), R}, {CODE("ll $v0, 4($a0)"), R},
                    {CODE("sw $0, 4($a0)"), W},  {CODE("swr $0, 5($a0)"), W},  {CODE("jalr $a0; nop"), I},
                    {CODE("pref 0, 0($a0)"), 0}, {CODE("synci 0($a0)"), 0}};
    pages[0][2] = word_at(CODE("jr $ra"));
    A0 = PAGE(0) + 8;
    EACH (access, accesses) {
        for (uint32_t kind = W; kind <= I; kind <<= 1) {
            watch(0, 0);
            CHECK_EQ(run(ROOT_USER, access->code), FINISHED);
            watch(A0 | kind, GLOBAL);
            CHECK_EQ(run(ROOT_USER, access->code), kind == access->kind ? IN_ROOT(EXC_WATCH) : FINISHED);
            CHECK_EQ(mfc0(CP0_WATCHHI) & IRW, kind & access->kind);
            if (kind == access->kind)
                CHECK(trap.epc == (kind == I ? A0 : start) && trap.badinstr != word_at(start));
        }
    }
}

CASE(a_neighbours_access_does_not_open_the_page)
{
    watch((PAGE(0) + 8) | W, GLOBAL);
    A0 = PAGE(0);
    CHECK_EQ(RUN(ROOT_USER, "sw $a0, 4($a0); sw $a0, 16($a0); sw $a0, 8($a0)"), IN_ROOT(EXC_WATCH));
    CHECK(pages[0][1] == A0 && pages[0][4] == A0 && pages[0][2] == 0);

    const uint32_t code = CODE(".balign 8; li $v0, 1; li $v0, 2; li $v0, 3; li $v0, 4; li $v0, 5");
    const uint32_t third = ((code + 7) & ~7u) + 8;
    CHECK_EQ(run(ROOT_KERNEL, code), FINISHED);
    watch(third | I, GLOBAL);
    CHECK_EQ(run(ROOT_KERNEL, code), IN_ROOT(EXC_WATCH));
    CHECK_EQ(V0, 2);
}

CASE(a_vector_store_is_stopped_before_any_of_it_is_done)
{
    root_set(CP0_CONFIG5, CONFIG5_MSAEN);
    watch((PAGE(0) + 8) | W, GLOBAL);
    A0 = PAGE(0);
    CHECK_EQ(RUN(ROOT_USER, ".word 0x78002024"), IN_ROOT(EXC_WATCH)); /* st.b w0, 0(a0) */
    CHECK_EQ(pages[0][0], MARK(0));
}

CASE(the_mask_and_the_asid)
{
    watch((PAGE(0) + 0x40) | R, ASID(5) | 0x18);
    mtc0(CP0_ENTRYHI, 5);
    CHECK_EQ(load(ROOT_USER, PAGE(0) + 0x3f), FINISHED);
    CHECK_EQ(load(ROOT_USER, PAGE(0) + 0x5f), IN_ROOT(EXC_WATCH));
    CHECK_EQ(load(ROOT_USER, PAGE(0) + 0x60), FINISHED);
    mtc0(CP0_ENTRYHI, 6);
    CHECK_EQ(load(ROOT_USER, PAGE(0) + 0x40), FINISHED);
}

CASE(wm_chooses_whose_addresses_are_watched)
{
    map_root(FREE_ENTRY, 0, GVA, LO(PAGE(0), VALID), 0);
    map_root(FREE_ENTRY + 1, 0, GPA, LO(PAGE(0), VALID), 0);
    map_root(FREE_ENTRY + 2, 1, GPA, LO(PAGE(0), VALID), 0);
    map_guest(FREE_ENTRY, 1, GVA, LO(GPA, VALID), 0);
    for (uint32_t wm = 0; wm < 4; wm++) {
        note("WM", wm);
        watch(GVA | R, WM(wm));
        CHECK_EQ(load(ROOT_USER, GVA), wm == 0 ? IN_ROOT(EXC_WATCH) : FINISHED);
        CHECK_EQ(load(GUEST_USER, GVA), wm == 2 ? IN_GUEST(EXC_WATCH) : FINISHED);
        watch(GPA | R, WM(wm) | ASID(9));
        CHECK_EQ(load(ROOT_USER, GPA), FINISHED);
        CHECK_EQ(load(GUEST_USER, GVA), wm == 1 ? IN_ROOT(EXC_WATCH) : FINISHED);
    }
}

CASE(a_lent_pair_needs_the_guests_asid_and_its_wr_bit)
{
    watch(PAGE(0) | R, WM(2) | ASID(5));
    mtc0(CP0_ENTRYHI, 5);
    CHECK_EQ(load(GUEST_USER, PAGE(0)), FINISHED);
    mtc0(CP0_ENTRYHI, 0);
    mtgc0(CP0_ENTRYHI, 5);
    CHECK_EQ(load(GUEST_USER, PAGE(0)), IN_GUEST(EXC_WATCH));
    guest_clear(CP0_CONFIG1, CONFIG1_WR);
    CHECK_EQ(load(GUEST_USER, PAGE(0)), FINISHED);
}

CASE(a_watch_comes_before_faults)
{
    watch(GVA | R, WM(2));
    A0 = GVA + 1;
    CHECK_EQ(RUN(GUEST_USER, "lw $v0, 0($a0)"), IN_GUEST(EXC_WATCH));
    watch(GPA | R, WM(1));
    CHECK_EQ(load(GUEST_KERNEL, KSEG0 + GPA), IN_ROOT(EXC_WATCH));
    CHECK_EQ(load(GUEST_KERNEL, GPA), IN_GUEST(EXC_TLBL));
}

CASE(a_match_under_exl_is_deferred_until_exl_clears)
{
    for (enum mode mode = ROOT_KERNEL; mode <= GUEST_KERNEL; mode += GUEST_KERNEL) {
        reset_state();
        watch(PAGE(0) | W, GLOBAL | (mode == ROOT_KERNEL ? WM(0) : WM(2)));
        A0 = PAGE(0);
        A1 = STATUS_EXL;
        CHECK_EQ(RUN(mode, "mtc0 $a1, $12; sw $a0, 0($a0); mfc0 $v0, $13; mtc0 $0, $12; nop"), IN_OWN(mode, EXC_WATCH));
        CHECK_EQ(pages[0][0], A0);
        CHECK(V0 & trap.cause & CAUSE_WP);
        CHECK_EQ(trap.epc, start + 16);
    }
    CHECK_EQ(RUN(ROOT_KERNEL, "nop"), FINISHED);
    CHECK_EQ(RUN(GUEST_KERNEL, "nop"), IN_GUEST(EXC_WATCH));
    enter_guest(CODE("mtc0 $0, $13"));
    CHECK_EQ(RUN(GUEST_KERNEL, "nop"), FINISHED);
    watch(0, 0);
}

CASE(roots_deferred_watch_comes_before_the_guests_interrupt)
{
    watch((uint32_t)pages[0] | W, GLOBAL);
    pages[0][0] = 1;
    guest_set(CP0_CAUSE, BIT(8));
    guest_set(CP0_STATUS, BIT(8) | STATUS_IE);
    CHECK_EQ(RUN(GUEST_KERNEL, "nop"), IN_ROOT(EXC_WATCH));
    CHECK_EQ(trap.epc, start);
    root_clear(CP0_CAUSE, CAUSE_WP);
    CHECK_EQ(RUN(GUEST_KERNEL, "nop"), IN_GUEST(EXC_INT));
}

CASE(a_guests_fetch_is_watched_by_either_address)
{
    const uint32_t code = CODE("nop");
    CHECK_EQ(run(GUEST_KERNEL, code), FINISHED);
    watch((code & ~IRW) | I, WM(2));
    CHECK_EQ(run(GUEST_KERNEL, code), IN_GUEST(EXC_WATCH));
    watch((code & KSEG_MASK & ~IRW) | I, WM(1));
    CHECK_EQ(run(GUEST_KERNEL, code), IN_ROOT(EXC_WATCH));
    CHECK_EQ(trap.epc, code);
}

CASE(roots_interrupt_comes_before_the_guests_deferred_watch)
{
    guest_set(CP0_CAUSE, CAUSE_WP);
    root_set(CP0_CAUSE, BIT(8) | CAUSE_WP);
    CHECK_EQ(mfc0(CP0_CAUSE) & CAUSE_WP, 0);
    root_set(CP0_STATUS, BIT(8) | STATUS_IE);
    CHECK_EQ(RUN(GUEST_KERNEL, "nop"), IN_ROOT(EXC_INT));
    CHECK_EQ(trap.epc, start);
}

CASE(a_guest_reaches_only_what_it_has_been_lent)
{
    const uint32_t moves[] = {CODE("mfc0 $v0, $19"), CODE("mtc0 $0, $19"), CODE("mfc0 $v0, $18"), CODE("mtc0 $0, $18")};
    for (uint32_t wm = 0; wm < 3; wm++) {
        for (uint32_t wr = 0; wr < 2; wr++) {
            guest_field(CP0_CONFIG1, CONFIG1_WR, wr);
            watch(0, WM(wm));
            EACH (move, moves)
                CHECK_EQ(run(GUEST_KERNEL, *move), wr && wm == 2 ? FINISHED : EXIT(GEXC_GPSI));
            CHECK_EQ(mfc0(CP0_WATCHHI), MORE | WM(wm));
        }
    }
    run(GUEST_KERNEL, moves[0]);
    CHECK_EQ(V0, MORE);
    A0 = PAGE(0);
    A1 = PAGE(0) | R;
    CHECK_EQ(RUN(GUEST_KERNEL, "lw $v0, 0($a0); mtc0 $a1, $18; lw $v0, 0($a0)"), IN_GUEST(EXC_WATCH));
}
