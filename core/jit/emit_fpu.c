/* Native code for the FPU's arithmetic, comparisons and conversions, apart from those of the L format. */
#include "core/fpu/fpu.h"
#include "core/jit/vector.h"

static void load(const struct floating *f, enum xmm to, uint32_t number)
{
    struct translator *t = f->t;
    held_load(&t->held, &t->x, BIT(f->format), to, fpr_operand(t, f->format, number));
    floating_admit(f, to);
}

/* With fs in XMM_S. */
static struct floating begin(struct translator *t, uint32_t word, enum float_format format)
{
    const struct floating f = floating_begin(t, format, false);
    load(&f, XMM_S, FS(word));
    return f;
}

static void finish(const struct floating *f, uint32_t word, enum float_format format)
{
    const struct x86_operand fd = fpr_operand(f->t, format, FD(word));
    floating_end(f);
    held_store(&f->t->held, &f->t->x, BIT(format), fd, XMM_RESULT);
}

/* In the low element alone. */
static struct x86_operand scalar(struct translator *t, uint64_t bits)
{
    return x86_constant(&t->x, bits, 0);
}

static void arithmetic(struct translator *t, uint32_t word, enum host_operation operation)
{
    struct floating f = begin(t, word, cop1_format(word));
    if (operation != HOST_SQRT)
        load(&f, XMM_T, FT(word));
    floating_arithmetic(&f, operation);
    finish(&f, word, f.format);
}

static void reciprocal(struct translator *t, uint32_t word, bool of_root)
{
    struct floating f = begin(t, word, cop1_format(word));
    if (of_root)
        floating_arithmetic(&f, HOST_SQRT);
    vector_op(t, V_LOAD, XMM_T, 0, xmm(of_root ? XMM_RESULT : XMM_S));
    vector_op(t, V_LOAD, XMM_S, 0, scalar(t, float_one(f.format)));
    floating_arithmetic(&f, HOST_DIVIDE);
    finish(&f, word, f.format);
}

static void multiply_then(struct translator *t, uint32_t word, enum host_operation operation, bool negate)
{
    struct floating f = begin(t, word, cop1x_format(word));
    load(&f, XMM_T, FT(word));
    floating_arithmetic(&f, HOST_MULTIPLY);
    vector_op(t, V_LOAD, XMM_S, 0, xmm(XMM_RESULT));
    load(&f, XMM_T, FR(word));
    floating_arithmetic(&f, operation);
    if (negate)
        vector_op(t, V_XOR, XMM_RESULT, XMM_RESULT, scalar(t, float_sign(f.format)));
    finish(&f, word, f.format);
}

static void change_sign(struct translator *t, uint32_t word, bool negate)
{
    const bool is_arithmetic = !t->cpu->config.nan2008;
    const enum float_format format = cop1_format(word);
    const struct x86_operand fd = fpr_operand(t, format, FD(word));
    const struct floating f =
        is_arithmetic ? floating_begin(t, format, false) : (struct floating){.t = t, .format = format};
    load(&f, XMM_S, FS(word));
    if (is_arithmetic) {
        floating_refuse_nans(&f, XMM_S, XMM_S);
        floating_end(&f);
    }
    vector_op(t, negate ? V_XOR : V_AND, XMM_S, XMM_S, scalar(t, float_sign(format) - !negate));
    held_store(&t->held, &t->x, BIT(format), fd, XMM_S);
}

static void emit_c_cond_fmt(struct translator *t, uint32_t word)
{
    const uint32_t fcc = fcsr_fcc(COMPARE_CC(word));
    const struct floating f = begin(t, word, cop1_format(word));
    load(&f, XMM_T, FT(word));
    floating_relate(&f, word & COND_RELATIONS);
    x86_vex(&t->x, W32, V_TO_GPR, XMM_RESULT, 0, x86_reg(RAX));
    x86_alu_immediate(&t->x, W32, ALU_AND, x86_reg(RAX), (int32_t)fcc);
    x86_alu_immediate(&t->x, W32, ALU_AND, VPE_FIELD(fcsr), (int32_t) ~(fcc | CSR_CAUSE));
    x86_alu_to(&t->x, W32, ALU_OR, VPE_FIELD(fcsr), RAX);
}

static void to_word(struct translator *t, uint32_t word, enum rounding rounding)
{
    struct floating f = begin(t, word, cop1_format(word));
    floating_to_word(&f, rounding);
    finish(&f, word, FLOAT_SINGLE);
}

static void from_integer(struct translator *t, uint32_t word, enum float_format to)
{
    if (cop1_format(word) == FLOAT_DOUBLE) {
        emit_interpreted(t);
        return;
    }
    struct floating f = floating_begin(t, to, false);
    held_load(&t->held, &t->x, sizeof(uint32_t), XMM_S, fpr_operand(t, FLOAT_SINGLE, FS(word)));
    floating_from_word(&f);
    finish(&f, word, to);
}

static void convert(struct translator *t, uint32_t word, enum float_format to)
{
    struct floating f = begin(t, word, cop1_format(word));
    (to == FLOAT_DOUBLE ? floating_widen : floating_narrow)(&f);
    finish(&f, word, to);
}

EMITTER(add_fmt, arithmetic(t, word, HOST_ADD))
EMITTER(sub_fmt, arithmetic(t, word, HOST_SUBTRACT))
EMITTER(mul_fmt, arithmetic(t, word, HOST_MULTIPLY))
EMITTER(div_fmt, arithmetic(t, word, HOST_DIVIDE))
EMITTER(sqrt_fmt, arithmetic(t, word, HOST_SQRT))
EMITTER(recip_fmt, reciprocal(t, word, false))
EMITTER(rsqrt_fmt, reciprocal(t, word, true))
EMITTER(abs_fmt, change_sign(t, word, false))
EMITTER(neg_fmt, change_sign(t, word, true))
EMITTER(madd_fmt, multiply_then(t, word, HOST_ADD, false))
EMITTER(msub_fmt, multiply_then(t, word, HOST_SUBTRACT, false))
EMITTER(nmadd_fmt, multiply_then(t, word, HOST_ADD, true))
EMITTER(nmsub_fmt, multiply_then(t, word, HOST_SUBTRACT, true))
EMITTER(round_w_fmt, to_word(t, word, ROUND_NEAREST))
EMITTER(trunc_w_fmt, to_word(t, word, ROUND_TO_ZERO))
EMITTER(ceil_w_fmt, to_word(t, word, ROUND_UP))
EMITTER(floor_w_fmt, to_word(t, word, ROUND_DOWN))
EMITTER(cvt_w_fmt, to_word(t, word, ROUND_NEAREST))
EMITTER(cvt_s_fixed, from_integer(t, word, FLOAT_SINGLE))
EMITTER(cvt_d_fixed, from_integer(t, word, FLOAT_DOUBLE))
EMITTER(cvt_s_d, convert(t, word, FLOAT_SINGLE))
EMITTER(cvt_d_s, convert(t, word, FLOAT_DOUBLE))

const struct native native_fpu[INSNS] = {
    NATIVE(add_fmt, KEEPS_RCX),     NATIVE(sub_fmt, KEEPS_RCX),     NATIVE(mul_fmt, KEEPS_RCX),
    NATIVE(div_fmt, KEEPS_RCX),     NATIVE(sqrt_fmt, KEEPS_RCX),    NATIVE(recip_fmt, KEEPS_RCX),
    NATIVE(rsqrt_fmt, KEEPS_RCX),   NATIVE(abs_fmt, KEEPS_RCX),     NATIVE(neg_fmt, KEEPS_RCX),
    NATIVE(madd_fmt, KEEPS_RCX),    NATIVE(msub_fmt, KEEPS_RCX),    NATIVE(nmadd_fmt, KEEPS_RCX),
    NATIVE(nmsub_fmt, KEEPS_RCX),   NATIVE(round_w_fmt, KEEPS_RCX), NATIVE(trunc_w_fmt, KEEPS_RCX),
    NATIVE(ceil_w_fmt, KEEPS_RCX),  NATIVE(floor_w_fmt, KEEPS_RCX), NATIVE(cvt_w_fmt, KEEPS_RCX),
    NATIVE(cvt_s_fixed, KEEPS_RCX), NATIVE(cvt_d_fixed, KEEPS_RCX), NATIVE(cvt_s_d, KEEPS_RCX),
    NATIVE(cvt_d_s, KEEPS_RCX),     NATIVE(c_cond_fmt, KEEPS_RCX),
};
