/* The operations. Each unpacks its operands, computes exactly, and rounds once as it packs. */
#include "core/fpu/softfloat.h"

#include "core/fpu/host_float.h"
#include "core/fpu/real.h"

/* Where a significand's top bit is put to make room below it, leaving one above for a carry. */
enum { WIDE_TOP = 125 };

/* Scaling by more than this takes any number out of any format's range. */
enum { SCALE_LIMIT = 4096 };

static bool is_nan(struct real x)
{
    return class_is_nan(x.class);
}

/* The NaN that a result inherits: the first signalling one, else the first quiet one. */
static struct real first_nan(struct real x, struct real y)
{
    return is_nan(x) && x.class <= y.class ? x : y;
}

static struct real negated(struct real x)
{
    x.negative ^= !is_nan(x);
    return x;
}

static struct real widened(struct real x)
{
    const int32_t shift = WIDE_TOP - top_bit(x.significand);
    x.significand <<= shift;
    x.exponent -= shift;
    return x;
}

static struct real cancelled(const struct float_env *env)
{
    return (struct real){.class = CLASS_ZERO, .negative = env->rounding == ROUND_DOWN};
}

static struct real finite_sum(const struct float_env *env, struct real x, struct real y)
{
    const bool ordered = x.exponent != y.exponent ? x.exponent > y.exponent : x.significand >= y.significand;
    struct real larger = ordered ? x : y;
    const struct real smaller = ordered ? y : x;
    bool lost;
    uint128 term = real_round(smaller, larger.exponent, ROUND_TO_ZERO, &lost);
    term |= lost;
    larger.significand += x.negative == y.negative ? term : -term;
    return larger.significand ? larger : cancelled(env);
}

static struct real sum(struct float_env *env, struct real x, struct real y)
{
    if (is_nan(x) || is_nan(y))
        return first_nan(x, y);
    if (x.class == CLASS_NORMAL && y.class == CLASS_NORMAL)
        return finite_sum(env, widened(x), widened(y));
    if (x.class == y.class && x.negative != y.negative)
        return x.class == CLASS_ZERO ? cancelled(env) : real_invalid(env);
    return x.class == CLASS_INFINITE || y.class == CLASS_ZERO ? x : y;
}

static struct real product(struct float_env *env, struct real x, struct real y)
{
    if (is_nan(x) || is_nan(y))
        return first_nan(x, y);
    const bool infinite = x.class == CLASS_INFINITE || y.class == CLASS_INFINITE;
    const bool zero = x.class == CLASS_ZERO || y.class == CLASS_ZERO;
    if (infinite && zero)
        return real_invalid(env);
    struct real result = {x.significand * y.significand, x.exponent + y.exponent, CLASS_NORMAL,
                          x.negative != y.negative};
    if (infinite || zero)
        result.class = zero ? CLASS_ZERO : CLASS_INFINITE;
    return result;
}

static struct real quotient(struct float_env *env, struct real x, struct real y)
{
    if (is_nan(x) || is_nan(y))
        return first_nan(x, y);
    struct real result = {.class = CLASS_NORMAL, .negative = x.negative != y.negative};
    if (x.class == CLASS_NORMAL && y.class == CLASS_NORMAL) {
        x = widened(x);
        result.significand = x.significand / y.significand;
        result.significand |= result.significand * y.significand != x.significand;
        result.exponent = x.exponent - y.exponent;
        return result;
    }
    if (x.class == y.class)
        return real_invalid(env);
    env->raised |= bits_if(x.class == CLASS_NORMAL && y.class == CLASS_ZERO, FLOAT_DIVIDE_BY_ZERO);
    result.class = x.class == CLASS_INFINITE || y.class == CLASS_ZERO ? CLASS_INFINITE : CLASS_ZERO;
    return result;
}

static struct real square_root(struct float_env *env, struct real x)
{
    if (is_nan(x) || x.class == CLASS_ZERO)
        return x;
    if (x.negative)
        return real_invalid(env);
    if (x.class == CLASS_INFINITE)
        return x;
    x = widened(x);
    const int32_t odd = x.exponent & 1;
    const uint128 square = x.significand << odd;
    uint64_t root = 0;
    for (uint64_t bit = UINT64_C(1) << 63; bit; bit >>= 1)
        root |= (uint128)(root | bit) * (root | bit) <= square ? bit : 0;
    x.significand = root | ((uint128)root * root != square);
    x.exponent = (x.exponent - odd) / 2;
    return x;
}

static uint64_t soft_arithmetic(struct float_env *env, enum host_operation operation, uint64_t a, uint64_t b)
{
    const struct real x = real_unpack(env, a);
    const struct real y = real_unpack(env, b);
    switch (operation) {
    case HOST_ADD:
        return real_pack(env, env->format, sum(env, x, y));
    case HOST_SUBTRACT:
        return real_pack(env, env->format, sum(env, x, negated(y)));
    case HOST_MULTIPLY:
        return real_pack(env, env->format, product(env, x, y));
    case HOST_DIVIDE:
        return real_pack(env, env->format, quotient(env, x, y));
    default:
        return real_pack(env, env->format, square_root(env, x));
    }
}

static ALWAYS_INLINE uint64_t arithmetic(struct float_env *env, enum host_operation operation, uint64_t a, uint64_t b)
{
    uint64_t result;
    return host_arithmetic(env, operation, a, b, &result) ? result : soft_arithmetic(env, operation, a, b);
}

uint64_t float_add(struct float_env *env, uint64_t a, uint64_t b)
{
    return arithmetic(env, HOST_ADD, a, b);
}

uint64_t float_subtract(struct float_env *env, uint64_t a, uint64_t b)
{
    return arithmetic(env, HOST_SUBTRACT, a, b);
}

uint64_t float_multiply(struct float_env *env, uint64_t a, uint64_t b)
{
    return arithmetic(env, HOST_MULTIPLY, a, b);
}

uint64_t float_divide(struct float_env *env, uint64_t a, uint64_t b)
{
    return arithmetic(env, HOST_DIVIDE, a, b);
}

uint64_t float_sqrt(struct float_env *env, uint64_t a)
{
    return arithmetic(env, HOST_SQRT, a, 0);
}

uint64_t float_fused(struct float_env *env, uint64_t a, uint64_t b, uint64_t c, bool subtract)
{
    const struct real addend = real_unpack(env, c);
    const struct real x = real_unpack(env, a);
    const struct real y = real_unpack(env, b);
    const struct real term = product(env, x, y);

    /* Zero times infinity is invalid, but a NaN addend still comes through it. */
    if (is_nan(addend) && !is_nan(x) && !is_nan(y))
        return real_pack(env, env->format, addend);
    return real_pack(env, env->format, sum(env, addend, subtract ? negated(term) : term));
}

uint64_t float_scale(struct float_env *env, uint64_t a, int64_t power)
{
    struct real x = real_unpack(env, a);
    if (power < -SCALE_LIMIT || power > SCALE_LIMIT)
        power = power < 0 ? -SCALE_LIMIT : SCALE_LIMIT;
    x.exponent += (int32_t)power;
    return real_pack(env, env->format, x);
}

uint64_t float_exponent(struct float_env *env, uint64_t a)
{
    struct real x = real_unpack(env, a);
    if (x.class == CLASS_ZERO) {
        env->raised |= FLOAT_DIVIDE_BY_ZERO;
        x = (struct real){.class = CLASS_INFINITE, .negative = true};
    } else if (x.negative && !is_nan(x)) {
        x = real_invalid(env);
    } else if (x.class == CLASS_NORMAL) {
        const int32_t exponent = x.exponent + top_bit(x.significand);
        x = (struct real){(uint32_t)(exponent < 0 ? -exponent : exponent), 0, CLASS_NORMAL, exponent < 0};
    }
    return real_pack(env, env->format, x);
}

uint64_t float_operand(struct float_env *env, uint64_t a)
{
    const struct real x = real_unpack(env, a);
    return x.class == CLASS_NORMAL ? a : real_pack(env, env->format, x);
}

/* An integer that orders as the number does, with -0 below +0. */
static int64_t rank(enum float_format format, uint64_t a)
{
    const int64_t magnitude = (int64_t)(a & (float_sign(format) - 1));
    return a & float_sign(format) ? ~magnitude : magnitude;
}

static enum relation order(enum float_format format, uint64_t a, uint64_t b)
{
    if (a == b)
        return RELATION_EQUAL;
    return rank(format, a) < rank(format, b) ? RELATION_LESS : RELATION_GREATER;
}

uint64_t float_select(struct float_env *env, uint64_t a, uint64_t b, enum relation wanted, bool by_magnitude)
{
    const enum float_class a_class = float_classify(env, a);
    const enum float_class b_class = float_classify(env, b);
    a = float_operand(env, a);
    b = float_operand(env, b);
    if (a_class == CLASS_SNAN || b_class == CLASS_SNAN)
        return a_class == CLASS_SNAN ? a : b;
    if (a_class == CLASS_QNAN || b_class == CLASS_QNAN)
        return b_class == CLASS_QNAN ? a : b;

    const uint64_t magnitude = float_sign(env->format) - 1;
    if (by_magnitude && ((a ^ b) & magnitude))
        return order(env->format, a & magnitude, b & magnitude) == wanted ? a : b;
    return order(env->format, a, b) == wanted ? a : b;
}

/* A comparison flushes its operands without calling that inexact. */
static bool compares_as_zero(const struct float_env *env, enum float_class class)
{
    return class == CLASS_ZERO || (class == CLASS_SUBNORMAL && env->flush);
}

enum relation float_compare(struct float_env *env, uint64_t a, uint64_t b, bool signalling)
{
    const enum float_class a_class = float_classify(env, a);
    const enum float_class b_class = float_classify(env, b);
    if (class_is_nan(a_class) || class_is_nan(b_class)) {
        env->raised |= bits_if(signalling || a_class == CLASS_SNAN || b_class == CLASS_SNAN, FLOAT_INVALID);
        return RELATION_UNORDERED;
    }
    return order(env->format, compares_as_zero(env, a_class) ? 0 : a, compares_as_zero(env, b_class) ? 0 : b);
}

uint64_t float_convert(struct float_env *env, uint64_t a, enum float_format to)
{
    return real_pack(env, to, real_unpack(env, a));
}

uint64_t float_round_to_integral(struct float_env *env, uint64_t a)
{
    struct real x = real_unpack(env, a);
    if (x.class == CLASS_NORMAL && x.exponent < 0) {
        bool inexact;
        x.significand = real_round(x, 0, env->rounding, &inexact);
        x.exponent = 0;
        env->raised |= bits_if(inexact, FLOAT_INEXACT);
    }
    return real_pack(env, env->format, x);
}

static uint64_t all_bits(struct integer_format format)
{
    return UINT64_MAX >> (64 - format.bits);
}

uint64_t float_from_integer(struct float_env *env, uint64_t value, struct integer_format from)
{
    const bool negative = from.is_signed && ((value >> (from.bits - 1)) & 1);
    const uint64_t magnitude = (negative ? -value : value) & all_bits(from);
    return real_pack(env, env->format, (struct real){magnitude, -from.fraction_bits, CLASS_NORMAL, negative});
}

/* Before IEEE 754-2008, every invalid conversion gave the largest integer. Now a NaN gives 0, and the rest saturate. */
uint64_t float_to_integer(struct float_env *env, uint64_t a, struct integer_format to)
{
    const struct real x = real_unpack(env, a);
    const uint64_t largest = all_bits(to) >> to.is_signed;
    if (x.class == CLASS_ZERO)
        return 0;
    if (is_nan(x)) {
        env->raised |= FLOAT_INVALID;
        return env->nan2008 ? 0 : largest;
    }

    /* The most negative integer is also its own magnitude. */
    const uint64_t smallest = to.is_signed ? largest + 1 : 0;
    const uint64_t limit = x.negative ? smallest : largest;
    if (x.class == CLASS_NORMAL && x.exponent + to.fraction_bits < 64) {
        bool inexact;
        const uint128 magnitude = real_round(x, -to.fraction_bits, env->rounding, &inexact);
        if (magnitude <= limit) {
            env->raised |= bits_if(inexact, FLOAT_INEXACT);
            return (uint64_t)(x.negative ? -magnitude : magnitude) & all_bits(to);
        }
    }
    env->raised |= to.fraction_bits ? FLOAT_OVERFLOW | FLOAT_INEXACT : FLOAT_INVALID;
    return env->nan2008 ? limit : largest;
}
