/* What a benchmark defines, and what it may use. Compute programs build for MIPS and for the host alike. */
#ifndef BENCH_H
#define BENCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __mips__
#include "runtime/runtime.h"
#else
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#endif

/* How many rounds keep QEMU busy for most of a second. */
extern const uint32_t bench_rounds;

/* Does one round on inputs drawn from the seed, checks the result, and returns a checksum of it. */
uint32_t bench_round(uint32_t seed);

/* Ends the program with status 1 unless the claim holds. */
static inline void bench_check(bool holds, const char *claim)
{
    if (!holds) {
        printf("FAIL: it is not true that %s\n", claim);
        exit(1);
    }
}

/* Marsaglia's xorshift. The state must not be 0. */
static inline uint32_t bench_random(uint32_t *state)
{
    *state ^= *state << 13;
    *state ^= *state >> 17;
    *state ^= *state << 5;
    return *state;
}

static inline uint32_t bench_mix(uint32_t checksum, uint32_t value)
{
    return ((checksum << 5 | checksum >> 27) ^ value) * 0x9e3779b1U;
}

static inline uint32_t bench_mix_double(uint32_t checksum, double value)
{
    union {
        double value;
        uint32_t words[2];
    } bits = {value};
    return bench_mix(bench_mix(checksum, bits.words[0]), bits.words[1]);
}

/* Decimal digits, as far as they go. */
static inline uint32_t bench_number(const char *text)
{
    uint32_t number = 0;
    for (; *text >= '0' && *text <= '9'; text++)
        number = number * 10 + (uint32_t)(*text - '0');
    return number;
}

#endif
