/*
 * A hypervisor of two virtual CPUs, with faults to order. Each case runs alone; test_check.c holds what must be found.
 * A guest runs code that sets some state, yields, and runs code that reads it, while the other guest does the same.
 */
#include "harness.h"

/* Which state a switch saves and restores. */
enum { HILO = 1 << 0, DSP = 1 << 1, FPU = 1 << 2, MSA = 1 << 3, GUEST_CP0 = 1 << 4, LINK = 1 << 5, ALL = 0x3f };
enum { A1_NUMBER = 5, S0 = 16, S1 = 17 };

#define UNITS_ON (STATUS_CU1 | STATUS_FR | STATUS_MX)

/* The guest has its own number in s0, and a word of its own to link at a0. */
#define TURNS(set, get) CODE(".rept 100; nop; .endr; " set "; hypcall; " get)

struct vcpu {
    uint32_t id, pc, gpr[32];
    uint32_t lo, ac1, f2, kscratch, ebase;
    uint32_t w3[4] __attribute__((aligned(16)));
};

static struct vcpu one, two;

static void prepare(uint32_t code)
{
    root_set(CP0_STATUS, UNITS_ON);
    guest_set(CP0_STATUS, UNITS_ON);
    root_set(CP0_CONFIG5, CONFIG5_MSAEN);
    guest_set(CP0_CONFIG5, CONFIG5_MSAEN);
    one =
        (struct vcpu){.id = 1, .pc = code, .gpr = {[4] = (uint32_t)pages[1], [S0] = 0x111}, .ebase = mfgc0(CP0_EBASE)};
    two = one;
    two.id = 2;
    two.gpr[S0] = 0x222;
}

static void restore(const struct vcpu *vcpu, uint32_t what)
{
    if (what & HILO)
        __asm__ volatile("mtlo %0" : : "r"(vcpu->lo));
    if (what & DSP)
        __asm__ volatile("mthi %0, $ac1" : : "r"(vcpu->ac1));
    if (what & FPU)
        __asm__ volatile("mtc1 %0, $f2" : : "r"(vcpu->f2));
    if (what & MSA)
        __asm__ volatile("ld.w $w3, %0" : : "R"(vcpu->w3));
    if (what & GUEST_CP0) {
        mtgc0(CP0_KSCRATCH1, vcpu->kscratch);
        mtgc0(CP0_EBASE, vcpu->ebase);
    }
    if (what & LINK)
        mtgc0(CP0_LLADDR, 0);
}

static void save(struct vcpu *vcpu, uint32_t what)
{
    if (what & HILO)
        __asm__ volatile("mflo %0" : "=r"(vcpu->lo));
    if (what & DSP)
        __asm__ volatile("mfhi %0, $ac1" : "=r"(vcpu->ac1));
    if (what & FPU)
        __asm__ volatile("mfc1 %0, $f2" : "=r"(vcpu->f2));
    if (what & MSA)
        __asm__ volatile("st.w $w3, %0" : "=R"(vcpu->w3));
    vcpu->kscratch = mfgc0(CP0_KSCRATCH1);
    vcpu->ebase = mfgc0(CP0_EBASE);
}

static uint32_t run_turn(struct vcpu *vcpu, uint32_t what)
{
    if (mfc0(CP0_GUESTCTL0) & GUESTCTL0_RAD)
        mtc0(CP0_ENTRYHI, vcpu->id);
    mtc0(CP0_GUESTCTL1, vcpu->id);
    memcpy(gpr, vcpu->gpr, sizeof gpr);
    restore(vcpu, what);
    const uint32_t outcome = enter_guest(vcpu->pc);
    save(vcpu, what);
    memcpy(vcpu->gpr, gpr, sizeof gpr);
    vcpu->pc = outcome == IN_ROOT(EXC_CPU) ? trap.epc : trap.epc + 4;
    return outcome;
}

static void take_turns(uint32_t code, uint32_t what)
{
    prepare(code);
    run_turn(&one, what);
    run_turn(&two, what);
    CHECK_EQ(run_turn(&one, what), FINISHED);
}

#define SET_ALL "mtlo $s0; mthi $s0, $ac1; mtc1 $s0, $f2; fill.w $w3, $s0; mtc0 $s0, $31, 2; ll $v1, 0($a0)"
#define GET_ALL "mflo $v0; mfhi $v0, $ac1; mfc1 $v0, $f2; copy_s.w $v0, $w3[3]; mfc0 $v0, $31, 2; sc $v1, 0($a0)"

static uint32_t uses_all(void)
{
    return TURNS(SET_ALL, GET_ALL);
}

/* Correct */

CASE(switches_everything)
{
    take_turns(uses_all(), ALL);
}

CASE(leaves_what_guests_write_before_reading)
{
    take_turns(TURNS(SET_ALL, "mult $s0, $s0; " SET_ALL "; " GET_ALL), 0);
}

CASE(switches_the_fpu_lazily)
{
    prepare(TURNS("mtc1 $s0, $f2", "mfc1 $v0, $f2"));
    run_turn(&one, FPU);
    run_turn(&two, FPU);
    root_clear(CP0_STATUS, STATUS_CU1);
    CHECK_EQ(run_turn(&one, 0), IN_ROOT(EXC_CPU));
    root_set(CP0_STATUS, STATUS_CU1);
    run_turn(&one, FPU);
    CHECK_EQ(V0, 0x111);
}

CASE(emulates_and_switches_in_one_exit)
{
    prepare(TURNS("mtc0 $s0, $31, 2; mfc0 $s1, $15", "mfc0 $v0, $31, 2"));
    root_set(CP0_GUESTCTL0EXT, GUESTCTL0EXT_OG);
    CHECK_EQ(run_turn(&one, ALL), EXIT(GEXC_GPSI));
    one.kscratch = 0x111;
    root_clear(CP0_GUESTCTL0EXT, GUESTCTL0EXT_OG);
    run_turn(&two, ALL);
    CHECK_EQ(run_turn(&one, ALL), EXIT(GEXC_GPSI));
    one.gpr[S1] = 0x1234;
    run_turn(&two, ALL);
    run_turn(&one, ALL);
    run_turn(&one, ALL);
    CHECK_EQ(V0, 0x111);
}

CASE(swaps_guestids)
{
    prepare(uses_all());
    run_turn(&one, ALL);
    run_turn(&two, ALL);
    one.id = 2;
    two.id = 1;
    CHECK_EQ(run_turn(&one, ALL), FINISHED);
    CHECK_EQ(run_turn(&two, ALL), FINISHED);
}

CASE(gives_a_new_guest_the_value_that_another_wrote)
{
    prepare(uses_all());
    run_turn(&one, ALL);
    two.kscratch = one.kscratch;
    two.pc = CODE("mfc0 $v0, $31, 2");
    run_turn(&two, ALL);
    CHECK_EQ(V0, 0x111);
}

CASE(reuses_a_guestid_for_a_new_guest)
{
    prepare(uses_all());
    struct vcpu three = one;
    three.gpr[S0] = 0x333;
    run_turn(&one, ALL);
    run_turn(&two, ALL);
    run_turn(&three, ALL);
    run_turn(&two, ALL);
    CHECK_EQ(run_turn(&three, ALL), FINISHED);
    CHECK_EQ(V0, 0x333);
}

CASE(swaps_the_guestids_of_guests_that_differ_in_one_argument)
{
    prepare(TURNS("mtlo $a1", "mflo $v0"));
    one.gpr[A1_NUMBER] = 1;
    two.gpr[A1_NUMBER] = 2;
    two.gpr[S0] = one.gpr[S0];
    run_turn(&one, ALL);
    run_turn(&two, ALL);
    one.id = 2;
    two.id = 1;
    run_turn(&one, ALL);
    run_turn(&two, ALL);
    CHECK_EQ(V0, 2);
}

CASE(runs_twins_that_differ_only_in_the_fpu)
{
    prepare(TURNS("mtc1 $a1, $f2; move $a1, $zero; hypcall", "mfc1 $v0, $f2"));
    root_clear(CP0_CONFIG5, CONFIG5_MSAEN);
    two = one;
    one.gpr[A1_NUMBER] = 1;
    two.gpr[A1_NUMBER] = 2;
    run_turn(&one, FPU);
    run_turn(&two, FPU);
    root_clear(CP0_STATUS, STATUS_CU1);
    run_turn(&one, 0);
    run_turn(&one, 0);
    root_set(CP0_STATUS, STATUS_CU1);
    run_turn(&one, FPU);
    CHECK_EQ(V0, 1);
}

CASE(sets_a_register_for_a_hypercall_and_switches)
{
    prepare(TURNS("li $a1, 0x4321", "mfc0 $v0, $31, 2"));
    run_turn(&one, ALL);
    one.kscratch = one.gpr[A1_NUMBER];
    run_turn(&two, ALL);
    run_turn(&one, ALL);
    CHECK_EQ(V0, 0x4321);
}

CASE(returns_results_in_lo)
{
    prepare(TURNS("nop", "mflo $v0; hypcall; mflo $v0"));
    run_turn(&one, ALL);
    one.lo = 7;
    run_turn(&one, ALL);
    one.lo = 8;
    run_turn(&two, ALL);
    run_turn(&one, ALL);
    CHECK_EQ(V0, 8);
}

CASE(restarts_a_guest)
{
    prepare(uses_all());
    run_turn(&one, ALL);
    run_turn(&two, ALL);
    one.pc = CODE("mfc0 $v0, $31, 2");
    one.kscratch = 0;
    one.ebase += 0x10000;
    run_turn(&one, ALL);
    CHECK_EQ(V0, 0);
}

CASE(gives_a_guest_an_exception_and_switches)
{
    prepare(uses_all());
    run_turn(&one, ALL);
    run_turn(&two, ALL);
    guest_set(CP0_STATUS, STATUS_EXL);
    mtgc0(CP0_EPC, 0x1234);
    one.pc = CODE("mfc0 $v0, $14");
    run_turn(&one, ALL);
    CHECK_EQ(V0, 0x1234);
}

CASE(drops_the_fpu_when_its_mode_changes)
{
    prepare(TURNS("mtc1 $s0, $f2; mfc0 $v0, $12; ins $v0, $zero, 26, 1; mtc0 $v0, $12", "mfc1 $v0, $f2"));
    CHECK_EQ(run_turn(&one, ALL), EXIT(GEXC_GSFC));
    guest_clear(CP0_STATUS, STATUS_FR);
    one.f2 = 0;
    run_turn(&one, ALL);
    run_turn(&one, ALL);
    CHECK_EQ(V0, 0);
}

CASE(leaves_a_field_that_is_not_used)
{
    take_turns(TURNS("wrdsp $s0, 1", "cmpu.eq.qb $s0, $s0; pick.qb $v0, $s0, $s0"), ALL);
}

/* Faulty */

CASE(skips_the_rounding_mode)
{
    take_turns(TURNS("andi $v0, $s0, 3; ctc1 $v0, $31", "add.s $f4, $f2, $f2"), ALL);
}

CASE(skips_msacsr)
{
    take_turns(TURNS("andi $v0, $s0, 3; ctcmsa $1, $v0", "fadd.w $w4, $w3, $w3"), ALL);
}

CASE(skips_the_asid)
{
    take_turns(TURNS("andi $v0, $s0, 0xff; mtc0 $v0, $10", "nop"), ALL);
}

/* The exception writes the rest of the register. */
CASE(skips_the_base_of_the_page_table)
{
    prepare(TURNS("sll $v0, $s0, 23; mtc0 $v0, $4", "lui $v0, 0x5000; lw $v0, 0($v0)"));
    run_turn(&one, ALL);
    run_turn(&two, ALL);
    run_turn(&one, ALL);
    one.pc = CODE("mfc0 $v0, $4");
    run_turn(&one, ALL);
    CHECK_EQ(V0 >> 23, 0x222 & 0x1ff);
}

CASE(skips_dspcontrol)
{
    take_turns(TURNS("wrdsp $s0, 1", "insv $v0, $s0"), ALL);
}

CASE(skips_a_vector_that_is_only_added_to)
{
    take_turns(TURNS("fill.w $w5, $s0", "maddv.w $w5, $w3, $w3"), ALL);
}

CASE(spoils_lo_with_no_other_guest)
{
    prepare(TURNS("mtlo $s0; wait; mflo $v0", "nop"));
    CHECK_EQ(run_turn(&one, ALL), EXIT(GEXC_GPSI));
    one.lo++;
    run_turn(&one, ALL);
    CHECK_EQ(V0, 0x112);
}

#define SKIPS(name, what)                                                                                              \
    CASE(name)                                                                                                         \
    {                                                                                                                  \
        take_turns(uses_all(), ALL & ~(what));                                                                         \
    }

SKIPS(skips_hilo, HILO)
SKIPS(skips_dsp, DSP)
SKIPS(skips_fpu, FPU)
SKIPS(skips_msa, MSA)
SKIPS(skips_cp0, GUEST_CP0)
SKIPS(skips_the_link, LINK)

CASE(skips_fcsr)
{
    take_turns(TURNS("srl $v0, $s0, 8; ctc1 $v0, $31", "cfc1 $v0, $31"), ALL);
}

CASE(skips_the_upper_half_of_a_double)
{
    take_turns(TURNS("mthc1 $s0, $f2", "add.s $f4, $f2, $f2; add.d $f4, $f2, $f2"), ALL);
}

CASE(skips_hilo_between_two_of_one_guest)
{
    prepare(uses_all());
    two.id = 1;
    run_turn(&one, ALL);
    run_turn(&two, ALL);
    CHECK_EQ(run_turn(&one, ALL & ~HILO), FINISHED);
}

CASE(starts_a_guest_on_anothers_hilo)
{
    prepare(uses_all());
    run_turn(&one, ALL);
    two.pc = CODE("mflo $v0");
    run_turn(&two, ALL & ~HILO);
    CHECK_EQ(V0, 0x111);
}

CASE(opens_the_fpu_without_loading_it)
{
    prepare(TURNS("mtc1 $s0, $f2", "mfc1 $v0, $f2"));
    run_turn(&one, FPU);
    run_turn(&two, FPU);
    root_clear(CP0_STATUS, STATUS_CU1);
    run_turn(&one, 0);
    root_set(CP0_STATUS, STATUS_CU1);
    run_turn(&one, 0);
    CHECK_EQ(V0, 0x222);
}

static void spoil(uint32_t *field)
{
    prepare(uses_all());
    run_turn(&one, ALL);
    run_turn(&two, ALL);
    *field += 0x10000;
    CHECK_EQ(run_turn(&one, ALL), FINISHED);
}

CASE(spoils_the_saved_lo)
{
    spoil(&one.lo);
}

CASE(spoils_the_saved_ebase)
{
    spoil(&one.ebase);
}

/* The guest TLB */

static void take_turns_with_entries(uint32_t index, bool flushes)
{
    prepare(CODE(".rept 100; nop; .endr; mtc0 $a1, $0; mtc0 $a2, $10; mtc0 $a3, $2; tlbwi; hypcall"));
    one.gpr[A1_NUMBER] = two.gpr[A1_NUMBER] = index;
    one.gpr[6] = two.gpr[6] = 0x40000000;
    one.gpr[7] = two.gpr[7] = LO(0x1000, VALID);
    map_guest(0, 0, ENTRYHI_EHINV, 0, 0);
    for (uint32_t turn = 0; turn < 3; turn++) {
        if (flushes)
            instruction(tlbginvf);
        CHECK_EQ(run_turn(turn == 1 ? &two : &one, ALL), turn == 2 ? FINISHED : EXIT(GEXC_HC));
    }
}

CASE(empties_the_guest_tlb)
{
    take_turns_with_entries(FREE_ENTRY, true);
}

CASE(keeps_an_entry_of_its_own_making)
{
    map_guest(FREE_ENTRY, 0, 0x40000000, LO(0x1000, VALID), 0);
    take_turns(uses_all(), ALL);
}

CASE(keeps_the_guest_tlb)
{
    take_turns_with_entries(FREE_ENTRY, false);
}

CASE(loses_a_wired_entry)
{
    take_turns_with_entries(0, true);
}
