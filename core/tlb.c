#include "core/tlb.h"

/* A key is EntryHi's VPN2 and ASID, with the GuestID above them. An invalidated entry has a key that nothing has. */
enum { KEY_GUEST_ID_SHIFT = 32 };
#define KEY_INVALID (UINT64_C(1) << 63)

static uint64_t make_key(uint32_t address, uint32_t asid, uint32_t guest_id)
{
    return (uint64_t)guest_id << KEY_GUEST_ID_SHIFT | (address & ENTRYHI_VPN2) | asid;
}

static uint64_t key_of(const struct tlb_entry *entry)
{
    if (entry->entryhi & ENTRYHI_EHINV)
        return KEY_INVALID;
    return make_key(entry->entryhi, entry->entryhi & ENTRYHI_ASID, entry->guest_id);
}

static uint64_t cares_of(const struct tlb_entry *entry)
{
    return ~(uint64_t)(entry->pagemask | bits_if(entry->entrylo[0] & ENTRYLO_G, ENTRYHI_ASID));
}

static uint32_t bucket_of(uint32_t address)
{
    return (field_get(address, ENTRYHI_VPN2) * UINT32_C(0x9e3779b1)) / (UINT32_MAX / TLB_BUCKETS + 1);
}

static uint64_t *set_of(struct tlb *tlb, const struct tlb_entry *entry)
{
    return entry->pagemask ? &tlb->large : &tlb->small[bucket_of(entry->entryhi)];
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

int32_t tlb_search(const struct tlb *tlb, uint32_t address, uint32_t asid, uint32_t guest_id)
{
    const uint64_t key = make_key(address, asid, guest_id);
    for (uint64_t left = tlb->small[bucket_of(address)] | tlb->large; left; left &= left - 1) {
        const int32_t i = __builtin_ctzll(left);
        if (((key ^ tlb->keys[i]) & tlb->cares[i]) == 0)
            return i;
    }
    return TLB_MISS;
}

bool tlb_asid_matters(const struct tlb *tlb, uint32_t index, uint32_t address)
{
    if (tlb->cares[index] & ENTRYHI_ASID)
        return true;
    const uint64_t key = make_key(address, 0, tlb->entries[index].guest_id);
    const uint64_t lower = (UINT64_C(1) << index) - 1;
    for (uint64_t left = (tlb->small[bucket_of(address)] | tlb->large) & lower; left; left &= left - 1) {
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
    uint64_t left = entry->pagemask ? UINT64_MAX : tlb->small[bucket_of(entry->entryhi)] | tlb->large;
    for (; left; left &= left - 1) {
        const int32_t i = __builtin_ctzll(left);
        if (UNLIKELY(((key ^ tlb->keys[i]) & cares & tlb->cares[i]) == 0))
            overlaps |= UINT64_C(1) << i;
    }
    return overlaps;
}

/* The bits of an address that lie within one page. A PageMask with holes in it counts by its highest bit. */
static uint32_t offset_mask(const struct tlb_entry *entry)
{
    return UINT32_MAX >> __builtin_clz(entry->pagemask | ~ENTRYHI_VPN2) >> 1;
}

uint32_t tlb_entrylo(const struct tlb_entry *entry, uint32_t address)
{
    return entry->entrylo[(address & (offset_mask(entry) + 1)) != 0];
}

uint32_t tlb_map(const struct tlb_entry *entry, uint32_t address)
{
    return bits_merge(field_get(tlb_entrylo(entry, address), ENTRYLO_PFN) << 12, offset_mask(entry), address);
}
