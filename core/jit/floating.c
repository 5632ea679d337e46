/* The host's floating point, with the checks that keep it exact. It never reads MXCSR, which is slow. */
#include "core/fpu/csr.h"
#include "core/jit/vector.h"

enum {
    CVTPS2PD = 0x0f5a,
    CVTPD2PS = SSE(0x0f5a),
    CVTDQ2PS = 0x0f5b,
    CVTTPD2DQ = SSE(0x0fe6),
    CMPPS = 0x0fc2,
    PCMPEQD = SSE(0x0f76),
    ROUNDPS = SSE(0x0f3a08), /* ROUNDPD follows it */
    FMADD231 = SSE(0x0f38b8),
    FNMADD231 = SSE(0x0f38bc),
};

#define CVTTPS2DQ X86_OPCODE(0xf3, 0x0f5b)
#define CVTDQ2PD  X86_OPCODE(0xf3, 0x0fe6)

/* Between these, the error of a product does not underflow, and a few more additions do not overflow. */
#define LEAST_SINGLE 0x1p-100F
#define LIMIT_SINGLE 0x1p124F
#define LIMIT_DOUBLE 0x1p1020

static bool is_double(const struct floating *f)
{
    return f->format == FLOAT_DOUBLE;
}

static struct x86_operand csr_of(const struct floating *f)
{
    return f->packed ? VPE_FIELD(msacsr) : VPE_FIELD(fcsr);
}

static struct x86_operand bits_in_each(const struct floating *f, uint64_t bits)
{
    return splat(f->t, (enum data_format)f->format, bits);
}

static struct x86_operand number(const struct floating *f, float as_single, double as_double)
{
    return bits_in_each(f, is_double(f) ? (union host_double){.value = as_double}.bits
                                        : (union host_single){.value = as_single}.bits);
}

static struct x86_operand zero(const struct floating *f)
{
    return bits_in_each(f, 0);
}

void floating_op(const struct floating *f, uint32_t opcode, enum xmm to, enum xmm first, struct x86_operand second)
{
    static const uint8_t prefixes[2][2] = {{0xf3, 0xf2}, {0, 0x66}};
    vector_op(f->t, X86_OPCODE(prefixes[f->packed][is_double(f)], opcode), to, first, second);
}

void floating_compare(const struct floating *f, enum predicate predicate, enum xmm to, enum xmm first,
                      struct x86_operand second)
{
    x86_vex_immediate(&f->t->x, is_double(f) ? SSE(CMPPS) : CMPPS, to, first, second, predicate);
}

static void fused(const struct floating *f, uint32_t opcode, enum xmm sum, enum xmm first, enum xmm second)
{
    x86_vex(&f->t->x, is_double(f) ? W64 : W32, opcode, sum, first, xmm(second));
}

/* Jumps if the mask has an element set, for CC_NE, or none, for CC_E. */
static void jump_on(const struct floating *f, enum xmm mask, enum x86_condition condition, x86_label label)
{
    x86_vex(&f->t->x, W32, V_SIGNS, RAX, 0, xmm(mask));
    x86_test_immediate(&f->t->x, W8, x86_reg(RAX), f->packed ? 0xf : 1);
    x86_jump_if(&f->t->x, condition, label);
}

static void refuse(const struct floating *f, enum xmm mask)
{
    jump_on(f, mask, CC_NE, slow_path(f->t));
}

struct floating floating_begin(struct translator *t, enum float_format format, bool packed)
{
    const uint32_t likely = packed ? t->likely_msacsr : t->likely_fcsr;
    const struct floating f = {.t = t, .format = format, .packed = packed, .allows_fs = likely & CSR_FS};
    const uint32_t unusual = CSR_RM | (CSR_FS & ~likely) | field_make(CSR_ENABLES, FLOAT_INEXACT | FLOAT_UNDERFLOW);
    x86_test_immediate(&t->x, W32, csr_of(&f), (int32_t)unusual);
    x86_jump_if(&t->x, CC_NE, slow_path(t));
    return f;
}

/* Refuses a magnitude that is below a bound, but not zero. */
static void refuse_below(const struct floating *f, enum xmm value, struct x86_operand bound)
{
    vector_op(f->t, V_AND, XMM_Y, value, bits_in_each(f, float_sign(f->format) - 1));
    floating_compare(f, IF_UNEQUAL, XMM_W, XMM_Y, zero(f));
    floating_compare(f, IF_LESS, XMM_Y, XMM_Y, bound);
    vector_op(f->t, V_AND, XMM_Y, XMM_Y, xmm(XMM_W));
    refuse(f, XMM_Y);
}

void floating_admit(const struct floating *f, enum xmm operand)
{
    if (f->allows_fs)
        refuse_below(f, operand, number(f, FLT_MIN, DBL_MIN));
}

void floating_end(const struct floating *f)
{
    struct x86 *x = &f->t->x;
    x86_alu_immediate(x, W32, ALU_AND, csr_of(f), (int32_t)~CSR_CAUSE);
    if (!f->may_be_inexact)
        return;
    if (f->packed) {
        x86_vex(x, W32, V_SIGNS, RAX, 0, xmm(XMM_INEXACT));
        x86_unary(x, W32, UNARY_NEG, x86_reg(RAX));
        x86_shift(x, W32, SHIFT_SAR, x86_reg(RAX), 31);
    } else {
        x86_vex(x, W32, V_TO_GPR, XMM_INEXACT, 0, x86_reg(RAX));
    }
    x86_alu_immediate(x, W32, ALU_AND, x86_reg(RAX),
                      (int32_t)(field_make(CSR_CAUSE, FLOAT_INEXACT) | field_make(CSR_FLAGS, FLOAT_INEXACT)));
    x86_alu_to(x, W32, ALU_OR, csr_of(f), RAX);
}

/* It may change `first`. */
static void inexact_if_unequal(struct floating *f, enum xmm first, struct x86_operand second)
{
    floating_compare(f, IF_UNEQUAL, f->may_be_inexact ? first : XMM_INEXACT, first, second);
    if (f->may_be_inexact)
        vector_op(f->t, V_OR, XMM_INEXACT, XMM_INEXACT, xmm(first));
    f->may_be_inexact = true;
}

void floating_refuse_nans(const struct floating *f, enum xmm first, enum xmm second)
{
    floating_compare(f, IF_UNORDERED, XMM_X, first, xmm(second));
    refuse(f, XMM_X);
}

void floating_relate(const struct floating *f, uint32_t relations)
{
    static const enum predicate predicates[RELATION_GREATER * 2] = {
        [0] = IF_NEVER,
        [RELATION_EQUAL] = IF_EQUAL,
        [RELATION_LESS] = IF_LESS,
        [RELATION_LESS | RELATION_EQUAL] = IF_LESS_OR_EQUAL,
        [RELATION_LESS | RELATION_GREATER] = IF_UNEQUAL,
    };
    floating_refuse_nans(f, XMM_S, XMM_T);
    floating_compare(f, predicates[relations & ~(uint32_t)RELATION_UNORDERED], XMM_RESULT, XMM_S, xmm(XMM_T));
}

/* Leaves the magnitude in XMM_Y. A NaN counts as huge. */
static void find_huge(const struct floating *f, enum xmm to, enum xmm value)
{
    vector_op(f->t, V_AND, XMM_Y, value, bits_in_each(f, float_sign(f->format) - 1));
    floating_compare(f, IF_UNORDERED_OR_NOT_LESS, to, XMM_Y, number(f, LIMIT_SINGLE, LIMIT_DOUBLE));
}

/* A tiny sum is always exact, so only FS makes it special. */
static void admit_sum(const struct floating *f)
{
    find_huge(f, XMM_Y, XMM_RESULT);
    refuse(f, XMM_Y);
    floating_admit(f, XMM_RESULT);
}

static void add_tiny(const struct floating *f, enum xmm to, enum xmm magnitude)
{
    floating_compare(f, IF_LESS, magnitude, magnitude, number(f, LEAST_SINGLE, HOST_SAFE_DOUBLE));
    vector_op(f->t, V_OR, to, to, xmm(magnitude));
}

/* Refuses an XMM_RESULT that is huge or tiny, unless it is a zero that comes of a zero in XMM_S or XMM_T. */
static void refuse_extremes(const struct floating *f, bool tiny_s_too)
{
    struct translator *t = f->t;
    const x86_label ordinary = x86_new_label(&t->x);
    find_huge(f, XMM_X, XMM_RESULT);
    add_tiny(f, XMM_X, XMM_Y);
    if (tiny_s_too) {
        vector_op(t, V_AND, XMM_Y, XMM_S, bits_in_each(f, float_sign(f->format) - 1));
        add_tiny(f, XMM_X, XMM_Y);
    }
    jump_on(f, XMM_X, CC_E, ordinary);
    floating_compare(f, IF_EQUAL, XMM_Y, XMM_S, zero(f));
    floating_compare(f, IF_EQUAL, XMM_Z, XMM_T, zero(f));
    vector_op(t, V_OR, XMM_Y, XMM_Y, xmm(XMM_Z));
    floating_compare(f, IF_EQUAL, XMM_Z, XMM_RESULT, zero(f));
    vector_op(t, V_AND, XMM_Y, XMM_Y, xmm(XMM_Z));
    vector_op(t, V_AND_NOT, XMM_X, XMM_Y, xmm(XMM_X));
    refuse(f, XMM_X);
    x86_bind(&t->x, ordinary);
}

static void add(struct floating *f, bool subtract)
{
    floating_op(f, subtract ? F_SUBTRACT : F_ADD, XMM_RESULT, XMM_S, xmm(XMM_T));
    admit_sum(f);
    floating_op(f, F_SUBTRACT, XMM_X, subtract ? XMM_S : XMM_RESULT, xmm(subtract ? XMM_RESULT : XMM_S));
    inexact_if_unequal(f, XMM_X, xmm(XMM_T));
    floating_op(f, subtract ? F_ADD : F_SUBTRACT, XMM_X, XMM_RESULT, xmm(XMM_T));
    inexact_if_unequal(f, XMM_X, xmm(XMM_S));
}

/* Leaves in XMM_X what `product` exceeds first * second by. */
static void remainder_of(const struct floating *f, enum xmm product, enum xmm first, enum xmm second)
{
    vector_op(f->t, V_LOAD, XMM_X, 0, xmm(product));
    fused(f, FNMADD231, XMM_X, first, second);
}

static void multiply(const struct floating *f)
{
    floating_op(f, F_MULTIPLY, XMM_RESULT, XMM_S, xmm(XMM_T));
    refuse_extremes(f, false);
    remainder_of(f, XMM_RESULT, XMM_S, XMM_T);
}

void floating_arithmetic(struct floating *f, enum host_operation operation)
{
    if (operation == HOST_ADD || operation == HOST_SUBTRACT) {
        add(f, operation == HOST_SUBTRACT);
        return;
    }
    if (operation == HOST_MULTIPLY) {
        multiply(f);
    } else if (operation == HOST_DIVIDE) {
        floating_op(f, F_DIVIDE, XMM_RESULT, XMM_S, xmm(XMM_T));
        refuse_extremes(f, true);
        remainder_of(f, XMM_S, XMM_RESULT, XMM_T);
    } else {
        vector_op(f->t, V_LOAD, XMM_T, 0, xmm(XMM_S));
        floating_op(f, F_SQRT, XMM_RESULT, f->packed ? 0 : XMM_T, xmm(XMM_S));
        refuse_extremes(f, true);
        remainder_of(f, XMM_S, XMM_RESULT, XMM_RESULT);
    }
    inexact_if_unequal(f, XMM_X, zero(f));
}

/* The result is exact if taking the addend from it gives the product: the same when rounded, and with the same error.
 */
void floating_fused(struct floating *f, bool subtract)
{
    struct translator *t = f->t;
    if (subtract)
        vector_op(t, V_XOR, XMM_S, XMM_S, bits_in_each(f, float_sign(f->format)));
    multiply(f);
    vector_op(t, V_LOAD, XMM_Z, 0, xmm(XMM_RESULT));
    vector_op(t, V_LOAD, XMM_RESULT, 0, xmm(XMM_D));
    fused(f, FMADD231, XMM_RESULT, XMM_S, XMM_T);
    admit_sum(f);

    /* Knuth's two-sum: the difference goes to XMM_S, and what it exceeds the true one by to XMM_T. */
    floating_op(f, F_SUBTRACT, XMM_S, XMM_RESULT, xmm(XMM_D));
    floating_op(f, F_ADD, XMM_T, XMM_S, xmm(XMM_D));
    floating_op(f, F_SUBTRACT, XMM_Y, XMM_S, xmm(XMM_T));
    floating_op(f, F_ADD, XMM_Y, XMM_Y, xmm(XMM_D));
    floating_op(f, F_SUBTRACT, XMM_T, XMM_T, xmm(XMM_RESULT));
    floating_op(f, F_ADD, XMM_T, XMM_T, xmm(XMM_Y));
    inexact_if_unequal(f, XMM_S, xmm(XMM_Z));
    inexact_if_unequal(f, XMM_T, xmm(XMM_X));
}

/* The host gives the most negative word for whatever does not fit. */
void floating_to_word(struct floating *f, enum rounding rounding)
{
    static const uint8_t modes[] = {[ROUND_NEAREST] = 0, [ROUND_DOWN] = 1, [ROUND_UP] = 2, [ROUND_TO_ZERO] = 3};
    struct translator *t = f->t;
    x86_vex_immediate(&t->x, (uint32_t)ROUNDPS + is_double(f), XMM_Y, 0, xmm(XMM_S), modes[rounding]);
    vector_op(t, is_double(f) ? CVTTPD2DQ : CVTTPS2DQ, XMM_RESULT, 0, xmm(XMM_Y));
    vector_op(t, PCMPEQD, XMM_X, XMM_RESULT, splat(t, DF_WORD, BIT(31)));
    refuse(f, XMM_X);
    inexact_if_unequal(f, XMM_Y, xmm(XMM_S));
}

/* One that rounds up to 2^31 comes back as -2^31, which differs from it too. */
void floating_from_word(struct floating *f)
{
    struct translator *t = f->t;
    vector_op(t, is_double(f) ? CVTDQ2PD : CVTDQ2PS, XMM_RESULT, 0, xmm(XMM_S));
    if (is_double(f))
        return;
    vector_op(t, CVTTPS2DQ, XMM_X, 0, xmm(XMM_RESULT));
    vector_op(t, PCMPEQD, XMM_X, XMM_X, xmm(XMM_S));
    vector_op(t, V_XOR, XMM_INEXACT, XMM_X, splat(t, DF_WORD, UINT32_MAX));
    f->may_be_inexact = true;
}

void floating_widen(struct floating *f)
{
    floating_refuse_nans(f, XMM_S, XMM_S);
    vector_op(f->t, CVTPS2PD, XMM_RESULT, 0, xmm(XMM_S));
}

void floating_narrow(struct floating *f)
{
    struct translator *t = f->t;
    refuse_below(f, XMM_S, number(f, 0, LEAST_SINGLE));
    vector_op(t, V_AND, XMM_Y, XMM_S, bits_in_each(f, float_sign(f->format) - 1));
    floating_compare(f, IF_UNORDERED_OR_NOT_LESS, XMM_Y, XMM_Y, number(f, 0, LIMIT_SINGLE));
    refuse(f, XMM_Y);
    vector_op(t, CVTPD2PS, XMM_RESULT, 0, xmm(XMM_S));
    vector_op(t, CVTPS2PD, XMM_X, 0, xmm(XMM_RESULT));
    inexact_if_unequal(f, XMM_X, xmm(XMM_S));
}
