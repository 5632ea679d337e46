/* MSA's rules that a comparison with QEMU cannot show. */
#include "float_cases.h"

#define NX BIT(18)

/* Fills $w1 and $w2 with A1 and A2, and $w0 with UNTOUCHED. */
static void prepare(uint32_t csr, uint32_t a, uint32_t b)
{
    enable_units(1);
    A0 = csr, A1 = a, A2 = b, A3 = UNTOUCHED;
    RUN(ROOT_KERNEL, "ctcmsa $1, $4; fill.w $w1, $5; fill.w $w2, $6; fill.w $w0, $7");
}

/* Words 0 and 3 of $w0 in V0 and V1, and MSACSR in A0. */
static void read_back(void)
{
    RUN(ROOT_KERNEL, "copy_s.w $2, $w0[0]; copy_s.w $3, $w0[3]; cfcmsa $4, $1");
}

#define LAST_DIVISOR_ZERO "insert.w $w2[3], $0; fdiv.w $w0, $w1, $w2"

CASE(a_trap_in_one_element_writes_none)
{
    prepare(ENABLES(DIVIDE), ONE, THREE);
    CHECK_EQ(RUN(GUEST_USER, LAST_DIVISOR_ZERO), IN_GUEST(EXC_MSAFPE));
    CHECK_EQ(trap.epc, start + 4);
    read_back();
    CHECK_EQ(V0, UNTOUCHED);
    CHECK_EQ(A0, ENABLES(DIVIDE) | CAUSE(DIVIDE | INEXACT));
}

CASE(with_nx_the_element_holds_its_cause_and_nothing_traps)
{
    prepare(NX | ENABLES(DIVIDE), ONE, TWO);
    CHECK_EQ(RUN(GUEST_USER, LAST_DIVISOR_ZERO), FINISHED);
    read_back();
    CHECK_EQ(V0, HALF);
    CHECK_EQ(V1, INFINITE | DIVIDE);
    CHECK_EQ(A0, NX | ENABLES(DIVIDE));
}

CASE(fs_spares_half_precision)
{
    const uint32_t two_to_minus_24 = 0x33800000, least_halves = 0x00010001;
    prepare(FS, two_to_minus_24, two_to_minus_24);
    RUN(ROOT_KERNEL, "fexdo.h $w0, $w1, $w2");
    read_back();
    CHECK_EQ(V0, least_halves);
    RUN(ROOT_KERNEL, "fexupl.w $w0, $w0");
    read_back();
    CHECK_EQ(V0, two_to_minus_24);
    CHECK_EQ(A0, FS);
}

CASE(msair_names_the_processor_and_reports_no_partitioning)
{
    prepare(0, UINT32_MAX, 0);
    RUN(GUEST_USER, "ctcmsa $0, $5; cfcmsa $2, $0");
    CHECK_EQ(V0, mfc0(CP0_PRID) & BITS(15, 8));
}

CASE(the_fpu_registers_are_the_low_halves)
{
    prepare(0, ONE, 0);
    RUN(ROOT_KERNEL, "mov.d $f0, $f1");
    read_back();
    CHECK_EQ(V0, ONE);
    CHECK_EQ(V1, UNTOUCHED);
}

CASE(an_access_that_faults_in_its_second_page_does_nothing)
{
    const uint32_t base = 0x00400000;
    map_root(FREE_ENTRY, 0, base, LO(PAGE(0), WRITABLE), 0);
    prepare(0, ONE, 0);
    A1 = base + PAGE_SIZE - 5;
    CHECK_EQ(RUN(ROOT_USER, "st.b $w1, 0($5)"), IN_ROOT(EXC_TLBS));
    CHECK_EQ(trap.badvaddr, base + PAGE_SIZE);
    CHECK_EQ(pages[0][PAGE_SIZE / 4 - 1], 0);
    CHECK_EQ(RUN(ROOT_USER, "ld.b $w0, 0($5)"), IN_ROOT(EXC_TLBL));
    read_back();
    CHECK_EQ(V0, UNTOUCHED);

    map_root(FREE_ENTRY, 0, base, LO(PAGE(0), WRITABLE), LO(PAGE(2), WRITABLE));
    A1 = base + PAGE_SIZE - 12;
    CHECK_EQ(RUN(ROOT_USER, "ld.w $w0, 0($5)"), FINISHED);
    read_back();
    CHECK_EQ(V1, MARK(2));
}

CASE(lsa_needs_msa_present_but_not_enabled)
{
    A0 = 3, A1 = 100;
    CHECK_EQ(RUN(GUEST_USER, "lsa $2, $4, $5, 4"), FINISHED);
    CHECK_EQ(V0, 148);
    guest_clear(CP0_CONFIG3, CONFIG3_MSAP);
    CHECK_EQ(RUN(GUEST_USER, "lsa $2, $4, $5, 4"), IN_GUEST(EXC_RI));
}

CASE(msa_disabled_comes_before_reserved_instruction)
{
    static const uint32_t reserved[] = {0x7800003f, 0x7b03001e /* fill.d */, 0x78f00019 /* copy_u.w */,
                                        0x78000013 /* dotp_s.b */};
    EACH (word, reserved) {
        note("word", *word);
        enable_units(1);
        CHECK_EQ(run(ROOT_KERNEL, code_of(*word)), IN_ROOT(EXC_RI));
        root_clear(CP0_CONFIG5, CONFIG5_MSAEN);
        CHECK_EQ(run(ROOT_KERNEL, code_of(*word)), IN_ROOT(EXC_MSADIS));
    }
}

/* The translator keeps copies of a few registers, which a division by zero, being done in C, destroys. */
CASE(many_results_outlive_a_slow_instruction)
{
    prepare(0, ONE, 0);
    RUN(ROOT_KERNEL, ".irp n, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12; ldi.w $w\\n, \\n; .endr\n"
                     "fdiv.w $w1, $w1, $w2; ldi.w $w0, 0\n"
                     ".irp n, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 1; addv.w $w0, $w0, $w\\n; .endr");
    read_back();
    CHECK_EQ(V1, INFINITE + (3 + 12) * 10 / 2);
}
