/*
 * Criterion shares memory with each test at the address 0x200000000000 + (rand_r() << 24). Nearly all such addresses
 * are ThreadSanitizer's own, so this rand_r, which takes the place of the C library's, picks those that are not.
 */
#include <stdint.h>
#include <stdlib.h>

#define ARENA_BASE      UINT64_C(0x200000000000)
#define LEFT_TO_PROGRAM UINT64_C(0x551000000000)

enum { ARENA_SHIFT = 24, PLACES = 4096 };

int rand_r(unsigned int *seed) /* NOLINT(readability-inconsistent-declaration-parameter-name) */
{
    return (int)(((LEFT_TO_PROGRAM - ARENA_BASE) >> ARENA_SHIFT) + ++*seed % PLACES);
}
