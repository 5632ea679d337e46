/*
 * IEEE 754 arithmetic on bit patterns, with the choices that MIPS makes, for the FPU and MSA. The results and flags are
 * the same on every host. It keeps no state, so any thread may call it.
 */
#ifndef CORE_FPU_SOFTFLOAT_H
#define CORE_FPU_SOFTFLOAT_H

#include "base/bits.h"

/* Numbered as MSA's data formats are: a value has 8 << format bits. */
enum float_format { FLOAT_HALF = 1, FLOAT_SINGLE, FLOAT_DOUBLE };

/* FCSR.RM */
enum rounding { ROUND_NEAREST, ROUND_TO_ZERO, ROUND_UP, ROUND_DOWN };

/* In the order of FCSR's Flags, Enables and Cause. */
enum float_flag {
    FLOAT_INEXACT = 1,
    FLOAT_UNDERFLOW = 2,
    FLOAT_OVERFLOW = 4,
    FLOAT_DIVIDE_BY_ZERO = 8,
    FLOAT_INVALID = 16,
    FLOAT_UNIMPLEMENTED = 32,
};

/* The first three are the bits of C.cond's condition. */
enum relation { RELATION_UNORDERED = 1, RELATION_EQUAL = 2, RELATION_LESS = 4, RELATION_GREATER = 8 };

enum float_class { CLASS_SNAN, CLASS_QNAN, CLASS_INFINITE, CLASS_NORMAL, CLASS_SUBNORMAL, CLASS_ZERO };

struct float_env {
    enum float_format format; /* of the operands and the result, unless a function takes another */
    enum rounding rounding;
    bool nan2008;
    bool flush;           /* FS: subnormal operands and tiny results become zero */
    bool traps_underflow; /* a tiny result then underflows even when it is exact */
    uint32_t raised;      /* enum float_flag; operations only add to it */
};

static inline uint64_t float_sign(enum float_format format)
{
    return UINT64_C(1) << ((8U << format) - 1);
}

static inline bool rounds_outward(enum rounding rounding, bool negative)
{
    return rounding == (negative ? ROUND_DOWN : ROUND_UP);
}

static inline bool class_is_nan(enum float_class class)
{
    return class == CLASS_SNAN || class == CLASS_QNAN;
}

uint64_t float_one(enum float_format format);
uint64_t float_infinity(enum float_format format);
enum float_class float_classify(const struct float_env *env, uint64_t a);

uint64_t float_add(struct float_env *env, uint64_t a, uint64_t b);
uint64_t float_subtract(struct float_env *env, uint64_t a, uint64_t b);
uint64_t float_multiply(struct float_env *env, uint64_t a, uint64_t b);
uint64_t float_divide(struct float_env *env, uint64_t a, uint64_t b);
uint64_t float_sqrt(struct float_env *env, uint64_t a);

/* c + a * b, or c - a * b, rounded once. */
uint64_t float_fused(struct float_env *env, uint64_t a, uint64_t b, uint64_t c, bool subtract);

/* a * 2^power; and the other way, the exponent of a, as a float. */
uint64_t float_scale(struct float_env *env, uint64_t a, int64_t power);
uint64_t float_exponent(struct float_env *env, uint64_t a);

/* `a` as an operation would see it: flushed by FS, and quiet if it is a NaN. */
uint64_t float_operand(struct float_env *env, uint64_t a);

/* minNum and maxNum, or with `by_magnitude` minNumMag and maxNumMag. `wanted` is RELATION_LESS or RELATION_GREATER. */
uint64_t float_select(struct float_env *env, uint64_t a, uint64_t b, enum relation wanted, bool by_magnitude);

/* With `signalling`, a quiet NaN is an invalid operand too. */
enum relation float_compare(struct float_env *env, uint64_t a, uint64_t b, bool signalling);

uint64_t float_convert(struct float_env *env, uint64_t a, enum float_format to);
uint64_t float_round_to_integral(struct float_env *env, uint64_t a);

/* An integer, or a fixed-point number. */
struct integer_format {
    uint32_t bits;
    bool is_signed;
    int32_t fraction_bits;
};

uint64_t float_from_integer(struct float_env *env, uint64_t value, struct integer_format from);

/* What does not fit is invalid for an integer, and overflows for a fixed-point number. */
uint64_t float_to_integer(struct float_env *env, uint64_t a, struct integer_format to);

#endif
