/* Native code for the frequent ones among MSA's floating-point instructions. */
#include "core/jit/vector.h"

#define DF_3RF BIT(21)
#define DF_2RF BIT(16)

static enum float_format format_of(uint32_t word, uint32_t df_bit)
{
    return word & df_bit ? FLOAT_DOUBLE : FLOAT_SINGLE;
}

static void load(const struct floating *f, enum xmm to, uint32_t number)
{
    wr_load(f->t, to, number);
    floating_admit(f, to);
}

/* With ws in XMM_S, and in the 3RF format wt in XMM_T. */
static struct floating begin(struct translator *t, uint32_t word, uint32_t df_bit)
{
    const struct floating f = floating_begin(t, format_of(word, df_bit), true);
    load(&f, XMM_S, WS(word));
    if (df_bit == DF_3RF)
        load(&f, XMM_T, WT(word));
    return f;
}

static void finish(const struct floating *f, uint32_t word)
{
    floating_end(f);
    wr_store(f->t, WD(word), XMM_RESULT);
}

static void arithmetic(struct translator *t, uint32_t word, enum host_operation operation)
{
    struct floating f = begin(t, word, operation == HOST_SQRT ? DF_2RF : DF_3RF);
    floating_arithmetic(&f, operation);
    finish(&f, word);
}

static void fused(struct translator *t, uint32_t word, bool subtract)
{
    struct floating f = begin(t, word, DF_3RF);
    load(&f, XMM_D, WD(word));
    floating_fused(&f, subtract);
    finish(&f, word);
}

static void compare(struct translator *t, uint32_t word, uint32_t relations)
{
    const struct floating f = begin(t, word, DF_3RF);
    floating_relate(&f, relations);
    finish(&f, word);
}

/* Of two zeros the host picks the second, so both orders are merged to get the right sign. */
static void extremum(struct translator *t, uint32_t word, uint32_t opcode, uint32_t merge)
{
    const struct floating f = begin(t, word, DF_3RF);
    floating_refuse_nans(&f, XMM_S, XMM_T);
    floating_op(&f, opcode, XMM_X, XMM_S, xmm(XMM_T));
    floating_op(&f, opcode, XMM_Y, XMM_T, xmm(XMM_S));
    vector_op(t, merge, XMM_RESULT, XMM_X, xmm(XMM_Y));
    finish(&f, word);
}

/* AVX2 converts no 64-bit integers. */
static void to_integer(struct translator *t, uint32_t word, enum rounding rounding)
{
    if (format_of(word, DF_2RF) == FLOAT_DOUBLE) {
        emit_interpreted(t);
        return;
    }
    struct floating f = begin(t, word, DF_2RF);
    floating_to_word(&f, rounding);
    finish(&f, word);
}

static void emit_msa_ffint_s(struct translator *t, uint32_t word)
{
    if (format_of(word, DF_2RF) == FLOAT_DOUBLE) {
        emit_interpreted(t);
        return;
    }
    struct floating f = floating_begin(t, FLOAT_SINGLE, true);
    wr_load(t, XMM_S, WS(word));
    floating_from_word(&f);
    finish(&f, word);
}

EMITTER(msa_fadd, arithmetic(t, word, HOST_ADD))
EMITTER(msa_fsub, arithmetic(t, word, HOST_SUBTRACT))
EMITTER(msa_fmul, arithmetic(t, word, HOST_MULTIPLY))
EMITTER(msa_fdiv, arithmetic(t, word, HOST_DIVIDE))
EMITTER(msa_fsqrt, arithmetic(t, word, HOST_SQRT))
EMITTER(msa_fmadd, fused(t, word, false))
EMITTER(msa_fmsub, fused(t, word, true))
EMITTER(msa_fmin, extremum(t, word, F_MIN, V_OR))
EMITTER(msa_fmax, extremum(t, word, F_MAX, V_AND))
EMITTER(msa_ftint_s, to_integer(t, word, ROUND_NEAREST))
EMITTER(msa_ftrunc_s, to_integer(t, word, ROUND_TO_ZERO))
EMITTER(eq, compare(t, word, RELATION_EQUAL))
EMITTER(lt, compare(t, word, RELATION_LESS))
EMITTER(le, compare(t, word, RELATION_LESS | RELATION_EQUAL))
EMITTER(ne, compare(t, word, RELATION_LESS | RELATION_GREATER))

/* NaNs go the slow way, so the quiet, signalling, ordered and unordered forms of a comparison are all the same. */
#define COMPARISON(insn, cond) [INSN_msa_##insn] = {.emit = emit_##cond, .traits = KEEPS_RCX}
#define COMPARISONS(cond)                                                                                              \
    COMPARISON(fc##cond, cond), COMPARISON(fs##cond, cond), COMPARISON(fcu##cond, cond), COMPARISON(fsu##cond, cond)

const struct native native_msa_float[INSNS] = {
    NATIVE(msa_fadd, KEEPS_RCX),
    NATIVE(msa_fsub, KEEPS_RCX),
    NATIVE(msa_fmul, KEEPS_RCX),
    NATIVE(msa_fdiv, KEEPS_RCX),
    NATIVE(msa_fsqrt, KEEPS_RCX),
    NATIVE(msa_fmadd, KEEPS_RCX),
    NATIVE(msa_fmsub, KEEPS_RCX),
    NATIVE(msa_fmin, KEEPS_RCX),
    NATIVE(msa_fmax, KEEPS_RCX),
    NATIVE(msa_ftint_s, KEEPS_RCX),
    NATIVE(msa_ftrunc_s, KEEPS_RCX),
    NATIVE(msa_ffint_s, KEEPS_RCX),
    COMPARISONS(eq),
    COMPARISONS(lt),
    COMPARISONS(le),
    COMPARISONS(ne),
};
