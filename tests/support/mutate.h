/* Seeded damage for quick fuzzing. VZSIM_FUZZ=N in the environment makes each fuzzer run N times as long. */
#ifndef TESTS_SUPPORT_MUTATE_H
#define TESTS_SUPPORT_MUTATE_H

#include "base/rng.h"

#include <stddef.h>

uint32_t fuzz_rounds(uint32_t quick);

/*
 * A copy with a few bytes, words or stretches changed, and perhaps cut short. It has just *size bytes, so that a
 * sanitizer sees any read past them. The caller frees it.
 */
uint8_t *mutate(struct rng *rng, const void *sample, size_t *size);

#endif
