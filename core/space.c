#include "core/space.h"

/* A space's number. Its kind is never 0, so neither is a key. */
#define SPACE_KIND       BITS(2, 0)
#define SPACE_GUEST      BIT(3)
#define SPACE_ROOT_ERL   BIT(4)
#define SPACE_GUEST_ERL  BIT(5)
#define SPACE_ROOT_ASID  BITS(13, 6)
#define SPACE_GUEST_ASID BITS(21, 14)
#define SPACE_GUEST_ID   BITS(29, 22)

enum space_kind {
    KIND_BY_PRIVILEGE = 1, /* plus enum privilege */
    KIND_KERNEL_ANY_ASID = KIND_BY_PRIVILEGE + USER + 1,
    KIND_DIRECT_TO_GUEST, /* plus enum privilege */
};

/* Spaces lie far enough apart that neither a salt nor an offset that wraps an address reaches the next. */
enum { SPACE_SHIFT = 34 };

/* The ASID goes back in when slots that depend on it lead the others by this many; it stays for so many fills. */
enum { DEPENDENT_LEAD = 512, TAGGED_FILLS = 1 << 15 };

static uint32_t root_part(const struct vpe *vpe)
{
    return field_make(SPACE_ROOT_ASID, vpe->root.entryhi) | bits_if(vpe->root.status & STATUS_ERL, SPACE_ROOT_ERL);
}

static uint32_t guest_part(const struct vpe *vpe, uint32_t guest_id)
{
    return bits_if(vpe->guest.status & STATUS_ERL, SPACE_GUEST_ERL) | field_make(SPACE_GUEST_ASID, vpe->guest.entryhi) |
           field_make(SPACE_GUEST_ID, guest_id);
}

static ALWAYS_INLINE uint32_t number_at(const struct vpe *vpe, enum privilege privilege)
{
    const uint32_t guestctl1 = vpe->root.guestctl1;
    const uint32_t kind = KIND_BY_PRIVILEGE + privilege;
    /* Root's entries for a guest with a GuestID are global, so its ASID does not matter to one. */
    if (vpe->in_guest)
        return kind | SPACE_GUEST | guest_part(vpe, field_get(guestctl1, GUESTCTL1_ID)) |
               (guestctl1 & GUESTCTL1_ID ? 0 : root_part(vpe));
    if (mmu_direct_to_guest(vpe))
        return (KIND_DIRECT_TO_GUEST + privilege) | guest_part(vpe, field_get(guestctl1, GUESTCTL1_RID)) |
               root_part(vpe);
    return kind | root_part(vpe);
}

/* Guests tend to use the same addresses. The salt sends each space's to other slots. */
static uint64_t space_numbered(uint32_t number)
{
    const uint32_t salt = (number * UINT32_C(0x9e3779b1)) >> 17;
    return (uint64_t)number << SPACE_SHIFT | (uint64_t)salt << PAGE_BITS;
}

static struct tlb *own_tlb(struct vpe *vpe)
{
    return vpe->in_guest ? &vpe->guest_tlb : &vpe->root_tlb;
}

static NEVER_INLINE void drop_dependents(struct vpe *vpe, struct asid_dependents *dependents)
{
    for (; dependents->entries; dependents->entries &= dependents->entries - 1)
        mmu_forget_entry(vpe, own_tlb(vpe), (uint32_t)__builtin_ctzll(dependents->entries));
}

void space_update(struct vpe *vpe)
{
    const uint32_t number = number_at(vpe, vpe->privilege);
    if (field_get(number, SPACE_KIND) != KIND_BY_PRIVILEGE + KERNEL || vpe->tagged_fills_left) {
        vpe->space = space_numbered(number);
        return;
    }
    const uint32_t asid = vpe->in_guest ? SPACE_GUEST_ASID : SPACE_ROOT_ASID;
    struct asid_dependents *dependents = &vpe->asid_dependents[vpe->in_guest];
    vpe->space = space_numbered((number & ~(asid | SPACE_KIND)) | KIND_KERNEL_ANY_ASID);
    if (UNLIKELY(dependents->entries) && dependents->asid != (vpe_cp0(vpe)->entryhi & ENTRYHI_ASID))
        drop_dependents(vpe, dependents);
}

void space_view_as_user(struct vpe *vpe, bool as_user)
{
    vpe->as_user = as_user;
    if (as_user)
        vpe->space = space_numbered(number_at(vpe, USER));
    else
        space_update(vpe);
}

void space_note_fill(struct vpe *vpe, uint32_t address, struct soft_origin origin)
{
    const int32_t entry = vpe->in_guest ? origin.guest_entry : origin.root_entry;
    const bool any_asid = field_get((uint32_t)(vpe->space >> SPACE_SHIFT), SPACE_KIND) == KIND_KERNEL_ANY_ASID;
    if (!any_asid || entry == TLB_MISS || !tlb_asid_matters(own_tlb(vpe), (uint32_t)entry, address)) {
        vpe->dependent_lead -= vpe->dependent_lead > 0;
        vpe->tagged_fills_left -= vpe->tagged_fills_left > 0;
        return;
    }
    struct asid_dependents *dependents = &vpe->asid_dependents[vpe->in_guest];
    dependents->entries |= UINT64_C(1) << entry;
    dependents->asid = vpe_cp0(vpe)->entryhi & ENTRYHI_ASID;
    if (++vpe->dependent_lead >= DEPENDENT_LEAD)
        vpe->tagged_fills_left = TAGGED_FILLS;
}
