/* The tags of a set-associative cache. It replaces lines first in, first out, so a hit changes nothing. */
#ifndef INTERCONNECT_CACHE_ARRAY_H
#define INTERCONNECT_CACHE_ARRAY_H

#include "base/bits.h"

enum mesi { MESI_INVALID, MESI_SHARED, MESI_EXCLUSIVE, MESI_MODIFIED };

/* A line is a place in memory divided by the size of one. All zeroes is an empty way. */
struct way {
    uint32_t line : 30;
    uint32_t state : 2; /* enum mesi */
};

struct cache_array {
    struct way *ways; /* set after set */
    uint8_t *oldest;  /* for each set */
    uint32_t sets, ways_per_set;
};

static inline struct way way_make(uint32_t line, enum mesi state)
{
    return (struct way){line & BITS(29, 0), (uint32_t)state & BITS(1, 0)};
}

static inline uint32_t cache_set_of(const struct cache_array *cache, uint32_t line)
{
    return line & (cache->sets - 1);
}

static inline struct way *cache_set(const struct cache_array *cache, uint32_t set)
{
    return &cache->ways[(size_t)set * cache->ways_per_set];
}

/* NULL on a miss. */
static inline struct way *cache_way_of(const struct cache_array *cache, uint32_t line)
{
    struct way *set = cache_set(cache, cache_set_of(cache, line));
    for (struct way *way = set; way < set + cache->ways_per_set; way++)
        if (way->line == line && way->state != MESI_INVALID)
            return way;
    return NULL;
}

/* The way that a new line is to take, still holding its old one: an empty way, or else the next in turn. */
static inline struct way *cache_victim(struct cache_array *cache, uint32_t line)
{
    struct way *set = cache_set(cache, cache_set_of(cache, line));
    for (struct way *way = set; way < set + cache->ways_per_set; way++)
        if (way->state == MESI_INVALID)
            return way;
    uint8_t *oldest = &cache->oldest[cache_set_of(cache, line)];
    struct way *victim = &set[*oldest];
    *oldest = *oldest + 1U == cache->ways_per_set ? 0 : (uint8_t)(*oldest + 1);
    return victim;
}

#endif
