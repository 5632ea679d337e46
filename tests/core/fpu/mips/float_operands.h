/* Seeded operands for the FPU and MSA, drawn mostly from where arithmetic goes wrong. For MIPS and host code alike. */
#ifndef TESTS_CORE_FPU_FLOAT_OPERANDS_H
#define TESTS_CORE_FPU_FLOAT_OPERANDS_H

#include "base/bits.h"
#include "base/rng.h"

struct layout {
    uint32_t bits, fraction_bits;
};

static const struct layout half_layout = {16, 10}, single_layout = {32, 23}, double_layout = {64, 52};

/* Random bits, or runs of ones and zeros, which make for ties, carries and exact results. */
static inline uint64_t draw_bits(struct rng *rng, uint32_t width)
{
    const uint64_t all = UINT64_MAX >> (64 - width);
    const uint64_t run = all >> rng_below(rng, width);
    switch (rng_below(rng, 12)) {
    case 0:
        return 0;
    case 1:
        return all - rng_below(rng, 3);
    case 2:
        return (all / 2 + rng_below(rng, 3)) & all;
    case 3:
        return run;
    case 4:
        return all & ~run;
    case 5:
        return run / 2 + 1;
    case 6:
        return rng_next(rng) & all & ~run;
    case 7:
        return rng_next(rng) & run;
    default:
        return rng_next(rng) & all;
    }
}

/* A tame one is zero or near 1, as in most programs, so that the fast paths run. */
static inline uint64_t draw_float(struct rng *rng, struct layout layout, bool tame)
{
    const uint32_t top = BIT(layout.bits - 1 - layout.fraction_bits) - 1;
    const uint32_t bias = top / 2;
    /* The ends of this format, of the narrower ones and of the integers, and the square roots of its own ends. */
    const uint32_t edges[] = {0,
                              0,
                              0,
                              1,
                              top - 1,
                              top,
                              top,
                              bias,
                              bias,
                              bias / 2,
                              bias * 3 / 2,
                              bias + 15,
                              bias - 15,
                              bias - 24,
                              bias + 31,
                              bias + 63,
                              bias + 127,
                              bias - 126,
                              bias - 149,
                              bias - 900,
                              layout.fraction_bits,
                              bias + layout.fraction_bits};
    const uint64_t sign = (uint64_t)rng_below(rng, 2) << (layout.bits - 1);
    uint32_t exponent = bias - 4 + rng_below(rng, 12);
    if (rng_below(rng, 16) == 0)
        return sign;
    if (!tame) {
        exponent = rng_below(rng, 8) ? edges[rng_below(rng, COUNT_OF(edges))] : rng_below(rng, top);
        exponent += rng_below(rng, 2) ? 0 : rng_below(rng, 3) - 1;
    }
    return sign | (uint64_t)(exponent & top) << layout.fraction_bits | draw_bits(rng, layout.fraction_bits);
}

#endif
