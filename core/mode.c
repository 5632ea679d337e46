/* What follows from CP0: root or guest, the privilege, the permits, the address space and the register set. */
#include <string.h>

#include "core/interrupt.h"
#include "core/permits.h"
#include "core/space.h"
#include "core/watch.h"

static void use_register_set(struct vpe *vpe, uint32_t set)
{
    if (set == vpe->register_set)
        return;
    memcpy(vpe->shadow[vpe->register_set], vpe->gpr, sizeof vpe->gpr);
    memcpy(vpe->gpr, vpe->shadow[set], sizeof vpe->gpr);
    vpe->shadow[vpe->register_set][0] = 0;
    vpe->register_set = (uint8_t)set;
}

/* The instruction that does this is root's last, and has yet to retire. */
static ALWAYS_INLINE void enter_guest(struct vpe *vpe)
{
    vpe->in_guest = true;
    vpe->entered_at = vpe_retired(vpe) + 1;
    if (interconnect_observed(vpe->cpu->interconnect, VZSIM_EVENT_ENTRY)) {
        struct vzsim_event event = vpe_event(vpe, VZSIM_EVENT_ENTRY);
        event.cycle += vpe->pace;
        event.instructions++;
        interconnect_emit(vpe->cpu->interconnect, &event);
    }
}

static void leave_guest(struct vpe *vpe)
{
    vpe->guest_instructions = vpe_retired_in_guest(vpe);
    vpe->in_guest = false;
}

/* `guest` is vpe->in_guest. Each mode gets its own copy of this. */
static ALWAYS_INLINE void derive_within(struct vpe *vpe, bool guest, bool debugging)
{
    ASSUME(vpe->in_guest == guest);
    const struct cp0 *root = &vpe->root;
    const struct cp0 *cp0 = vpe_cp0(vpe);
    const bool handling = debugging || (cp0->status & (STATUS_EXL | STATUS_ERL));
    vpe->privilege = handling ? KERNEL : (enum privilege)min_u32(field_get(cp0->status, STATUS_KSU), USER);
    vpe->permits = vpe->unit_permits[vpe->in_guest];
    if (vpe->privilege == KERNEL || (cp0->status & STATUS_CU0))
        vpe->permits |= PERMIT_UNIT(UNIT_CP0) | (vpe->in_guest ? vpe->gpsi_open : PERMIT_ROOT_CP0);
    space_update(vpe);
    if (root->srsctl & SRSCTL_HSS)
        use_register_set(vpe, vpe_physical_set(vpe, cp0, field_get(cp0->srsctl, SRSCTL_CSS)));
    if (UNLIKELY(vpe->counters.enabled))
        counters_update_soon(vpe);
    if (watch_is_due(root) || watch_is_due(cp0))
        port_yield(&vpe->port);
    if (vpe->cpu->mt)
        vpe->cpu->mt->mode_changed(vpe);
}

static ALWAYS_INLINE void derive_mode(struct vpe *vpe)
{
    const struct cp0 *root = &vpe->root;
    const bool debugging = root->debug & DEBUG_DM;
    if ((root->guestctl0 & GUESTCTL0_GM) && !(root->status & (STATUS_EXL | STATUS_ERL)) && !debugging) {
        if (!vpe->in_guest)
            enter_guest(vpe);
        derive_within(vpe, true, false);
    } else {
        if (vpe->in_guest)
            leave_guest(vpe);
        derive_within(vpe, false, debugging);
    }
}

void vpe_sync_mode(struct vpe *vpe)
{
    vpe->unit_permits[false] = permits_units(vpe, &vpe->root);
    vpe->unit_permits[true] = permits_units(vpe, &vpe->guest);
    derive_mode(vpe);
    interrupt_sync(vpe);
}

void vpe_sync_level(struct vpe *vpe)
{
    derive_mode(vpe);
    /* With no request, nothing can be due. */
    if (UNLIKELY((vpe->root.cause | vpe->guest.cause) & CAUSE_IP))
        interrupt_sync_level(vpe);
}
