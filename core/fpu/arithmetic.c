/* The FPU's arithmetic, comparisons and conversions. Each sets FCSR.Cause, and writes nothing else if it traps. */
#include "core/exception.h"
#include "core/fpu/fpu.h"

typedef uint64_t binary_fn(struct float_env *env, uint64_t a, uint64_t b);

static inline struct float_env begin(const struct vpe *vpe, enum float_format format)
{
    return csr_env(vpe->fcsr, format, vpe->cpu->config.nan2008);
}

static enum step trap(struct vpe *vpe)
{
    return raise_exception(vpe, EXC_FPE, "an exception that FCSR enables");
}

static ALWAYS_INLINE enum step finish(struct vpe *vpe, uint32_t word, const struct float_env *env,
                                      enum float_format format, uint64_t result)
{
    if (!csr_record(&vpe->fcsr, env->raised))
        return trap(vpe);
    fpr_set(vpe, format, FD(word), result);
    return STEP_NEXT;
}

static ALWAYS_INLINE enum step binary(struct vpe *vpe, uint32_t word, binary_fn *operation)
{
    const enum float_format format = cop1_format(word);
    struct float_env env = begin(vpe, format);
    const uint64_t result = operation(&env, fpr_get(vpe, format, FS(word)), fpr_get(vpe, format, FT(word)));
    return finish(vpe, word, &env, format, result);
}

static ALWAYS_INLINE enum step unary(struct vpe *vpe, uint32_t word,
                                     uint64_t (*operation)(struct float_env *env, uint64_t a))
{
    const enum float_format format = cop1_format(word);
    struct float_env env = begin(vpe, format);
    return finish(vpe, word, &env, format, operation(&env, fpr_get(vpe, format, FS(word))));
}

static uint64_t reciprocal(struct float_env *env, uint64_t a)
{
    return float_divide(env, float_one(env->format), a);
}

static uint64_t reciprocal_root(struct float_env *env, uint64_t a)
{
    return reciprocal(env, float_sqrt(env, a));
}

enum step op_add_fmt(struct vpe *vpe, uint32_t word)
{
    return binary(vpe, word, float_add);
}

enum step op_sub_fmt(struct vpe *vpe, uint32_t word)
{
    return binary(vpe, word, float_subtract);
}

enum step op_mul_fmt(struct vpe *vpe, uint32_t word)
{
    return binary(vpe, word, float_multiply);
}

enum step op_div_fmt(struct vpe *vpe, uint32_t word)
{
    return binary(vpe, word, float_divide);
}

enum step op_sqrt_fmt(struct vpe *vpe, uint32_t word)
{
    return unary(vpe, word, float_sqrt);
}

enum step op_recip_fmt(struct vpe *vpe, uint32_t word)
{
    return unary(vpe, word, reciprocal);
}

enum step op_rsqrt_fmt(struct vpe *vpe, uint32_t word)
{
    return unary(vpe, word, reciprocal_root);
}

/* With ABS2008 these only touch the sign bit. Without it they are arithmetic, and a NaN keeps its sign. */
static enum step change_sign(struct vpe *vpe, uint32_t word, bool negate)
{
    const enum float_format format = cop1_format(word);
    const uint64_t sign = float_sign(format);
    struct float_env env = begin(vpe, format);
    uint64_t value = fpr_get(vpe, format, FS(word));
    if (env.nan2008) {
        fpr_set(vpe, format, FD(word), negate ? value ^ sign : value & ~sign);
        return STEP_NEXT;
    }
    value = float_operand(&env, value);
    if (!class_is_nan(float_classify(&env, value)))
        value = negate ? value ^ sign : value & ~sign;
    return finish(vpe, word, &env, format, value);
}

enum step op_abs_fmt(struct vpe *vpe, uint32_t word)
{
    return change_sign(vpe, word, false);
}

enum step op_neg_fmt(struct vpe *vpe, uint32_t word)
{
    return change_sign(vpe, word, true);
}

/* Release 5 rounds the product before it adds. */
static ALWAYS_INLINE enum step multiply_then(struct vpe *vpe, uint32_t word, binary_fn *operation, bool negate)
{
    const enum float_format format = cop1x_format(word);
    struct float_env env = begin(vpe, format);
    const uint64_t product = float_multiply(&env, fpr_get(vpe, format, FS(word)), fpr_get(vpe, format, FT(word)));
    const uint64_t result = operation(&env, product, fpr_get(vpe, format, FR(word)));
    return finish(vpe, word, &env, format, negate ? result ^ float_sign(format) : result);
}

enum step op_madd_fmt(struct vpe *vpe, uint32_t word)
{
    return multiply_then(vpe, word, float_add, false);
}

enum step op_msub_fmt(struct vpe *vpe, uint32_t word)
{
    return multiply_then(vpe, word, float_subtract, false);
}

enum step op_nmadd_fmt(struct vpe *vpe, uint32_t word)
{
    return multiply_then(vpe, word, float_add, true);
}

enum step op_nmsub_fmt(struct vpe *vpe, uint32_t word)
{
    return multiply_then(vpe, word, float_subtract, true);
}

enum step op_c_cond_fmt(struct vpe *vpe, uint32_t word)
{
    const enum float_format format = cop1_format(word);
    struct float_env env = begin(vpe, format);
    const enum relation relation =
        float_compare(&env, fpr_get(vpe, format, FS(word)), fpr_get(vpe, format, FT(word)), word & COND_SIGNALS);
    if (!csr_record(&vpe->fcsr, env.raised))
        return trap(vpe);
    field_set(&vpe->fcsr, fcsr_fcc(COMPARE_CC(word)), (relation & word & COND_RELATIONS) != 0);
    return STEP_NEXT;
}

/* W or L, by the floating-point format of the same width. */
static struct integer_format integer_like(enum float_format format)
{
    return (struct integer_format){.bits = 8U << format, .is_signed = true};
}

static enum step to_integer(struct vpe *vpe, uint32_t word, enum float_format width, enum rounding rounding)
{
    struct float_env env = begin(vpe, cop1_format(word));
    env.rounding = rounding;
    const uint64_t result = float_to_integer(&env, fpr_get(vpe, env.format, FS(word)), integer_like(width));
    return finish(vpe, word, &env, width, result);
}

static enum step from_integer(struct vpe *vpe, uint32_t word, enum float_format to)
{
    const enum float_format width = cop1_format(word);
    struct float_env env = begin(vpe, to);
    return finish(vpe, word, &env, to, float_from_integer(&env, fpr_get(vpe, width, FS(word)), integer_like(width)));
}

static enum step convert(struct vpe *vpe, uint32_t word, enum float_format to)
{
    struct float_env env = begin(vpe, cop1_format(word));
    return finish(vpe, word, &env, to, float_convert(&env, fpr_get(vpe, env.format, FS(word)), to));
}

static enum rounding current_rounding(const struct vpe *vpe)
{
    return (enum rounding)field_get(vpe->fcsr, CSR_RM);
}

enum step op_round_w_fmt(struct vpe *vpe, uint32_t word)
{
    return to_integer(vpe, word, FLOAT_SINGLE, ROUND_NEAREST);
}

enum step op_trunc_w_fmt(struct vpe *vpe, uint32_t word)
{
    return to_integer(vpe, word, FLOAT_SINGLE, ROUND_TO_ZERO);
}

enum step op_ceil_w_fmt(struct vpe *vpe, uint32_t word)
{
    return to_integer(vpe, word, FLOAT_SINGLE, ROUND_UP);
}

enum step op_floor_w_fmt(struct vpe *vpe, uint32_t word)
{
    return to_integer(vpe, word, FLOAT_SINGLE, ROUND_DOWN);
}

enum step op_cvt_w_fmt(struct vpe *vpe, uint32_t word)
{
    return to_integer(vpe, word, FLOAT_SINGLE, current_rounding(vpe));
}

enum step op_round_l_fmt(struct vpe *vpe, uint32_t word)
{
    return to_integer(vpe, word, FLOAT_DOUBLE, ROUND_NEAREST);
}

enum step op_trunc_l_fmt(struct vpe *vpe, uint32_t word)
{
    return to_integer(vpe, word, FLOAT_DOUBLE, ROUND_TO_ZERO);
}

enum step op_ceil_l_fmt(struct vpe *vpe, uint32_t word)
{
    return to_integer(vpe, word, FLOAT_DOUBLE, ROUND_UP);
}

enum step op_floor_l_fmt(struct vpe *vpe, uint32_t word)
{
    return to_integer(vpe, word, FLOAT_DOUBLE, ROUND_DOWN);
}

enum step op_cvt_l_fmt(struct vpe *vpe, uint32_t word)
{
    return to_integer(vpe, word, FLOAT_DOUBLE, current_rounding(vpe));
}

enum step op_cvt_s_d(struct vpe *vpe, uint32_t word)
{
    return convert(vpe, word, FLOAT_SINGLE);
}

enum step op_cvt_d_s(struct vpe *vpe, uint32_t word)
{
    return convert(vpe, word, FLOAT_DOUBLE);
}

enum step op_cvt_s_fixed(struct vpe *vpe, uint32_t word)
{
    return from_integer(vpe, word, FLOAT_SINGLE);
}

enum step op_cvt_d_fixed(struct vpe *vpe, uint32_t word)
{
    return from_integer(vpe, word, FLOAT_DOUBLE);
}
