/* MSA's floating point, which always follows IEEE 754-2008. An instruction that traps writes no element. */
#include "core/fpu/csr.h"
#include "core/msa/msa.h"

/* One element's operands. Those of a conversion that changes the width are both in `s`. */
struct operands {
    uint64_t d, s, t;
};

typedef uint64_t element_fn(struct float_env *env, struct operands x);

/* How an instruction's elements line up with those of its operands. */
enum shape {
    SHAPE_3RF,
    SHAPE_2RF,
    SHAPE_NARROW, /* wt fills the right half, and ws the left */
    SHAPE_LEFT,   /* widens the left half of ws */
    SHAPE_RIGHT,
};

/* The wider of the formats that an instruction involves. */
static ALWAYS_INLINE enum data_format wide_format(enum shape shape, uint32_t word)
{
    return word & BIT(shape == SHAPE_3RF || shape == SHAPE_NARROW ? 21 : 16) ? DF_DOUBLE : DF_WORD;
}

static ALWAYS_INLINE struct operands gather(const struct vpe *vpe, uint32_t word, enum shape shape, uint32_t i)
{
    const enum data_format df = wide_format(shape, word);
    const uint32_t count = element_count(df);
    const union vector *ws = &vpe->wr[WS(word)];
    const union vector *wt = &vpe->wr[WT(word)];
    if (shape == SHAPE_NARROW)
        return (struct operands){.s = element_get(i < count ? wt : ws, df, i & (count - 1))};
    if (shape == SHAPE_LEFT || shape == SHAPE_RIGHT)
        return (struct operands){.s = element_get(ws, df - 1, shape == SHAPE_LEFT ? count + i : i)};
    return (struct operands){element_get(&vpe->wr[WD(word)], df, i), element_get(ws, df, i), element_get(wt, df, i)};
}

static ALWAYS_INLINE enum step elementwise(struct vpe *vpe, uint32_t word, enum shape shape, element_fn *operation)
{
    const enum data_format wide = wide_format(shape, word);
    const enum data_format df = shape == SHAPE_NARROW ? wide - 1 : wide;
    const uint32_t untrapped = vpe->msacsr & MSACSR_NX ? csr_enabled(vpe->msacsr) : 0;
    union vector result = {0};
    uint32_t raised = 0;
    for (uint32_t i = 0; i < element_count(df); i++) {
        struct float_env env = csr_env(vpe->msacsr, (enum float_format)wide, true);
        uint64_t value = operation(&env, gather(vpe, word, shape, i));
        /* With NX, an element that would trap becomes a signalling NaN that holds its own Cause. */
        if (env.raised & untrapped)
            value = float_infinity((enum float_format)df) | env.raised;
        else
            raised |= env.raised;
        element_set(&result, df, i, value);
    }
    if (!csr_record(&vpe->msacsr, raised))
        return msa_trap(vpe);
    vpe->wr[WD(word)] = result;
    return STEP_NEXT;
}

static uint32_t width(const struct float_env *env)
{
    return element_bits((enum data_format)env->format);
}

static struct integer_format integer(const struct float_env *env, bool is_signed)
{
    return (struct integer_format){.bits = width(env), .is_signed = is_signed};
}

/* Q15 or Q31, half as wide as the float. */
static struct integer_format fixed_point(const struct float_env *env)
{
    const uint32_t bits = width(env) / 2;
    return (struct integer_format){.bits = bits, .is_signed = true, .fraction_bits = (int32_t)bits - 1};
}

static uint64_t truncated(struct float_env *env, uint64_t a, bool is_signed)
{
    env->rounding = ROUND_TO_ZERO;
    return float_to_integer(env, a, integer(env, is_signed));
}

static uint64_t widened(struct float_env *env, uint64_t a)
{
    const enum float_format to = env->format--;
    return float_convert(env, a, to);
}

/* MSA's reciprocals count as approximations: a number's is always Inexact, and neither overflows nor underflows. */
static uint64_t reciprocal(struct float_env *env, uint64_t a)
{
    const enum float_class class = float_classify(env, a);
    const uint64_t result = float_divide(env, float_one(env->format), a);
    if ((class == CLASS_NORMAL || class == CLASS_SUBNORMAL) && !(env->raised & FLOAT_DIVIDE_BY_ZERO))
        env->raised = FLOAT_INEXACT;
    return result;
}

static uint64_t holds(struct float_env *env, struct operands x, uint32_t relations, bool signalling)
{
    return float_compare(env, x.s, x.t, signalling) & relations ? UINT64_MAX : 0;
}

/* An instruction whose elements are `result`, an expression in `env` and `x`. */
#define FLOATS(name, shape, result)                                                                                    \
    static ALWAYS_INLINE uint64_t element_##name(struct float_env *env, struct operands x)                             \
    {                                                                                                                  \
        return result;                                                                                                 \
    }                                                                                                                  \
    enum step op_msa_##name(struct vpe *vpe, uint32_t word)                                                            \
    {                                                                                                                  \
        return elementwise(vpe, word, SHAPE_##shape, element_##name);                                                  \
    }

/* A comparison's quiet form, FCcond, and its signalling form, FScond. */
#define COMPARISONS(cond, relations)                                                                                   \
    FLOATS(fc##cond, 3RF, holds(env, x, relations, false))                                                             \
    FLOATS(fs##cond, 3RF, holds(env, x, relations, true))

/* clang-format off */
FLOATS(fadd,     3RF,    float_add(env, x.s, x.t))
FLOATS(fsub,     3RF,    float_subtract(env, x.s, x.t))
FLOATS(fmul,     3RF,    float_multiply(env, x.s, x.t))
FLOATS(fdiv,     3RF,    float_divide(env, x.s, x.t))
FLOATS(fmadd,    3RF,    float_fused(env, x.s, x.t, x.d, false))
FLOATS(fmsub,    3RF,    float_fused(env, x.s, x.t, x.d, true))
FLOATS(fexp2,    3RF,    float_scale(env, x.s, as_signed(x.t, width(env))))
FLOATS(fmin,     3RF,    float_select(env, x.s, x.t, RELATION_LESS, false))
FLOATS(fmax,     3RF,    float_select(env, x.s, x.t, RELATION_GREATER, false))
FLOATS(fmin_a,   3RF,    float_select(env, x.s, x.t, RELATION_LESS, true))
FLOATS(fmax_a,   3RF,    float_select(env, x.s, x.t, RELATION_GREATER, true))
FLOATS(fsqrt,    2RF,    float_sqrt(env, x.s))
FLOATS(frcp,     2RF,    reciprocal(env, x.s))
FLOATS(frsqrt,   2RF,    reciprocal(env, float_sqrt(env, x.s)))
FLOATS(frint,    2RF,    float_round_to_integral(env, x.s))
FLOATS(flog2,    2RF,    float_exponent(env, x.s))

FLOATS(ftint_s,  2RF,    float_to_integer(env, x.s, integer(env, true)))
FLOATS(ftint_u,  2RF,    float_to_integer(env, x.s, integer(env, false)))
FLOATS(ftrunc_s, 2RF,    truncated(env, x.s, true))
FLOATS(ftrunc_u, 2RF,    truncated(env, x.s, false))
FLOATS(ffint_s,  2RF,    float_from_integer(env, x.s, integer(env, true)))
FLOATS(ffint_u,  2RF,    float_from_integer(env, x.s, integer(env, false)))
FLOATS(fexdo,    NARROW, float_convert(env, x.s, env->format - 1))
FLOATS(fexupl,   LEFT,   widened(env, x.s))
FLOATS(fexupr,   RIGHT,  widened(env, x.s))
FLOATS(ftq,      NARROW, float_to_integer(env, x.s, fixed_point(env)))
FLOATS(ffql,     LEFT,   float_from_integer(env, x.s, fixed_point(env)))
FLOATS(ffqr,     RIGHT,  float_from_integer(env, x.s, fixed_point(env)))

COMPARISONS(af,  0)
COMPARISONS(un,  RELATION_UNORDERED)
COMPARISONS(eq,  RELATION_EQUAL)
COMPARISONS(ueq, RELATION_UNORDERED | RELATION_EQUAL)
COMPARISONS(lt,  RELATION_LESS)
COMPARISONS(ult, RELATION_UNORDERED | RELATION_LESS)
COMPARISONS(le,  RELATION_LESS | RELATION_EQUAL)
COMPARISONS(ule, RELATION_UNORDERED | RELATION_LESS | RELATION_EQUAL)
COMPARISONS(or,  RELATION_LESS | RELATION_EQUAL | RELATION_GREATER)
COMPARISONS(une, RELATION_UNORDERED | RELATION_LESS | RELATION_GREATER)
COMPARISONS(ne,  RELATION_LESS | RELATION_GREATER)
/* clang-format on */

/* A bit for each class, in the order of enum float_class, and then four more for the positive numbers. */
enum step op_msa_fclass(struct vpe *vpe, uint32_t word)
{
    enum { POSITIVE_SHIFT = 4 };
    const enum data_format df = wide_format(SHAPE_2RF, word);
    const struct float_env env = {.format = (enum float_format)df, .nan2008 = true};
    for (uint32_t i = 0; i < element_count(df); i++) {
        const uint64_t a = element_get(&vpe->wr[WS(word)], df, i);
        const enum float_class class = float_classify(&env, a);
        const bool positive = !class_is_nan(class) && !(a & float_sign(env.format));
        element_set(&vpe->wr[WD(word)], df, i, BIT(class) << (positive ? POSITIVE_SHIFT : 0));
    }
    return STEP_NEXT;
}
