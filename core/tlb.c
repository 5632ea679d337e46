#include "core/tlb.h"

/* An invalidated entry has a key that nothing has. */
#define KEY_INVALID (UINT64_C(1) << 63)

static uint64_t key_of(const struct tlb_entry *entry)
{
    if (entry->entryhi & ENTRYHI_EHINV)
        return KEY_INVALID;
    return tlb_key(entry->entryhi, entry->entryhi & ENTRYHI_ASID, entry->guest_id);
}

static uint64_t cares_of(const struct tlb_entry *entry)
{
    return ~(uint64_t)(entry->pagemask | bits_if(entry->entrylo[0] & ENTRYLO_G, ENTRYHI_ASID));
}

static uint64_t *set_of(struct tlb *tlb, const struct tlb_entry *entry)
{
    return entry->pagemask ? &tlb->large : &tlb->small[tlb_bucket(entry->entryhi)];
}

void tlb_set(struct tlb *tlb, uint32_t index, const struct tlb_entry *entry)
{
    const uint64_t bit = UINT64_C(1) << index;
    *set_of(tlb, &tlb->entries[index]) &= ~bit;
    if (!(entry->entryhi & ENTRYHI_EHINV))
        *set_of(tlb, entry) |= bit;
    tlb->entries[index] = *entry;
    tlb->keys[index] = key_of(entry);
    tlb->cares[index] = cares_of(entry);
}

void tlb_reset(struct tlb *tlb, uint32_t size)
{
    tlb->size = size;
    tlb->victim = 0;
    for (uint32_t i = 0; i < MAX_TLB_ENTRIES; i++)
        tlb_set(tlb, i, &(struct tlb_entry){.entryhi = ENTRYHI_EHINV});
}

bool tlb_asid_matters(const struct tlb *tlb, uint32_t index, uint32_t address)
{
    if (tlb->cares[index] & ENTRYHI_ASID)
        return true;
    const uint64_t key = tlb_key(address, 0, tlb->entries[index].guest_id);
    const uint64_t lower = (UINT64_C(1) << index) - 1;
    for (uint64_t left = (tlb->small[tlb_bucket(address)] | tlb->large) & lower; left; left &= left - 1) {
        const int32_t i = __builtin_ctzll(left);
        if (((key ^ tlb->keys[i]) & tlb->cares[i] & ~(uint64_t)ENTRYHI_ASID) == 0)
            return true;
    }
    return false;
}

uint64_t tlb_overlaps(const struct tlb *tlb, const struct tlb_entry *entry)
{
    const uint64_t key = key_of(entry);
    const uint64_t cares = cares_of(entry);
    uint64_t overlaps = 0;
    if (key == KEY_INVALID)
        return 0;
    uint64_t left = entry->pagemask ? UINT64_MAX : tlb->small[tlb_bucket(entry->entryhi)] | tlb->large;
    for (; left; left &= left - 1) {
        const int32_t i = __builtin_ctzll(left);
        if (UNLIKELY(((key ^ tlb->keys[i]) & cares & tlb->cares[i]) == 0))
            overlaps |= UINT64_C(1) << i;
    }
    return overlaps;
}
