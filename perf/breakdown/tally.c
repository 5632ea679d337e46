#include "perf/breakdown/tally.h"

#include <stdlib.h>

enum { FIRST_CAPACITY = 16 };

void tallies_finish(struct tallies *tallies)
{
    free(tallies->slots);
    free(tallies->order);
    *tallies = (struct tallies){0};
}

void tallies_clear(struct tallies *tallies)
{
    while (tallies->used)
        tallies->slots[tallies->order[--tallies->used]] = (struct tally){0};
}

/* The key's slot, or the empty one that it would take. */
static struct tally *find(const struct tallies *tallies, uint64_t key)
{
    for (uint32_t index = (uint32_t)((key ^ key >> 29) * UINT64_C(0x9e3779b97f4a7c15) >> 32);; index++) {
        struct tally *slot = &tallies->slots[index & (tallies->capacity - 1)];
        if (!slot->count || slot->key == key)
            return slot;
    }
}

static void add_to(struct tallies *tallies, struct tally *slot, uint64_t key, const struct tally *more)
{
    if (!slot->count) {
        slot->key = key;
        tallies->order[tallies->used++] = (uint32_t)(slot - tallies->slots);
    }
    tally_merge(slot, more);
}

static bool grow(struct tallies *tallies)
{
    struct tallies grown = {.capacity = max_u32(2 * tallies->capacity, FIRST_CAPACITY)};
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    grown.order = calloc(grown.capacity, sizeof *grown.order);
    if (!grown.slots || !grown.order) {
        tallies_finish(&grown);
        return false;
    }
    for (uint32_t i = 0; i < tallies->used; i++) {
        const struct tally *tally = tallies_at(tallies, i);
        add_to(&grown, find(&grown, tally->key), tally->key, tally);
    }
    struct tallies old = *tallies;
    *tallies = grown;
    tallies_finish(&old);
    return true;
}

bool tallies_add(struct tallies *tallies, const struct tally *more, uint32_t limit, uint64_t overflow_key)
{
    if (UNLIKELY(tallies->used >= tallies->capacity / 4 * 3) && !grow(tallies))
        return false;
    struct tally *slot = find(tallies, more->key);
    if (slot->count || tallies->used < limit)
        add_to(tallies, slot, more->key, more);
    else
        add_to(tallies, find(tallies, overflow_key), overflow_key, more);
    return true;
}
