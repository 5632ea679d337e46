/*
 * vpe->space, the soft TLB's tag: all that a translation depends on, apart from the TLBs' contents and the segments.
 * It is worked out in line, as every exception and ERET needs it.
 *
 * A kernel touches mostly the same pages under every ASID, so its space usually leaves the ASID out. The few slots
 * that do depend on it are then dropped when it changes. While most new slots are such, the ASID is put back in.
 */
#ifndef CORE_SPACE_H
#define CORE_SPACE_H

#include "core/mmu.h"

/* A space's number. Its kind is never 0, so neither is a key. */
#define SPACE_KIND       BITS(2, 0)
#define SPACE_GUEST      BIT(3)
#define SPACE_ROOT_ERL   BIT(4)
#define SPACE_GUEST_ERL  BIT(5)
#define SPACE_ROOT_ASID  BITS(13, 6)
#define SPACE_GUEST_ASID BITS(21, 14)
#define SPACE_GUEST_ID   BITS(29, 22)

enum space_kind {
    SPACE_BY_PRIVILEGE = 1, /* plus enum privilege */
    SPACE_KERNEL_ANY_ASID = SPACE_BY_PRIVILEGE + USER + 1,
    SPACE_DIRECT_TO_GUEST, /* plus enum privilege */
};

/* Spaces lie far enough apart that neither a salt nor an offset that wraps an address reaches the next. */
enum { SPACE_SHIFT = 34 };

static inline uint32_t space_root_part(const struct vpe *vpe)
{
    return field_make(SPACE_ROOT_ASID, vpe->root.entryhi) | bits_if(vpe->root.status & STATUS_ERL, SPACE_ROOT_ERL);
}

static inline uint32_t space_guest_part(const struct vpe *vpe, uint32_t guest_id)
{
    return bits_if(vpe->guest.status & STATUS_ERL, SPACE_GUEST_ERL) | field_make(SPACE_GUEST_ASID, vpe->guest.entryhi) |
           field_make(SPACE_GUEST_ID, guest_id);
}

/* All but the kind. */
static ALWAYS_INLINE uint32_t space_tags(const struct vpe *vpe)
{
    const uint32_t guest_id = field_get(vpe->root.guestctl1, GUESTCTL1_ID);
    if (!vpe->in_guest)
        return space_root_part(vpe);
    /* Root's entries for a guest with a GuestID are global, so its ASID does not matter to one. */
    return SPACE_GUEST | space_guest_part(vpe, guest_id) | (guest_id ? 0 : space_root_part(vpe));
}

/* Guests tend to use the same addresses. The salt sends each space's to other slots. */
static inline uint64_t space_numbered(uint32_t number)
{
    const uint32_t salt = (number * UINT32_C(0x9e3779b1)) >> 17;
    return (uint64_t)number << SPACE_SHIFT | (uint64_t)salt << PAGE_BITS;
}

static ALWAYS_INLINE uint64_t space_with_asid(const struct vpe *vpe, enum privilege privilege)
{
    if (mmu_direct_to_guest(vpe))
        return space_numbered((SPACE_DIRECT_TO_GUEST + privilege) | space_root_part(vpe) |
                              space_guest_part(vpe, field_get(vpe->root.guestctl1, GUESTCTL1_RID)));
    return space_numbered((SPACE_BY_PRIVILEGE + privilege) | space_tags(vpe));
}

/* Drops the slots of the running context's kernel that were made under another ASID, and depend on it. */
void space_drop_dependents(struct vpe *vpe);

/* Must follow any change to the mode, an ASID or a GuestID. */
static ALWAYS_INLINE void space_update(struct vpe *vpe)
{
    if (vpe->privilege != KERNEL || vpe->tagged_fills_left || mmu_direct_to_guest(vpe)) {
        vpe->space = space_with_asid(vpe, vpe->privilege);
        return;
    }
    const uint32_t asid = vpe->in_guest ? SPACE_GUEST_ASID : SPACE_ROOT_ASID;
    vpe->space = space_numbered(SPACE_KERNEL_ANY_ASID | (space_tags(vpe) & ~asid));
    if (UNLIKELY(vpe->asid_dependents[vpe->in_guest].entries))
        space_drop_dependents(vpe);
}

/* Brackets the access of an EVA instruction. */
void space_view_as_user(struct vpe *vpe, bool as_user);

/* Must follow the filling of a slot in the current space. */
void space_note_fill(struct vpe *vpe, uint32_t address, struct soft_origin origin);

#endif
