/*
 * The host's own arithmetic, for results far from both ends of the range, where IEEE 754 leaves it no freedom. Inexact
 * is then the only flag. Undoing the operation shows whether it is due, and which way the host rounded. The host's
 * flags are never read, and its rounding mode must be the default. Any thread may call these.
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
    return FLT_EVAL_METHOD == 0 && env->format != FLOAT_HALF;
}

static inline double host_value(enum float_format format, uint64_t a)
{
    return format == FLOAT_SINGLE ? (union host_single){(uint32_t)a}.value : (union host_double){a}.value;
}

static inline bool host_is_safe(enum float_format format, double x)
{
    return fabs(x) > (format == FLOAT_SINGLE ? FLT_MIN : HOST_SAFE_DOUBLE) &&
           fabs(x) < (format == FLOAT_SINGLE ? FLT_MAX : DBL_MAX);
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

/* Taking the larger term from a rounded sum is exact. */
static inline double host_sum_error(double x, double y, double sum)
{
    return fabs(x) >= fabs(y) ? y - (sum - x) : x - (sum - y);
}

/* A number with the sign of the true result less the rounded one. */
static inline double host_error(enum host_operation operation, double x, double y, double result)
{
    switch (operation) {
    case HOST_ADD:
        return host_sum_error(x, y, result);
    case HOST_SUBTRACT:
        return host_sum_error(x, -y, result);
    case HOST_MULTIPLY:
        return fma(x, y, -result);
    case HOST_DIVIDE:
        return fma(-result, y, x) * copysign(1, y);
    default:
        return fma(-result, result, x);
    }
}

/* What takes the bits of the nearest number to those that the rounding mode wants: a step up or down, or none. */
static inline uint64_t host_correction(enum rounding rounding, double nearest, double error)
{
    if (rounding == ROUND_NEAREST || error == 0)
        return 0;
    const bool is_inward = (error < 0) == (nearest < 0);
    return (uint64_t)rounds_outward(rounding, nearest < 0) - !is_inward;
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
    const double error = host_error(operation, x, y, rounded);
    env->raised |= bits_if(error != 0, FLOAT_INEXACT);
    *result = format == FLOAT_SINGLE ? (union host_single){.value = (float)rounded}.bits
                                     : (union host_double){.value = rounded}.bits;
    *result += host_correction(env->rounding, rounded, error);
    return true;
}

#endif
