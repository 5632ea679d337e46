/* The formats: classifying, unpacking, rounding and packing. */
#include "core/fpu/real.h"

#define NAN_TOP_BIT (UINT64_C(1) << 63)

static uint64_t fraction_mask(enum float_format format)
{
    return (UINT64_C(1) << fraction_bits(format)) - 1;
}

uint64_t float_infinity(enum float_format format)
{
    return (float_sign(format) - 1) & ~fraction_mask(format);
}

uint64_t float_one(enum float_format format)
{
    return (float_infinity(format) >> 1) & ~fraction_mask(format);
}

/* The exponent of the smallest normal number. */
static int32_t min_exponent(enum float_format format)
{
    return 1 - (int32_t)(float_one(format) >> fraction_bits(format));
}

/* Half precision is only for storage, and FS does not apply to it. */
static bool flushes(const struct float_env *env, enum float_format format)
{
    return env->flush && format != FLOAT_HALF;
}

enum float_class float_classify(const struct float_env *env, uint64_t a)
{
    const uint64_t magnitude = a & (float_sign(env->format) - 1);
    const uint64_t infinity = float_infinity(env->format);
    if (magnitude > infinity) {
        const bool top = (a >> (fraction_bits(env->format) - 1)) & 1;
        return top == env->nan2008 ? CLASS_QNAN : CLASS_SNAN;
    }
    if (magnitude == infinity)
        return CLASS_INFINITE;
    if (magnitude > fraction_mask(env->format))
        return CLASS_NORMAL;
    return magnitude ? CLASS_SUBNORMAL : CLASS_ZERO;
}

struct real real_unpack(struct float_env *env, uint64_t a)
{
    const enum float_format format = env->format;
    const uint32_t width = fraction_bits(format);
    struct real x = {
        .significand = a & fraction_mask(format),
        .exponent = min_exponent(format) - (int32_t)width,
        .class = float_classify(env, a),
        .negative = (a & float_sign(format)) != 0,
    };
    if (x.class == CLASS_NORMAL) {
        x.significand |= UINT64_C(1) << width;
        x.exponent += (int32_t)((a & float_infinity(format)) >> width) - 1;
    } else if (class_is_nan(x.class)) {
        x.significand <<= 64 - width;
        env->raised |= bits_if(x.class == CLASS_SNAN, FLOAT_INVALID);
    } else if (x.class == CLASS_SUBNORMAL && flushes(env, format)) {
        env->raised |= FLOAT_INEXACT;
        x.class = CLASS_ZERO;
        x.significand = 0;
    } else if (x.class == CLASS_SUBNORMAL) {
        x.class = CLASS_NORMAL;
    }
    return x;
}

struct real real_invalid(struct float_env *env)
{
    env->raised |= FLOAT_INVALID;
    return (struct real){.class = CLASS_SNAN};
}

uint128 real_round(struct real x, int32_t unit, enum rounding rounding, bool *inexact)
{
    const int32_t shift = unit - x.exponent;
    *inexact = false;
    if (shift <= 0)
        return x.significand << -shift;

    /* What is dropped, as a fraction of the unit. */
    const uint128 half = (uint128)1 << 127;
    const uint128 rest = shift < 128 ? x.significand << (128 - shift) : x.significand != 0;
    const uint128 kept = shift < 128 ? x.significand >> shift : 0;
    *inexact = rest != 0;
    if (rounding == ROUND_NEAREST)
        return kept + (rest > half || (rest == half && (kept & 1)));
    return kept + (rest && rounds_outward(rounding, x.negative));
}

/* A legacy signalling NaN cannot be made quiet, since clearing its top bit might leave an infinity. */
static uint64_t pack_nan(const struct float_env *env, enum float_format format, struct real x)
{
    const uint64_t fraction =
        ((uint64_t)x.significand | (env->nan2008 ? NAN_TOP_BIT : 0)) >> (64 - fraction_bits(format));
    if (!env->nan2008 && (x.class == CLASS_SNAN || fraction == 0))
        return float_infinity(format) | fraction_mask(format) >> 1;
    return (x.negative ? float_sign(format) : 0) | float_infinity(format) | fraction;
}

static uint64_t overflow(struct float_env *env, enum float_format format, bool negative)
{
    env->raised |= FLOAT_OVERFLOW | FLOAT_INEXACT;
    const bool infinite = env->rounding == ROUND_NEAREST || rounds_outward(env->rounding, negative);
    return float_infinity(format) - !infinite;
}

/* FS looks for a tiny result before rounding; Underflow looks after it, as if the exponent had no limit. */
static uint64_t pack_tiny(struct float_env *env, enum float_format format, struct real x)
{
    if (flushes(env, format)) {
        env->raised |= FLOAT_UNDERFLOW | FLOAT_INEXACT;
        return 0;
    }
    const int32_t width = (int32_t)fraction_bits(format);
    const int32_t unit = min_exponent(format) - width;
    bool inexact;
    const bool tiny = real_round(x, unit - 1, env->rounding, &inexact) >> (width + 1) == 0;
    const uint64_t magnitude = (uint64_t)real_round(x, unit, env->rounding, &inexact);
    env->raised |=
        bits_if(inexact, FLOAT_INEXACT) | bits_if(tiny && (inexact || env->traps_underflow), FLOAT_UNDERFLOW);
    return magnitude;
}

static uint64_t pack_magnitude(struct float_env *env, enum float_format format, struct real x)
{
    const int32_t exponent = x.exponent + top_bit(x.significand);
    const int32_t least = min_exponent(format);
    if (exponent < least)
        return pack_tiny(env, format, x);
    if (exponent > 1 - least)
        return overflow(env, format, x.negative);

    /* The hidden bit, and any carry out of rounding, add to the exponent field. */
    const uint32_t width = fraction_bits(format);
    bool inexact;
    const uint64_t magnitude = ((uint64_t)(exponent - least) << width) +
                               (uint64_t)real_round(x, exponent - (int32_t)width, env->rounding, &inexact);
    env->raised |= bits_if(inexact, FLOAT_INEXACT);
    return magnitude < float_infinity(format) ? magnitude : overflow(env, format, x.negative);
}

uint64_t real_pack(struct float_env *env, enum float_format format, struct real x)
{
    const uint64_t sign = x.negative ? float_sign(format) : 0;
    if (class_is_nan(x.class))
        return pack_nan(env, format, x);
    if (x.class == CLASS_INFINITE)
        return sign | float_infinity(format);
    if (x.class == CLASS_ZERO || x.significand == 0)
        return sign;
    return sign | pack_magnitude(env, format, x);
}
