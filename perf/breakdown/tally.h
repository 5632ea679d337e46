/* Figures of cycles, by key, in a hash table that grows up to a limit. One thread at a time may use a table. */
#ifndef PERF_BREAKDOWN_TALLY_H
#define PERF_BREAKDOWN_TALLY_H

#include "base/bits.h"

struct tally {
    uint64_t key;
    uint64_t count; /* 0 in an empty slot */
    uint64_t sum, min, max, instructions;
};

/* All zeroes is empty. */
struct tallies {
    struct tally *slots;
    uint32_t capacity, used;
    uint32_t *order; /* the slots that are used, oldest first */
};

void tallies_finish(struct tallies *tallies);
void tallies_clear(struct tallies *tallies);

/*
 * Adds `more` to the tally of its key. Once there are `limit` keys, a new one goes to `overflow_key` instead. False
 * when the host has no room.
 */
bool tallies_add(struct tallies *tallies, const struct tally *more, uint32_t limit, uint64_t overflow_key);

static inline const struct tally *tallies_at(const struct tallies *tallies, uint32_t index)
{
    return &tallies->slots[tallies->order[index]];
}

static inline struct tally tally_of(uint64_t key, uint64_t cycles, uint64_t instructions)
{
    return (struct tally){key, 1, cycles, cycles, cycles, instructions};
}

static inline void tally_merge(struct tally *into, const struct tally *more)
{
    into->min = into->count ? min_u64(into->min, more->min) : more->min;
    into->max = max_u64(into->max, more->max);
    into->count += more->count;
    into->sum += more->sum;
    into->instructions += more->instructions;
}

#endif
