/* The FPU's rules that a comparison with QEMU cannot show. They hold with either kind of NaN. */
#include "float_cases.h"

#define NAN2008_ABS2008 BITS(19, 18)
#define FCC0            BIT(23)

static const enum mode modes[] = {ROOT_KERNEL, ROOT_USER, GUEST_KERNEL, GUEST_USER};

static uint32_t result, fcsr;
static bool nan2008;

static void read_back(void)
{
    RUN(ROOT_KERNEL, "mfc1 $2, $f0; cfc1 $3, $31");
    result = V0;
    fcsr = V1 & ~NAN2008_ABS2008;
    nan2008 = V1 & NAN2008_ABS2008;
}

static void prepare(uint32_t csr, uint32_t a, uint32_t b)
{
    enable_units(1);
    A0 = csr, A1 = a, A2 = b, A3 = UNTOUCHED;
    RUN(ROOT_KERNEL, "ctc1 $4, $31; mtc1 $5, $f2; mtc1 $6, $f4; mtc1 $7, $f0");
}

/* Runs code with `a` in $f2 and `b` in $f4, and reads $f0 and FCSR. */
static uint32_t compute(enum mode mode, uint32_t code, uint32_t csr, uint32_t a, uint32_t b)
{
    prepare(csr, a, b);
    const uint32_t outcome = run(mode, code);
    read_back();
    return outcome;
}

#define COMPUTE(text, csr, a, b) compute(ROOT_KERNEL, CODE(text), csr, a, b)
#define DIVISION                 "div.s $f0, $f2, $f4"
#define PRODUCT                  "mul.s $f0, $f2, $f4"

static const struct {
    uint32_t dividend, divisor, traps, raised;
} divisions[] = {
    {ONE, THREE, INEXACT, INEXACT},
    {MIN_NORMAL, THREE, UNDERFLOW, UNDERFLOW | INEXACT},
    {MAX_NORMAL, HALF, OVERFLOW, OVERFLOW | INEXACT},
    {ONE, 0, DIVIDE, DIVIDE},
    {0, 0, INVALID, INVALID},
};

CASE(a_trap_goes_to_its_own_context_and_sets_only_cause)
{
    EACH (mode, modes) {
        EACH (row, divisions) {
            note("trap", row->traps);
            CHECK_EQ(compute(*mode, CODE(DIVISION), ENABLES(row->traps), row->dividend, row->divisor),
                     IN_OWN(*mode, EXC_FPE));
            CHECK_EQ(result, UNTOUCHED);
            CHECK_EQ(fcsr, ENABLES(row->traps) | CAUSE(row->raised));
        }
    }
}

CASE(an_exception_that_is_not_enabled_sets_cause_and_flags)
{
    EACH (row, divisions) {
        const uint32_t others = ENABLES(31 & ~row->raised);
        note("trap", row->traps);
        CHECK_EQ(COMPUTE(DIVISION, others, row->dividend, row->divisor), FINISHED);
        CHECK(result != UNTOUCHED);
        CHECK_EQ(fcsr, others | RAISED(row->raised));
    }
}

CASE(a_trap_in_a_delay_slot_names_the_branch)
{
    prepare(ENABLES(DIVIDE), ONE, 0);
    CHECK_EQ(RUN(GUEST_USER, "bc1f 1f; " DIVISION "; 1:"), IN_GUEST(EXC_FPE));
    CHECK_EQ(trap.epc, start);
    CHECK(trap.cause & CAUSE_BD);
    CHECK_EQ(trap.badinstr, word_at(start + 4));
}

CASE(cause_is_of_the_last_arithmetic_and_flags_gather)
{
    COMPUTE(DIVISION "; mov.s $f0, $f2", 0, ONE, THREE);
    CHECK_EQ(fcsr, RAISED(INEXACT));
    COMPUTE(DIVISION "; " PRODUCT, 0, ONE, THREE);
    CHECK_EQ(fcsr, FLAGS(INEXACT));
}

CASE(ctc1_traps_after_writing_a_cause_that_is_enabled)
{
    CHECK_EQ(COMPUTE("ctc1 $5, $31", 0, CAUSE(OVERFLOW) | ENABLES(INVALID), 0), FINISHED);
    CHECK_EQ(COMPUTE("ctc1 $5, $28", CAUSE(OVERFLOW), ENABLES(OVERFLOW), 0), IN_ROOT(EXC_FPE));
    CHECK_EQ(fcsr, CAUSE(OVERFLOW) | ENABLES(OVERFLOW));
    CHECK_EQ(COMPUTE("ctc1 $5, $26", 0, CAUSE(UNIMPLEMENTED), 0), IN_ROOT(EXC_FPE));
}

CASE(an_exact_tiny_result_underflows_only_if_that_traps)
{
    CHECK_EQ(COMPUTE(PRODUCT, 0, MIN_NORMAL, HALF), FINISHED);
    CHECK_EQ(result, MIN_NORMAL / 2);
    CHECK_EQ(fcsr, 0);
    CHECK_EQ(COMPUTE(PRODUCT, ENABLES(UNDERFLOW), MIN_NORMAL, HALF), IN_ROOT(EXC_FPE));
    CHECK_EQ(fcsr, ENABLES(UNDERFLOW) | CAUSE(UNDERFLOW));
}

CASE(fs_flushes_results_and_operands)
{
    COMPUTE(PRODUCT, FS, SIGN | MIN_NORMAL, HALF);
    CHECK_EQ(result, SIGN);
    CHECK_EQ(fcsr, FS | RAISED(UNDERFLOW | INEXACT));
    COMPUTE(PRODUCT, FS, MIN_NORMAL / 2, TWO);
    CHECK_EQ(result, 0);
    CHECK_EQ(fcsr, FS | RAISED(INEXACT));
    COMPUTE("c.eq.s $f2, $f4", FS, MIN_NORMAL / 2, 0);
    CHECK_EQ(fcsr, FS | FCC0);
    COMPUTE("c.eq.s $f2, $f4", 0, MIN_NORMAL / 2, 0);
    CHECK_EQ(fcsr, 0);
}

/* The jump parts this from other cases' code, so that it is translated with FS set. */
CASE(fs_flushes_a_tiny_difference_though_it_is_exact)
{
    COMPUTE("la $2, 1f; jr $2; nop; 1: sub.s $f0, $f2, $f4", FS, MIN_NORMAL + 1, MIN_NORMAL);
    CHECK_EQ(result, 0);
    CHECK_EQ(fcsr, FS | RAISED(UNDERFLOW | INEXACT));
}

CASE(the_top_bit_of_a_nan_means_quiet_only_since_2008)
{
    const uint32_t top_set = 0x7fc00123, top_clear = 0x7f800123, legacy_default = 0x7fbfffff;
    COMPUTE(PRODUCT, 0, ONE, top_set);
    CHECK_EQ(result, nan2008 ? top_set : legacy_default);
    CHECK_EQ(fcsr, nan2008 ? 0 : RAISED(INVALID));
    COMPUTE(PRODUCT, 0, ONE, top_clear);
    CHECK_EQ(result, nan2008 ? top_set : top_clear);
    CHECK_EQ(fcsr, nan2008 ? RAISED(INVALID) : 0);
}

CASE(abs_and_neg_are_arithmetic_only_before_2008)
{
    COMPUTE("neg.s $f0, $f2", CAUSE(INEXACT), ONE, 0);
    CHECK_EQ(result, SIGN | ONE);
    CHECK_EQ(fcsr, nan2008 ? CAUSE(INEXACT) : 0);
    COMPUTE("abs.s $f0, $f2", 0, SIGN | TWO, 0);
    CHECK_EQ(result, TWO);
    COMPUTE("abs.s $f0, $f2", 0, 0xffc00000, 0);
    CHECK_EQ(result, nan2008 ? 0x7fc00000 : 0x7fbfffff);
    CHECK_EQ(fcsr, nan2008 ? 0 : RAISED(INVALID));
}

CASE(fir_lists_the_formats_and_cannot_be_written)
{
    const uint32_t ufrp_f64_l_w_d_s = BIT(28) | BITS(22, 20) | BITS(17, 16), has2008 = BIT(23);
    COMPUTE("ctc1 $5, $0; cfc1 $5, $0", 0, UINT32_MAX, 0);
    CHECK_EQ(A1 >> 16, (ufrp_f64_l_w_d_s | (nan2008 ? has2008 : 0)) >> 16);
}

CASE(an_odd_register_is_half_of_a_double_only_with_fr_0)
{
    for (uint32_t fr = 0; fr <= 1; fr++) {
        enable_units(fr);
        A0 = 1, A1 = 2;
        RUN(GUEST_USER, "mthc1 $4, $f2; mtc1 $5, $f3; mfhc1 $2, $f2");
        CHECK_EQ(V0, fr ? 1 : 2);
    }
}

CASE(a_guest_obeys_its_own_fr)
{
    enable_units(1);
    guest_clear(CP0_STATUS, STATUS_FR);
    A0 = 1, A1 = 2;
    const uint32_t code = CODE("mthc1 $4, $f2; mtc1 $5, $f3; mfhc1 $2, $f2");
    run(GUEST_KERNEL, code);
    CHECK_EQ(V0, 2);
    run(ROOT_KERNEL, code);
    CHECK_EQ(V0, 1);
}

CASE(ufr_is_reserved_until_config5_allows_it)
{
    enable_units(1);
    EACH (mode, modes) {
        CHECK_EQ(RUN(*mode, "cfc1 $2, $1"), IN_OWN(*mode, EXC_RI));
        CHECK_EQ(RUN(*mode, "ctc1 $0, $1"), IN_OWN(*mode, EXC_RI));
        CHECK_EQ(RUN(*mode, "ctc1 $0, $4"), IN_OWN(*mode, EXC_RI));
    }
}

CASE(ufr_switches_the_running_context_at_once_and_without_an_exit)
{
    enable_units(1);
    root_set(CP0_CONFIG5, CONFIG5_UFR);
    guest_set(CP0_CONFIG5, CONFIG5_UFR);
    A0 = UNTOUCHED;
    CHECK_EQ(RUN(GUEST_USER, "mthc1 $4, $f2; ctc1 $0, $1; cfc1 $2, $1; mfc1 $3, $f3"), FINISHED);
    CHECK_EQ(V0, 0);
    CHECK_EQ(V1, UNTOUCHED);
    CHECK(!(mfgc0(CP0_STATUS) & STATUS_FR));
    CHECK(mfc0(CP0_STATUS) & STATUS_FR);
    CHECK_EQ(RUN(GUEST_USER, "ctc1 $0, $4; cfc1 $2, $1"), FINISHED);
    CHECK_EQ(V0, 1);
    CHECK_EQ(RUN(ROOT_USER, "ctc1 $0, $1"), FINISHED);
    CHECK(!(mfc0(CP0_STATUS) & STATUS_FR));
}

CASE(coprocessor_unusable_comes_before_reserved_instruction)
{
    static const uint32_t reserved[] = {0x46c00000 /* add.ps */, 0x46000020 /* cvt.s.s */, 0x4c00001e /* alnv.ps */,
                                        0x00020001 /* MOVCI */};
    EACH (word, reserved) {
        note("word", *word);
        root_clear(CP0_STATUS, STATUS_CU1);
        CHECK_EQ(run(ROOT_KERNEL, code_of(*word)), IN_ROOT(EXC_CPU));
        enable_units(1);
        CHECK_EQ(run(ROOT_KERNEL, code_of(*word)), IN_ROOT(EXC_RI));
    }
}
