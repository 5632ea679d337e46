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

/* The lowest entry that matches, or TLB_MISS. */
int32_t tlb_search(const struct tlb *tlb, uint32_t address, uint32_t asid, uint32_t guest_id);

/* Whether an address that found this entry might find another, or none, under another ASID. */
bool tlb_asid_matters(const struct tlb *tlb, uint32_t index, uint32_t address);

/* A bit for each entry that some address would match together with this one. */
uint64_t tlb_overlaps(const struct tlb *tlb, const struct tlb_entry *entry);

/* The half of an entry that maps an address, and where it maps it. */
uint32_t tlb_entrylo(const struct tlb_entry *entry, uint32_t address);
uint32_t tlb_map(const struct tlb_entry *entry, uint32_t address);

#endif
