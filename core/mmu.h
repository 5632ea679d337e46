/* Address translation: segments, the guest TLB and then the root TLB. It decides, and touches no memory. */
#ifndef CORE_MMU_H
#define CORE_MMU_H

#include "core/vpe.h"

/* On whose behalf an address is translated. */
struct mmu_view {
    bool guest; /* both steps, starting from the guest context */
    uint8_t guest_id;
    bool reads_nothing; /* a cache operation, which RI does not stop */
    enum privilege privilege;
};

struct translation {
    uint32_t physical;
    uint32_t guest_physical; /* for a guest's view */
    struct soft_origin origin;
    bool readable, writable; /* whether a load, and a store, would have been let through */
};

struct mmu_fault {
    bool by_guest; /* the guest context objected: step 1 */
    bool refill;
    enum exc_code code;
    uint32_t address; /* as the objecting context saw it */
    const char *rule;
};

/* GuestCtl0.DRG is in force: root's loads and stores are a guest kernel's. */
static inline bool mmu_direct_to_guest(const struct vpe *vpe)
{
    return UNLIKELY(vpe->root.guestctl0 & GUESTCTL0_DRG) && !vpe->in_guest && vpe->privilege == KERNEL &&
           (vpe->root.guestctl1 & GUESTCTL1_RID) && !(vpe->root.status & (STATUS_EXL | STATUS_ERL)) &&
           !(vpe->root.debug & DEBUG_DM);
}

/* The view of the running instruction. */
static inline struct mmu_view mmu_view(const struct vpe *vpe, enum access access)
{
    const enum privilege privilege = vpe->as_user ? USER : vpe->privilege;
    if (access != ACCESS_FETCH && mmu_direct_to_guest(vpe))
        return (struct mmu_view){true, (uint8_t)field_get(vpe->root.guestctl1, GUESTCTL1_RID), false, privilege};
    const uint32_t guest_id = bits_if(vpe->in_guest, field_get(vpe->root.guestctl1, GUESTCTL1_ID));
    return (struct mmu_view){vpe->in_guest, (uint8_t)guest_id, false, privilege};
}

/* No side effects. Fills in one of the last two. */
bool mmu_translate(const struct vpe *vpe, struct mmu_view view, uint32_t address, enum access access,
                   struct translation *translation, struct mmu_fault *fault);

struct mmu_fault mmu_misaligned(struct mmu_view view, uint32_t address, enum access access);

/* Takes the exception for a fault on a virtual address. */
void mmu_raise(struct vpe *vpe, struct mmu_view view, uint32_t address, enum access access,
               const struct mmu_fault *fault);

/* Drop the fast entries that came from one TLB entry, or all of them. */
void mmu_forget_entry(struct vpe *vpe, const struct tlb *tlb, uint32_t index);
void mmu_forget_all(struct vpe *vpe);

#endif
