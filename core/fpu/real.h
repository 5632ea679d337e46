/* The exact form in which softfloat.c computes, and the ways into and out of it. Any thread may call these. */
#ifndef CORE_FPU_REAL_H
#define CORE_FPU_REAL_H

#include "core/fpu/softfloat.h"

__extension__ typedef unsigned __int128 uint128;

/*
 * significand * 2^exponent. Any finite number but zero has CLASS_NORMAL. Bits lost from the bottom are remembered by
 * setting bit 0. A NaN's significand is its fraction, at the top of 64 bits.
 */
struct real {
    uint128 significand;
    int32_t exponent;
    enum float_class class;
    bool negative;
};

static inline uint32_t fraction_bits(enum float_format format)
{
    static const uint8_t bits[] = {[FLOAT_HALF] = 10, [FLOAT_SINGLE] = 23, [FLOAT_DOUBLE] = 52};
    return bits[format];
}

/* The position of the highest bit that is set. */
static inline int32_t top_bit(uint128 value)
{
    const uint64_t high = (uint64_t)(value >> 64);
    return high ? 127 - __builtin_clzll(high) : 63 - __builtin_clzll((uint64_t)value);
}

/* Applies FS. A signalling NaN is invalid. */
struct real real_unpack(struct float_env *env, uint64_t a);

/* Rounds, and raises what that causes. A NaN comes out quiet. */
uint64_t real_pack(struct float_env *env, enum float_format format, struct real x);

/* Raises Invalid Operation, and gives the default NaN. */
struct real real_invalid(struct float_env *env);

/* The magnitude of x in units of 2^unit, rounded. It must fit. */
uint128 real_round(struct real x, int32_t unit, enum rounding rounding, bool *inexact);

#endif
