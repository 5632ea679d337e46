/* An open hash table of 32 MiB: nearly every access is to another page. */
#include "harness/bench.h"

enum { SLOT_BITS = 22, SLOTS = 1 << SLOT_BITS, KEYS = 600000 };

struct slot {
    uint32_t key, value;
};

const uint32_t bench_rounds = 2;

static struct slot table[SLOTS];
static uint32_t next_key = 1;

/* The key's slot, or the empty one where it belongs. */
static struct slot *find(uint32_t key)
{
    uint32_t index = key * 0x9e3779b1U >> (32 - SLOT_BITS);

    while (table[index].key && table[index].key != key)
        index = (index + 1) % SLOTS;
    return &table[index];
}

/* Moves later keys back into the hole, so that no search ends early. */
static void erase(struct slot *slot)
{
    slot->key = 0;
    for (uint32_t index = (uint32_t)(slot - table + 1) % SLOTS; table[index].key; index = (index + 1) % SLOTS) {
        struct slot moved = table[index];
        table[index].key = 0;
        *find(moved.key) = moved;
    }
}

uint32_t bench_round(uint32_t seed)
{
    uint32_t first = next_key;
    uint32_t checksum = 0;

    for (uint32_t i = 0; i < KEYS; i++) {
        uint32_t key = bench_random(&next_key);
        *find(key) = (struct slot){key, key ^ seed};
    }
    for (uint32_t i = 0, keys = first; i < KEYS; i++) {
        const struct slot *slot = find(bench_random(&keys));
        bench_check(slot->key == keys && slot->value == (keys ^ seed), "each key is found with its value");
        checksum = bench_mix(checksum, (uint32_t)(slot - table));
    }
    for (uint32_t i = 0, keys = first; i < KEYS; i++)
        erase(find(bench_random(&keys)));
    bench_check(!find(next_key)->key, "an erased key is gone");
    return checksum;
}
