/* An architectural TLB. A VPE has two: root's and the guests'. */
#ifndef CORE_TLB_H
#define CORE_TLB_H

#include "core/config.h"
#include "core/cp0_fields.h"

enum { TLB_MISS = -1, TLB_BUCKETS = 64 };

struct tlb_entry {
    uint32_t entryhi; /* EHINV marks an invalidated entry */
    uint32_t pagemask;
    uint32_t entrylo[2]; /* G is the same in both */
    uint8_t guest_id;
};

struct tlb {
    uint32_t size;
    uint32_t victim; /* the entry that TLBWR last wrote */
    /* What each entry matches, packed so that a search is one masked compare an entry. */
    uint64_t keys[MAX_TLB_ENTRIES], cares[MAX_TLB_ENTRIES];
    /* Which entries a search need look at, as bits: those of 4 KiB pages by a hash of VPN2, and all the larger. */
    uint64_t small[TLB_BUCKETS], large;
    struct tlb_entry entries[MAX_TLB_ENTRIES];
};

void tlb_reset(struct tlb *tlb, uint32_t size);
void tlb_set(struct tlb *tlb, uint32_t index, const struct tlb_entry *entry);

/* A key is EntryHi's VPN2 and ASID, with the GuestID above them. */
enum { TLB_KEY_GUEST_ID_SHIFT = 32 };

static inline uint64_t tlb_key(uint32_t address, uint32_t asid, uint32_t guest_id)
{
    return (uint64_t)guest_id << TLB_KEY_GUEST_ID_SHIFT | (address & ENTRYHI_VPN2) | asid;
}

static inline uint32_t tlb_bucket(uint32_t address)
{
    return (field_get(address, ENTRYHI_VPN2) * UINT32_C(0x9e3779b1)) / (UINT32_MAX / TLB_BUCKETS + 1);
}

/* The lowest entry that matches, or TLB_MISS. */
static inline int32_t tlb_search(const struct tlb *tlb, uint32_t address, uint32_t asid, uint32_t guest_id)
{
    const uint64_t key = tlb_key(address, asid, guest_id);
    for (uint64_t left = tlb->small[tlb_bucket(address)] | tlb->large; left; left &= left - 1) {
        const int32_t i = __builtin_ctzll(left);
        if (((key ^ tlb->keys[i]) & tlb->cares[i]) == 0)
            return i;
    }
    return TLB_MISS;
}

/* Whether an address that found this entry might find another, or none, under another ASID. */
bool tlb_asid_matters(const struct tlb *tlb, uint32_t index, uint32_t address);

/* A bit for each entry that some address would match together with this one. */
uint64_t tlb_overlaps(const struct tlb *tlb, const struct tlb_entry *entry);

/* The bits of an address that lie within one page. A PageMask with holes in it counts by its highest bit. */
static inline uint32_t tlb_offset_mask(const struct tlb_entry *entry)
{
    return UINT32_MAX >> __builtin_clz(entry->pagemask | ~ENTRYHI_VPN2) >> 1;
}

/* The half of an entry that maps an address. */
static inline uint32_t tlb_entrylo(const struct tlb_entry *entry, uint32_t address)
{
    return entry->entrylo[(address & (tlb_offset_mask(entry) + 1)) != 0];
}

static inline uint32_t tlb_map(const struct tlb_entry *entry, uint32_t address)
{
    return bits_merge(field_get(tlb_entrylo(entry, address), ENTRYLO_PFN) << 12, tlb_offset_mask(entry), address);
}

#endif
