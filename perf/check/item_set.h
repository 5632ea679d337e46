/* The state that guests share and a hypervisor must switch, numbered as an array of words; and sets of those words. */
#ifndef PERF_CHECK_ITEM_SET_H
#define PERF_CHECK_ITEM_SET_H

#include "core/cp0.h"

enum { ACCUMULATORS = 4, VECTORS = 32, VECTOR_WORDS = 4 };

/* A register whose fields are used apart is an item for each. */
enum item {
    ITEM_VECTOR, /* plus VECTOR_WORDS for each FPU or MSA register */
    ITEM_HI = ITEM_VECTOR + VECTORS * VECTOR_WORDS,
    ITEM_LO = ITEM_HI + ACCUMULATORS,

    /* DSPControl, in the order of RDDSP's mask. */
    ITEM_DSP_POS = ITEM_LO + ACCUMULATORS,
    ITEM_DSP_SCOUNT,
    ITEM_DSP_C,
    ITEM_DSP_OUFLAG,
    ITEM_DSP_CCOND,
    ITEM_DSP_EFI,

    ITEM_FCSR_MODES,
    ITEM_FCSR_FLAGS,
    ITEM_FCSR_CONDITIONS,
    ITEM_MSACSR_MODES,
    ITEM_MSACSR_FLAGS,
    ITEM_LLBIT,
    ITEM_GUEST_TLB,     /* always 0: its entries are followed one by one */
    ITEM_WIRED_ENTRIES, /* a hash of those in the guest TLB */

    /* Fields of EntryHi, Context and Cause that no exception writes. */
    ITEM_ASID,
    ITEM_PTEBASE,
    ITEM_CAUSE_IV,

    ITEM_CP0, /* plus enum cp0_register; 0 for what a guest does not own */
    ITEMS = ITEM_CP0 + CP0_REGISTERS
};

enum { SET_BITS = 64, SET_WORDS = (ITEMS + SET_BITS - 1) / SET_BITS };

/* All zeroes is empty. */
struct item_set {
    uint64_t words[SET_WORDS];
};

static inline bool set_has(const struct item_set *set, uint32_t item)
{
    return (set->words[item / SET_BITS] >> item % SET_BITS) & 1;
}

static inline void set_add(struct item_set *set, uint32_t item)
{
    set->words[item / SET_BITS] |= UINT64_C(1) << item % SET_BITS;
}

static inline void set_add_range(struct item_set *set, uint32_t first, uint32_t last)
{
    for (uint32_t item = first; item <= last; item++)
        set_add(set, item);
}

static inline void set_remove(struct item_set *set, uint32_t item)
{
    set->words[item / SET_BITS] &= ~(UINT64_C(1) << item % SET_BITS);
}

static inline struct item_set set_union(struct item_set a, struct item_set b)
{
#pragma GCC unroll 8
    for (uint32_t i = 0; i < SET_WORDS; i++)
        a.words[i] |= b.words[i];
    return a;
}

static inline struct item_set set_common(struct item_set a, struct item_set b)
{
#pragma GCC unroll 8
    for (uint32_t i = 0; i < SET_WORDS; i++)
        a.words[i] &= b.words[i];
    return a;
}

static inline struct item_set set_without(struct item_set a, struct item_set b)
{
#pragma GCC unroll 8
    for (uint32_t i = 0; i < SET_WORDS; i++)
        a.words[i] &= ~b.words[i];
    return a;
}

/* The first member from `item` on, or ITEMS. */
static inline uint32_t set_next(const struct item_set *set, uint32_t item)
{
    for (; item < ITEMS; item = (item | (SET_BITS - 1)) + 1) {
        const uint64_t rest = set->words[item / SET_BITS] >> item % SET_BITS;
        if (rest)
            return item + (uint32_t)__builtin_ctzll(rest);
    }
    return ITEMS;
}

#define FOR_EACH_ITEM(item, set)                                                                                       \
    for (uint32_t(item) = set_next(set, 0); (item) < ITEMS; (item) = set_next(set, (item) + 1))

static inline bool set_is_empty(struct item_set set)
{
    return set_next(&set, 0) == ITEMS;
}

static inline uint32_t set_size(struct item_set set)
{
    uint32_t size = 0;
    for (uint32_t i = 0; i < SET_WORDS; i++)
        size += (uint32_t)__builtin_popcountll(set.words[i]);
    return size;
}

#endif
