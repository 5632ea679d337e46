/* Which of a guest's privileged instructions exit to root, under each of root's controls in turn. */
#include "harness.h"

/* A control is one step away from OPEN_GUEST. A rule is the set of controls under which something exits. */
enum control { OPEN, NO_CP0, AT1, NO_GT, NO_CG, NO_CF, MG, BG, OG, CGI, CGI_NO_CG, FCD, CONTROLS };

#define NEVER      BIT(NO_CP0)
#define ALWAYS     (BIT(CONTROLS) - 1)
#define IF(n)      (NEVER | BIT(n))
#define UNLESS_CG  (IF(NO_CG) | BIT(CGI_NO_CG))
#define UNLESS_CGI (ALWAYS & ~BIT(CGI))

static void apply(enum control control)
{
    static const struct {
        uint32_t cleared, extension;
    } controls[CONTROLS] = {
        [NO_CP0] = {GUESTCTL0_CP0, 0},
        [AT1] = {BIT(27), 0},
        [NO_GT] = {GUESTCTL0_GT, 0},
        [NO_CG] = {GUESTCTL0_CG, 0},
        [NO_CF] = {GUESTCTL0_CF, 0},
        [MG] = {0, GUESTCTL0EXT_MG},
        [BG] = {0, GUESTCTL0EXT_BG},
        [OG] = {0, GUESTCTL0EXT_OG},
        [CGI] = {0, GUESTCTL0EXT_CGI},
        [FCD] = {0, GUESTCTL0EXT_FCD},
        [CGI_NO_CG] = {GUESTCTL0_CG, GUESTCTL0EXT_CGI},
    };
    mtc0(CP0_GUESTCTL0, OPEN_GUEST & ~controls[control].cleared);
    mtc0(CP0_GUESTCTL0EXT, controls[control].extension);
}

static void check_rule(enum mode mode, uint32_t code, uint32_t rule)
{
    uint32_t exits = 0;

    note("instruction", word_at(code));
    for (enum control control = OPEN; control < CONTROLS; control++) {
        apply(control);
        if (run(mode, code) == FINISHED)
            continue;
        CHECK_EQ(trap.outcome, EXIT(GEXC_GPSI));
        CHECK_EQ(trap.epc, start);
        CHECK_EQ(trap.badinstr, word_at(code));
        exits |= BIT(control);
    }
    CHECK_EQ(exits, rule);
}

static const struct {
    uint8_t reg, selects; /* a bit for each */
    uint32_t read, write;
} registers[] = {
    {0, 0x01, IF(MG), IF(MG)},        /* Index */
    {1, 0x01, IF(MG), IF(MG)},        /* Random */
    {2, 0x01, IF(MG), IF(MG)},        /* EntryLo0 */
    {3, 0x01, IF(MG), IF(MG)},        /* EntryLo1 */
    {4, 0x03, IF(MG), IF(MG)},        /* Context, ContextConfig */
    {5, 0x01, IF(MG), IF(MG)},        /* PageMask */
    {5, 0xfe, IF(AT1), IF(AT1)},      /* PageGrain, SegCtl0-2, PWBase, PWField, PWSize */
    {6, 0x41, IF(AT1), IF(AT1)},      /* Wired, PWCtl */
    {8, 0x07, IF(BG), IF(BG)},        /* BadVAddr, BadInstr, BadInstrP */
    {9, 0x01, IF(NO_GT), ALWAYS},     /* Count */
    {10, 0x01, IF(MG), IF(MG)},       /* EntryHi */
    {11, 0x01, IF(NO_GT), IF(NO_GT)}, /* Compare */
    {12, 0x03, NEVER, NEVER},         /* Status, IntCtl */
    {12, 0x0c, ALWAYS, ALWAYS},       /* SRSCtl, SRSMap */
    {13, 0x01, NEVER, NEVER},         /* Cause */
    {14, 0x01, NEVER, NEVER},         /* EPC */
    {15, 0x02, NEVER, NEVER},         /* EBase */
    {15, 0x0d, ALWAYS, ALWAYS},       /* PRId, CDMMBase, CMGCRBase */
    {16, 0x3f, NEVER, IF(NO_CF)},     /* Config0-5 */
    {16, 0xc0, ALWAYS, ALWAYS},       /* Config6, Config7 */
    {17, 0x07, ALWAYS, ALWAYS},       /* LLAddr, MAAR, MAARI */
    {18, 0x0f, ALWAYS, ALWAYS},       /* WatchLo, while root owns them */
    {19, 0x0f, ALWAYS, ALWAYS},       /* WatchHi */
    {23, 0x01, ALWAYS, ALWAYS},       /* Debug */
    {24, 0x01, ALWAYS, ALWAYS},       /* DEPC */
    {25, 0xff, ALWAYS, ALWAYS},       /* PerfCtl and PerfCnt, while root owns them */
    {26, 0x01, ALWAYS, ALWAYS},       /* ErrCtl */
    {27, 0x01, ALWAYS, ALWAYS},       /* CacheErr */
    {28, 0x3f, ALWAYS, ALWAYS},       /* TagLo, DataLo */
    {29, 0x3f, ALWAYS, ALWAYS},       /* TagHi, DataHi */
    {30, 0x01, NEVER, NEVER},         /* ErrorEPC */
    {31, 0x01, ALWAYS, ALWAYS},       /* DESAVE */
};

CASE(every_register_number_has_its_rule)
{
    const uint32_t mfc0_v0 = word_at(CODE("mfc0 $v0, $0")), mtc0_v0 = word_at(CODE("mtc0 $v0, $0"));
    const uint32_t mfgc0_v0 = word_at(CODE("mfgc0 $v0, $0"));

    for (uint32_t number = 0; number < 32 * 8; number++) {
        const uint32_t reg = number / 8, sel = number % 8, fields = reg << 11 | sel;
        uint32_t read = IF(OG), write = IF(OG);
        EACH (row, registers) {
            if (row->reg == reg && (row->selects & BIT(sel))) {
                read = row->read;
                write = row->write;
            }
        }
        check_rule(GUEST_KERNEL, code_of(mfc0_v0 | fields), read);
        /* Writing back what is there changes no watched field. */
        run(ROOT_KERNEL, code_of(mfgc0_v0 | fields));
        check_rule(GUEST_KERNEL, code_of(mtc0_v0 | fields), write);
    }
}

CASE(privileged_instructions_have_their_rules)
{
    const struct {
        uint32_t code, rule;
    } rows[] = {
        {CODE("di"), NEVER},
        {CODE("ei"), NEVER},
        {CODE("eret"), NEVER},
        {CODE("eretnc"), NEVER},
        {CODE("mfhc0 $v0, $14"), NEVER},
        {CODE("mthc0 $0, $2"), IF(MG)},
        {CODE("wait"), ALWAYS},
        {CODE("rdpgpr $v0, $v0"), ALWAYS},
        {CODE("wrpgpr $v0, $v0"), ALWAYS},
        {CODE("tlbp"), IF(AT1)},
        {CODE("tlbr"), IF(AT1)},
        {CODE("tlbwi"), IF(AT1)},
        {CODE("tlbwr"), IF(AT1)},
        {CODE("tlbinv"), IF(AT1)},
        {CODE("tlbinvf"), IF(AT1)},
        {CODE("rdhwr $v0, $0"), NEVER},
        {CODE("rdhwr $v0, $1"), NEVER},
        {CODE("rdhwr $v0, $2"), IF(NO_GT)},
        {CODE("rdhwr $v0, $3"), NEVER},
        {CODE("rdhwr $v0, $29"), NEVER},
        {CODE("synci 0($a0)"), 0},
        {CODE("pref 0, 0($a0)"), 0},
        {CODE("lwe $v0, 0($a0)"), 0},
        {CODE("swe $v0, 0($a0)"), 0},
        {CODE("prefe 0, 0($a0)"), 0},
    };
    EACH (row, rows) {
        reset_state();
        A0 = PAGE(0);
        mtgc0(CP0_EPC, CODE(""));
        check_rule(GUEST_KERNEL, row->code, row->rule);
    }
}

CASE(cache_operations_have_their_rules)
{
    const uint32_t forms[] = {word_at(CODE("cache 0, 0($a0)")), word_at(CODE("cachee 0, 0($a0)"))};
    A0 = PAGE(0);
    EACH (form, forms) {
        for (uint32_t op = 0; op < 32; op++) {
            const uint32_t kind = op >> 2;
            check_rule(GUEST_KERNEL, code_of(*form | op << 16), kind >= 4 ? UNLESS_CG : kind ? ALWAYS : UNLESS_CGI);
        }
    }
}

CASE(a_guests_user_reads_the_cycle_counter_only_with_gt)
{
    mtgc0(CP0_HWRENA, BIT(2));
    check_rule(GUEST_USER, CODE("rdhwr $v0, $2"), IF(NO_GT));
}

CASE(the_guests_own_objections_come_first)
{
    apply(NO_CP0);
    CHECK_EQ(RUN(GUEST_USER, "wait"), IN_GUEST(EXC_CPU));
    CHECK_EQ(RUN(GUEST_USER, "mfc0 $v0, $15"), IN_GUEST(EXC_CPU));
    CHECK_EQ(RUN(GUEST_USER, "rdhwr $v0, $2"), IN_GUEST(EXC_RI));
    CHECK_EQ(RUN(GUEST_KERNEL, ".word 0x4200003f"), IN_GUEST(EXC_RI));
}

CASE(an_exit_comes_before_a_data_fault_and_has_no_effect)
{
    apply(NO_CG);
    A0 = 0x00400000;
    CHECK_EQ(RUN(GUEST_KERNEL, "cache 0x15, 0($a0)"), EXIT(GEXC_GPSI));
    apply(OPEN);
    CHECK_EQ(RUN(GUEST_KERNEL, "cache 0x15, 0($a0)"), IN_GUEST(EXC_TLBL));

    apply(OG);
    mtgc0(CP0_USERLOCAL, 1);
    V0 = 2;
    RUN(GUEST_KERNEL, "mfc0 $v0, $4, 2");
    RUN(GUEST_KERNEL, "mtc0 $v0, $4, 2");
    CHECK_EQ(V0, 2);
    CHECK_EQ(mfgc0(CP0_USERLOCAL), 1);
}

CASE(a_guest_cannot_see_or_touch_roots_controls)
{
    A0 = ~0u;
    mtc0(CP0_GTOFFSET, 5);
    CHECK_EQ(RUN(GUEST_KERNEL, "mtc0 $a0, $12, 6; mtc0 $a0, $12, 7; mtc0 $a0, $10, 4; mtc0 $a0, $11, 4;"
                               "mfc0 $v0, $12, 6; mfc0 $v1, $12, 7; mfc0 $a1, $10, 4; mfc0 $a2, $11, 4"),
             FINISHED);
    CHECK_EQ(V0 | V1 | A1 | A2, 0);
    CHECK_EQ(mfc0(CP0_GUESTCTL0) & (GUESTCTL0_RI | GUESTCTL0_MC), 0);
    CHECK_EQ(mfc0(CP0_GTOFFSET), 5);
    CHECK_EQ(mfc0(CP0_GUESTCTL1), 1);
    CHECK_EQ(mfc0(CP0_GUESTCTL0EXT), 0);
}
