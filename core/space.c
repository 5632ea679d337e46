#include "core/space.h"

/* The ASID goes back in when slots that depend on it lead the others by this many; it stays for so many fills. */
enum { DEPENDENT_LEAD = 512, TAGGED_FILLS = 1 << 15 };

static struct tlb *own_tlb(struct vpe *vpe)
{
    return vpe->in_guest ? &vpe->guest_tlb : &vpe->root_tlb;
}

static uint32_t own_asid(struct vpe *vpe)
{
    return vpe_cp0(vpe)->entryhi & ENTRYHI_ASID;
}

void space_drop_dependents(struct vpe *vpe)
{
    struct asid_dependents *dependents = &vpe->asid_dependents[vpe->in_guest];
    if (dependents->asid == own_asid(vpe))
        return;
    for (; dependents->entries; dependents->entries &= dependents->entries - 1)
        mmu_forget_entry(vpe, own_tlb(vpe), (uint32_t)__builtin_ctzll(dependents->entries));
}

void space_view_as_user(struct vpe *vpe, bool as_user)
{
    vpe->as_user = as_user;
    if (as_user)
        vpe->space = space_with_asid(vpe, USER);
    else
        space_update(vpe);
}

void space_note_fill(struct vpe *vpe, uint32_t address, struct soft_origin origin)
{
    const int32_t entry = vpe->in_guest ? origin.guest_entry : origin.root_entry;
    const bool any_asid = field_get((uint32_t)(vpe->space >> SPACE_SHIFT), SPACE_KIND) == SPACE_KERNEL_ANY_ASID;
    if (!any_asid || entry == TLB_MISS || !tlb_asid_matters(own_tlb(vpe), (uint32_t)entry, address)) {
        vpe->dependent_lead -= vpe->dependent_lead > 0;
        vpe->tagged_fills_left -= vpe->tagged_fills_left > 0;
        return;
    }
    struct asid_dependents *dependents = &vpe->asid_dependents[vpe->in_guest];
    dependents->entries |= UINT64_C(1) << entry;
    dependents->asid = own_asid(vpe);
    if (++vpe->dependent_lead >= DEPENDENT_LEAD)
        vpe->tagged_fills_left = TAGGED_FILLS;
}
