/* What Linux and its KVM rely on, step by step as they do it. */
#include "harness.h"

#define GPA           0x00800000u
#define CONFIG1_CA    BIT(2)
#define CONFIG3_CTXTC BIT(9)
#define CONFIG3_LPA   BIT(7)
#define CONFIG3_CDMM  BIT(3)
#define CONFIG5_MRP   BIT(3)
#define KSCREXIST     BITS(23, 16)

static void set_up_as_kvm(void)
{
    mtc0(CP0_GUESTCTL0, 0x1d800000);
    root_set(CP0_GUESTCTL0EXT, GUESTCTL0EXT_CGI);
    mtc0(CP0_GUESTCTL1, 1 << 16 | 1);
    mtc0(CP0_STATUS, STATUS_UM | STATUS_IE | STATUS_EXL);
}

CASE(the_probe_finds_a_p5600_with_vz)
{
    CHECK_EQ(mfc0(CP0_PRID) >> 8, 0x0001a8);
    CHECK(mfc0(CP0_CONFIG) & mfc0(CP0_CONFIG1) & mfc0(CP0_CONFIG2) & mfc0(CP0_CONFIG3) & mfc0(CP0_CONFIG4) & CONFIG_M);
    CHECK_EQ(~mfc0(CP0_CONFIG3) & (CONFIG3_VZ | CONFIG3_BI | CONFIG3_BP), 0);
    CHECK_EQ(FIELD(mfc0(CP0_CONFIG4), KSCREXIST), 0xfc);
    CHECK_EQ(mfgc0(CP0_CONFIG4) & (CONFIG4_IE | KSCREXIST), mfc0(CP0_CONFIG4) & (CONFIG4_IE | KSCREXIST));
    CHECK(FIELD(mfc0(CP0_CONFIG4), CONFIG4_IE) >= 2);
    CHECK_EQ(FIELD(mfgc0(CP0_INTCTL), INTCTL_IPTI), 7);
    CHECK_EQ(mfc0(CP0_CONFIG3) & CONFIG3_VEIC, 0);
}

CASE(the_p5600s_own_registers_answer)
{
    CHECK(mfc0(CP0_CONFIG7) & BIT(31));
    CHECK_EQ(RUN(ROOT_KERNEL, "mfc0 $v0, $16, 6; mtc0 $v0, $16, 6; mfc0 $v0, $26; mtc0 $v0, $26;"
                              "mfc0 $v0, $16; mtc0 $v0, $16"),
             FINISHED);
}

CASE(drg_with_rid_0_is_harmless)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_DRG);
    CHECK(mfc0(CP0_GUESTCTL0) & GUESTCTL0_DRG);
    A0 = KSEG0 + GPA;
    CHECK_EQ(RUN(ROOT_KERNEL, "lw $v0, 0($a0)"), FINISHED);
}

CASE(preset_bits_survive_an_outright_write)
{
    set_up_as_kvm();
    CHECK_EQ(mfc0(CP0_GUESTCTL0) & ~GUESTCTL0_GEXCCODE, 0x1dcc0080);
}

CASE(absent_features_do_not_stick_and_present_ones_can_be_hidden)
{
    const uint32_t config1 = CONFIG1_FP | CONFIG1_PC | CONFIG1_WR | CONFIG1_C2 | CONFIG1_CA;
    const uint32_t config3 = CONFIG3_MSAP | CONFIG3_DSPP | CONFIG3_ULRI | CONFIG3_CTXTC | CONFIG3_LPA | CONFIG3_VEIC |
                             CONFIG3_VINT | CONFIG3_CDMM | CONFIG3_MT;
    const uint32_t size = mfgc0(CP0_CONFIG1) & CONFIG1_MMUSIZE;

    mtgc0(CP0_CONFIG1, ~0u);
    mtgc0(CP0_CONFIG3, ~0u);
    guest_set(CP0_CONFIG5, CONFIG5_MRP);
    CHECK_EQ(mfgc0(CP0_CONFIG1) & config1, mfc0(CP0_CONFIG1) & config1);
    CHECK_EQ(mfgc0(CP0_CONFIG3) & ~mfc0(CP0_CONFIG3), 0);
    CHECK_EQ(mfgc0(CP0_CONFIG5) & CONFIG5_MRP, 0);
    mtgc0(CP0_CONFIG1, 0);
    mtgc0(CP0_CONFIG3, 0);
    CHECK_EQ(mfgc0(CP0_CONFIG1) & (config1 | CONFIG_M | CONFIG1_MMUSIZE), CONFIG_M | size);
    CHECK_EQ(mfgc0(CP0_CONFIG3) & (config3 | CONFIG_M), CONFIG_M);
}

CASE(a_guest_starts_at_the_reset_vector)
{
    set_up_as_kvm();
    mtgc0(CP0_STATUS, STATUS_BEV | STATUS_ERL);
    CHECK_EQ(enter_guest(0xbfc00000), IN_ROOT(EXC_TLBL));
    CHECK_EQ(trap.badvaddr, 0x1fc00000);
}

CASE(what_kvm_cannot_emulate_does_not_exit)
{
    set_up_as_kvm();
    A0 = (uint32_t)pages[0];
    CHECK_EQ(RUN(GUEST_KERNEL, "mfc0 $v0, $16, 5; mtc0 $v0, $16, 5; mfc0 $v0, $30; mtc0 $0, $31, 2; mtc0 $0, $6;"
                               "rdhwr $v0, $0; rdhwr $v0, $29; cache 0x00, 0($a0); cache 0x01, 0($a0);"
                               "cache 0x10, 0($a0); cache 0x11, 0($a0); cache 0x15, 0($a0); ei; di; tlbp"),
             FINISHED);
}

CASE(a_guests_registers_survive_a_save_and_restore)
{
    const uint32_t mfgc0_v0 = word_at(CODE("mfgc0 $v0, $0")), mtgc0_v0 = word_at(CODE("mtgc0 $v0, $0"));
    static uint32_t saved[32 * 8];

    root_set(CP0_CAUSE, CAUSE_DC);
    CHECK_EQ(RUN(GUEST_KERNEL, "lui $a0, 0x1234; mtc0 $a0, $10; tlbp; b 1f; sw $0, 0($a0); 1:"), IN_GUEST(EXC_TLBS));
    guest_set(CP0_CAUSE, CAUSE_TI);
    for (uint32_t pass = 0; pass < 4; pass++) {
        for (uint32_t n = 0; n < COUNT_OF(saved); n++) {
            const uint32_t fields = n / 8 << 11 | n % 8;
            note("register and select", n / 8 << 8 | n % 8);
            V0 = pass == 1 ? 0 : saved[n];
            run(ROOT_KERNEL, code_of((pass % 3 ? mtgc0_v0 : mfgc0_v0) | fields));
            if (pass == 0)
                saved[n] = V0;
            if (pass == 3 && n / 8 != 1) /* Random cannot be written */
                CHECK_EQ(V0, saved[n]);
        }
    }
}

CASE(a_refill_under_one_asid_is_used_and_found_under_another)
{
    set_up_as_kvm();
    mtc0(CP0_ENTRYHI, 0x21);
    A0 = KSEG0 + GPA;
    CHECK_EQ(RUN(GUEST_KERNEL, "lw $v0, 0($a0)"), IN_ROOT(EXC_TLBL));
    mtc0(CP0_ENTRYLO0, LO(PAGE(0), VALID));
    mtc0(CP0_ENTRYLO1, 0);
    instruction(tlbwr);
    mtc0(CP0_ENTRYHI, GPA);
    CHECK_EQ(resume_at(trap.epc), FINISHED);
    CHECK_EQ(V0, MARK(0));
    instruction(tlbp);
    CHECK_EQ(mfc0(CP0_INDEX) & INDEX_P, 0);
}

CASE(ebase_can_be_swapped_around_each_entry)
{
    const uint32_t ebase = mfc0(CP0_EBASE);
    mtc0(CP0_EBASE, ebase | KSEG1);
    RUN(GUEST_KERNEL, "hypcall");
    CHECK_EQ(trap.vector, (ebase | KSEG1) + VECTOR_GENERAL);
}

CASE(vip_injects_until_root_clears_it)
{
    set_up_as_kvm();
    mtgc0(CP0_STATUS, BIT(10) | STATUS_IE);
    mtc0(CP0_GUESTCTL2, BIT(10));
    CHECK_EQ(mfc0(CP0_GUESTCTL2), BIT(10));
    CHECK_EQ(RUN(GUEST_KERNEL, "nop"), IN_GUEST(EXC_INT));
    mtc0(CP0_GUESTCTL2, 0);
    CHECK_EQ(RUN(GUEST_KERNEL, "nop"), FINISHED);
}

CASE(a_parked_timer_does_not_tick)
{
    for (uint32_t phase = 0; phase < 8; phase++) {
        mtgc0(CP0_COMPARE, 5000);
        A0 = phase;
        RUN(ROOT_KERNEL, "1: bnez $a0, 1b; addiu $a0, -1; andi $a0, $v1, 1; bnel $a0, $0, 2f; nop; 2:"
                         "li $a1, 5000; mfc0 $v0, $9; subu $v0, $a1, $v0; mtc0 $v0, $12, 7");
        V1++;
        CHECK_EQ(mfgc0(CP0_CAUSE) & CAUSE_TI, 0);
    }
}
