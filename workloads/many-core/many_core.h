/*
 * many-core. SMP guests work in rounds. In each, every virtual CPU computes, adds its result to the guest's checksum
 * under a lock, and meets the others at a barrier. The last to arrive maps a window to another page, and shoots down
 * the old mapping. Then all add what they see through the window. Meanwhile root moves them from VPE to VPE.
 */
#ifndef MANY_CORE_H
#define MANY_CORE_H

#include "runtime/cp0.h"
#include "runtime/lock.h"
#include "runtime/random.h"
#include "runtime/runtime.h"

enum { LEVEL_WAKE = 1, LEVEL_TICK, LEVEL_SHOOTDOWN };

enum { SIEVE_SIZE = 4096, PRIMES_IN_SIEVE = 564 };

/* One virtual CPU's own pages. Its stack ends where the sieve begins. */
struct worker {
    PAGE_ALIGNED struct team *team;
    uint32_t index;
    uint32_t round_start;              /* `ticks`, then */
    uint32_t ticks, wakes, shootdowns; /* the interrupts that it has handled */
    PAGE_ALIGNED uint8_t sieve[SIEVE_SIZE];
};

struct frame_page {
    PAGE_ALIGNED volatile uint32_t token;
};

/* A guest's memory. */
struct team {
    uint32_t seed, size, rounds, sieves, squares;
    uint32_t patience; /* timer ticks that no round can last */

    PAGE_ALIGNED struct lock lock;
    uint64_t checksum;
    atomic_uint arrived, round;
    atomic_uint leader, unanswered;      /* of the shootdown */
    _Atomic(struct frame_page *) window; /* the page table, of one entry */

    struct frame_page frames[2];
    struct worker workers[];
};

/* What the guests compute from, and root predicts their checksums from. */
static inline uint32_t window_token(uint32_t seed, uint32_t round)
{
    return random_mix(seed + round);
}

static inline uint32_t first_square(uint32_t seed, uint32_t round, uint32_t index)
{
    return random_mix(window_token(seed, round) + index) / 2;
}

#endif
