/*
 * The host's own arithmetic, for the cases in which IEEE 754 leaves it no freedom: rounding to nearest, and a result
 * far from both ends of the range. Inexact is then the only flag, and undoing the operation shows whether it is due.
 * The host's flags are never read, and its rounding mode must be the default. Any thread may call these.
 *
 * Single precision is computed in double and rounded again, which is known to be harmless for these five operations.
 */
#ifndef CORE_FPU_HOST_FLOAT_H
#define CORE_FPU_HOST_FLOAT_H

#include <float.h>
#include <math.h>

#include "core/fpu/softfloat.h"

enum host_operation { HOST_ADD, HOST_SUBTRACT, HOST_MULTIPLY, HOST_DIVIDE, HOST_SQRT };

/* From here up, the error of a product of doubles is too large to underflow. */
#define HOST_SAFE_DOUBLE 0x1p-900

union host_single {
    uint32_t bits;
    float value;
};

union host_double {
    uint64_t bits;
    double value;
};

static inline bool host_can_serve(const struct float_env *env, uint64_t a, uint64_t b)
{
    if (env->flush && (float_classify(env, a) == CLASS_SUBNORMAL || float_classify(env, b) == CLASS_SUBNORMAL))
        return false;
    return FLT_EVAL_METHOD == 0 && env->rounding == ROUND_NEAREST && env->format != FLOAT_HALF;
}

static inline double host_value(enum float_format format, uint64_t a)
{
    return format == FLOAT_SINGLE ? (union host_single){(uint32_t)a}.value : (union host_double){a}.value;
}

static inline bool host_is_safe(enum float_format format, double x)
{
    return fabs(x) > (format == FLOAT_SINGLE ? FLT_MIN : HOST_SAFE_DOUBLE) && isfinite(x);
}

static inline double host_compute(enum host_operation operation, double x, double y)
{
    switch (operation) {
    case HOST_ADD:
        return x + y;
    case HOST_SUBTRACT:
        return x - y;
    case HOST_MULTIPLY:
        return x * y;
    case HOST_DIVIDE:
        return x / y;
    default:
        return x > 0 ? sqrt(x) : NAN;
    }
}

/* Taking the larger term from a rounded sum is exact, and so is the fused remainder of a product or a quotient. */
static inline bool host_is_exact(enum host_operation operation, double x, double y, double result)
{
    switch (operation) {
    case HOST_ADD:
        return result - x == y && result - y == x;
    case HOST_SUBTRACT:
        return x - result == y && result + y == x;
    case HOST_MULTIPLY:
        return fma(x, y, -result) == 0;
    case HOST_DIVIDE:
        return fma(result, y, -x) == 0;
    default:
        return fma(result, result, -x) == 0;
    }
}

/* False, with no effect, if the operation must be done in software. */
static inline bool host_arithmetic(struct float_env *env, enum host_operation operation, uint64_t a, uint64_t b,
                                   uint64_t *result)
{
    if (!host_can_serve(env, a, b))
        return false;
    const enum float_format format = env->format;
    const double x = host_value(format, a);
    const double y = host_value(format, b);
    double rounded = host_compute(operation, x, y);
    if (format == FLOAT_SINGLE)
        rounded = (float)rounded;
    if (!host_is_safe(format, rounded) || (operation >= HOST_DIVIDE && !host_is_safe(format, x)))
        return false;
    env->raised |= bits_if(!host_is_exact(operation, x, y, rounded), FLOAT_INEXACT);
    *result = format == FLOAT_SINGLE ? (union host_single){.value = (float)rounded}.bits
                                     : (union host_double){.value = rounded}.bits;
    return true;
}

#endif
