/*
 * The soft TLB: virtual pages to host pointers, with both translation steps fused. Software never sees it.
 *
 * An address is looked up as a key: the address plus the VPE's current `space`, a number made from the mode, the
 * GuestID and the ASID. So a world switch flushes nothing. Each slot is on a list for the TLB entries and the frame
 * that it came from, so that a change to one of those drops just its own slots.
 */
#ifndef CORE_SOFT_TLB_H
#define CORE_SOFT_TLB_H

#include "core/config.h"
#include "interconnect/memory.h"

/* Translated code reads these. A tag is the key of the page's first byte, or 0. */
struct soft_slot {
    uint64_t read_tag; /* loads in the data table, fetches in the fetch table */
    union {
        uint64_t write_tag;
        const _Atomic uint32_t *entries; /* fetch table: the page's translations, if there is a translator */
    };
    uintptr_t addend; /* turns a virtual address in the page into the host's */
    uint32_t frame;
    uint32_t physical; /* of the page, plus SOFT_STORABLE */
};

/* The translation allows stores, even if the page's state does not yet allow fast ones. */
#define SOFT_STORABLE BIT(0)

/* The lists that a slot is on. */
enum soft_list { BY_GUEST_ENTRY, BY_ROOT_ENTRY, BY_FRAME, SOFT_LISTS };

enum { SOFT_MIN_SLOTS = 2 * MAX_TLB_ENTRIES, SOFT_MAX_SLOTS = 32768 };

struct soft_links {
    uint16_t next[SOFT_LISTS], previous[SOFT_LISTS];
};

struct soft_table {
    struct soft_slot *slots;
    struct soft_links *links; /* the lists' heads, then one for each slot */
    uint32_t mask;            /* slots - 1 */
    bool for_fetches;
};

/* Where a translation came from: an index in each TLB, or TLB_MISS if that one took no part. */
struct soft_origin {
    int32_t guest_entry, root_entry;
};

/* A table lives in zeroed memory that its VPE provides. `slots` is a power of two. */
size_t soft_table_bytes(uint32_t slots);
void soft_table_init(struct soft_table *table, void *area, uint32_t slots, bool for_fetches);

static inline struct soft_slot *soft_slot(const struct soft_table *table, uint64_t key)
{
    return &table->slots[(key >> PAGE_BITS) & table->mask];
}

static inline uint8_t *soft_host(const struct soft_slot *slot, uint32_t address)
{
    return (uint8_t *)(slot->addend + address); /* NOLINT(performance-no-int-to-ptr) */
}

/* One compare checks both the page and the alignment. */
static inline bool soft_hit(uint64_t tag, uint64_t key, uint32_t size)
{
    return ((key ^ tag) & ~(uint64_t)(PAGE_BYTES - size)) == 0;
}

/* Gives the key's slot to this page, with no tag set unless it was the page's already. */
struct soft_slot *soft_fill(struct soft_table *table, uint64_t key, uintptr_t addend, uint32_t frame,
                            struct soft_origin origin);

/* Each says whether it dropped anything. */
bool soft_drop_entry(struct soft_table *table, enum soft_list list, uint32_t index);
bool soft_drop_frame(struct soft_table *table, uint32_t frame, bool stores_only);
void soft_drop_all(struct soft_table *table);

#endif
