/* Segmentation control and the EVA instructions. */
#include "harness.h"

enum access_mode { UK, MK, MSK, MUSK, MUSUK, USK, UUSK = 7 };
#define SEGMENT(physical, mode) ((physical) >> 29 << 9 | (mode) << 4 | CCA_COHERENT)
#define EU                      BIT(3)
#define EBASE_WG                BIT(11)
#define CONFIG5_K_CV_EVA        BITS(30, 28)

/* The lower half of useg holds the cases' user code, so they use the upper half. */
#define UPPER_USEG    0x40000000u
#define SEGCTL2_USUAL 0x003a043au

static void set_upper_useg(uint32_t root, uint32_t guest)
{
    mtc0(CP0_SEGCTL2, (SEGCTL2_USUAL & BITS(31, 16)) | root);
    mtgc0(CP0_SEGCTL2, (SEGCTL2_USUAL & BITS(31, 16)) | guest);
}

/* An address in upper useg that leads to page 0 when unmapped at 0, and to page 1 through either TLB. */
static uint32_t two_faced_address(void)
{
    map_root(FREE_ENTRY, 0, UPPER_USEG + PAGE(0), LO(PAGE(1), WRITABLE), 0);
    map_guest(FREE_ENTRY, 1, UPPER_USEG + PAGE(0), LO(PAGE(1), WRITABLE), 0);
    return UPPER_USEG + PAGE(0);
}

enum use { UNMAPPED, MAPPED, BARRED };

static enum use use_by(enum mode mode, uint32_t code)
{
    if (run(mode, code) == FINISHED)
        return V0 - MARK(0);
    CHECK_EQ(trap.outcome, IN_OWN(mode, EXC_ADEL));
    return BARRED;
}

CASE(the_segments_start_as_the_classic_ones)
{
    CHECK(mfc0(CP0_CONFIG3) & mfgc0(CP0_CONFIG3) & CONFIG3_SC);
    CHECK_EQ(mfc0(CP0_SEGCTL0) & 0x00700070, MSK << 20 | MK << 4);
    CHECK_EQ(mfc0(CP0_SEGCTL1) & 0xfe70fe70, 0);
    CHECK_EQ(mfgc0(CP0_SEGCTL2), SEGCTL2_USUAL);
    mtc0(CP0_CONFIG5, CONFIG5_K_CV_EVA);
    CHECK_EQ(mfc0(CP0_CONFIG5) & CONFIG5_K_CV_EVA, CONFIG5_K_CV_EVA);
}

CASE(each_access_mode_in_each_context)
{
    static const struct {
        enum access_mode mode;
        enum use uses[3];
    } rows[] = {
        {UK, {UNMAPPED, BARRED, BARRED}},       {MK, {MAPPED, BARRED, BARRED}},
        {MSK, {MAPPED, MAPPED, BARRED}},        {MUSK, {MAPPED, MAPPED, MAPPED}},
        {MUSUK, {UNMAPPED, MAPPED, MAPPED}},    {USK, {UNMAPPED, UNMAPPED, BARRED}},
        {UUSK, {UNMAPPED, UNMAPPED, UNMAPPED}},
    };
    A0 = two_faced_address();
    EACH (row, rows) {
        for (enum mode mode = ROOT_KERNEL; mode <= GUEST_USER; mode++) {
            const uint32_t own = SEGMENT(0, row->mode), other = SEGMENT(0x60000000, UK);
            note("access mode and mode", row->mode << 4 | mode);
            set_upper_useg(mode < GUEST_KERNEL ? own : other, mode < GUEST_KERNEL ? other : own);
            CHECK_EQ(use_by(mode, CODE("lw $v0, 0($a0)")), row->uses[mode % 3]);
            if (mode % 3 == ROOT_KERNEL) {
                CHECK_EQ(use_by(mode, CODE("lwe $v0, 0($a0)")), row->uses[ROOT_USER]);
                CHECK_EQ(use_by(mode, CODE("lw $v0, 0($a0)")), row->uses[ROOT_KERNEL]);
            }
        }
    }
}

CASE(an_unmapped_segment_starts_at_pa_and_eu_unmaps_under_erl)
{
    A0 = two_faced_address();
    set_upper_useg(0, SEGMENT(0xc0000000, UK));
    CHECK_EQ(RUN(GUEST_KERNEL, "lw $v0, 0($a0)"), IN_ROOT(EXC_TLBL));
    CHECK_EQ(trap.badvaddr, 0xc0000000 + PAGE(0));
    mtgc0(CP0_STATUS, STATUS_ERL);
    set_upper_useg(0, SEGMENT(0, MK));
    CHECK_EQ(use_by(GUEST_KERNEL, CODE("lw $v0, 0($a0)")), MAPPED);
    set_upper_useg(0, SEGMENT(0, MK) | EU);
    CHECK_EQ(use_by(GUEST_KERNEL, CODE("lw $v0, 0($a0)")), UNMAPPED);
}

CASE(every_eva_form_acts_as_its_ordinary_one_in_the_users_view)
{
    const struct {
        uint32_t code, v0, memory;
    } rows[] = {
        {CODE("lbe $v0, -252($a0)"), 0xffffff81, 0x84037281},
        {CODE("lbue $v0, -252($a0)"), 0x81, 0x84037281},
        {CODE("lhe $v0, -250($a0)"), 0xffff8403, 0x84037281},
        {CODE("lhue $v0, -250($a0)"), 0x8403, 0x84037281},
        {CODE("lwe $v0, -252($a0)"), 0x84037281, 0x84037281},
        {CODE("lwle $v0, -251($a0)"), 0x7281ccdd, 0x84037281},
        {CODE("lwre $v0, -251($a0)"), 0xaa840372, 0x84037281},
        {CODE("sbe $v0, -251($a0)"), 0xaabbccdd, 0x8403dd81},
        {CODE("she $v0, -250($a0)"), 0xaabbccdd, 0xccdd7281},
        {CODE("swe $v0, -252($a0)"), 0xaabbccdd, 0xaabbccdd},
        {CODE("swle $v0, -251($a0)"), 0xaabbccdd, 0x8403aabb},
        {CODE("swre $v0, -251($a0)"), 0xaabbccdd, 0xbbccdd81},
        {CODE("lle $v1, -252($a0); sce $v0, -252($a0)"), 1, 0xaabbccdd},
        {CODE("prefe 0, 0($0); cachee 0x15, -252($a0)"), 0xaabbccdd, 0x84037281},
    };
    set_upper_useg(SEGMENT(0, MUSUK), SEGMENT(0, MUSUK));
    A0 = two_faced_address() + 256;
    for (enum mode mode = ROOT_KERNEL; mode <= GUEST_KERNEL; mode += GUEST_KERNEL) {
        EACH (row, rows) {
            pages[1][1] = 0x84037281;
            V0 = 0xaabbccdd;
            CHECK_EQ(run(mode, row->code), FINISHED);
            CHECK_EQ(V0, row->v0);
            CHECK_EQ(pages[1][1], row->memory);
            CHECK_EQ(pages[0][1], 0);
        }
    }
}

CASE(eva_faults)
{
    set_upper_useg(SEGMENT(0, MUSUK), SEGMENT(0, MUSUK));
    for (enum mode mode = ROOT_KERNEL; mode <= GUEST_KERNEL; mode += GUEST_KERNEL) {
        A0 = (uint32_t)pages[0];
        CHECK_EQ(RUN(mode, "swe $0, 0($a0)"), IN_OWN(mode, EXC_ADES));
        CHECK_EQ(trap.badinstr, word_at(start));
        CHECK_EQ(RUN(mode, "cachee 0x15, 0($a0)"), IN_OWN(mode, EXC_ADEL));
        A0 = UPPER_USEG;
        CHECK_EQ(RUN(mode, "lwe $v0, 255-3($a0)"), IN_OWN(mode, EXC_TLBL));
        CHECK_EQ(trap.badvaddr, UPPER_USEG + 252);
        CHECK_EQ(RUN(mode + ROOT_USER, "lwe $v0, 0($0)"), IN_OWN(mode, EXC_CPU));
    }
}

CASE(under_drg_an_eva_load_is_the_guest_users)
{
    set_upper_useg(SEGMENT(0, UK), SEGMENT(0, MUSUK));
    A0 = two_faced_address();
    root_set(CP0_GUESTCTL0, GUESTCTL0_DRG);
    root_field(CP0_GUESTCTL1, GUESTCTL1_RID, 1);
    CHECK_EQ(use_by(ROOT_KERNEL, CODE("lw $v0, 0($a0)")), UNMAPPED);
    CHECK_EQ(use_by(ROOT_KERNEL, CODE("lwe $v0, 0($a0)")), MAPPED);
}

CASE(ebase_leaves_kseg0_and_kseg1_only_with_wg)
{
    const uint32_t ebase = mfc0(CP0_EBASE), moved = UPPER_USEG + (ebase & KSEG_MASK);
    set_upper_useg(SEGMENT(0, MUSUK), 0);
    mtc0(CP0_EBASE, moved);
    CHECK_EQ(mfc0(CP0_EBASE), ebase);
    mtc0(CP0_EBASE, moved | EBASE_WG);
    RUN(ROOT_KERNEL, "syscall");
    CHECK_EQ(trap.vector, moved + VECTOR_GENERAL);
    mtc0(CP0_EBASE, ebase | EBASE_WG);
}
