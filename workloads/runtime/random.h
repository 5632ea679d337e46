/* Small seeded random numbers, for root and guests alike. */
#ifndef RUNTIME_RANDOM_H
#define RUNTIME_RANDOM_H

#include <stdint.h>

/* A bijection that spreads each input bit over the whole result. */
static inline uint32_t random_mix(uint32_t value)
{
    value = (value ^ value >> 16) * 0x85ebca6bu;
    value = (value ^ value >> 13) * 0xc2b2ae35u;
    return value ^ value >> 16;
}

/* Any value of `state` is a good seed. */
static inline uint32_t random_below(uint32_t *state, uint32_t bound)
{
    *state += 0x9e3779b9u;
    return (uint32_t)((uint64_t)random_mix(*state) * bound >> 32);
}

#endif
