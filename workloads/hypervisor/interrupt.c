/*
 * Interrupts for guests, in EIC mode. A resident guest gets its own sources with no help. The other two ways both use
 * GuestCtl2.GRIPL, which holds one interrupt:
 *
 * - A source of a guest that is not resident exits to offset 0x200, and the GIC loads GRIPL. The source stays pending
 *   until its owner acknowledges it, so root may drop that copy at any time.
 * - A virtual interrupt exists only in GRIPL once root has written it there. So until the guest has taken it, root's
 *   IPL must keep the GIC from loading another over it.
 */
#include "hypervisor/internal.h"
#include "runtime/smp.h"

/* Long enough for a short handler to finish. */
enum { SHIELD_TICKS = 2000 };

void interrupts_init(void)
{
    GIC_VL(VL_CTL) = VL_CTL_EIC;
    GIC_VL(VL_RMASK) = LOCAL_ALL;
    GIC_VL(VL_GUEST_BANK + VL_RMASK) = LOCAL_ALL;
    GIC_VL(VL_MAP_TIMER) = gic_map(0, LEVEL_ROOT_TIMER);
    mtc0(CP0_INTCTL, VECTOR_SPACING);
    mtc0(CP0_CAUSE, CAUSE_IV);
}

void source_set_trigger(uint32_t source, bool edge)
{
    GIC_WORD(GIC_POL, source) |= GIC_BIT(source);
    GIC_WORD(GIC_TRIG, source) = (GIC_WORD(GIC_TRIG, source) & ~GIC_BIT(source)) | (edge ? GIC_BIT(source) : 0);
}

void source_assign(uint32_t source, uint32_t guest_id, uint32_t level)
{
    GIC(GIC_MAP_PIN(source)) = gic_map(guest_id, level);
    GIC_WORD(GIC_SMASK, source) = GIC_BIT(source);
}

void source_route(uint32_t source, uint32_t vpe)
{
    if (routes_by_map_vp())
        GIC(GIC_MAP_VP(source)) = BIT(vpe);
    else
        GIC(GIC_ROUTE(source)) = GIC_ROUTE_VALID | vpe;
}

/* Holds back other guests' interrupts up to `level`, for a while or until the resident guest leaves. */
void shield(struct host *host, uint32_t level)
{
    host->shield = level;
    host->shield_end = host_now(host) + SHIELD_TICKS;
    host->replan = true;
}

bool guest_can_take(uint32_t level)
{
    uint32_t status = mfgc0(CP0_STATUS);

    return (status & (STATUS_IE | STATUS_EXL | STATUS_ERL)) == STATUS_IE && level > FIELD(status, STATUS_IPL);
}

void drop_carried(struct host *host)
{
    host->carrying = false;
    set_gripl(0);
}

static void mask_sources_of(uint32_t guest_id)
{
    for (uint32_t source = smp_gic_sources(); source-- > 0;)
        if (FIELD(GIC(GIC_MAP_PIN(source)), GIC_MAP_GUESTID) == guest_id)
            GIC_WORD(GIC_RMASK, source) = GIC_BIT(source);
}

void handle_nonresident(struct host *host)
{
    uint32_t guest_id = FIELD(mfc0(CP0_GUESTCTL1), GUESTCTL1_EID);
    struct vcpu *owner = host->source_owners[guest_id];
    uint32_t level = gripl();

    host->counts.nonresident_interrupts++;
    if (!owner) { /* it has halted, and would trap for ever */
        drop_carried(host);
        mask_sources_of(guest_id);
        return;
    }
    if (hypervisor.fault && fault_mishandles_nonresident(host, owner, level))
        return;
    run_now(host, owner);

    /* Without the shield, two guests with pending sources would displace each other before either could answer. */
    shield(host, level);

    /* The guest may be in the handler for this very source, and would get a second copy after its acknowledge. */
    if (guest_can_take(level))
        host->carrying = true;
    else
        drop_carried(host);
}

static void deliver_kick(struct host *host, struct vcpu *vcpu);

/* Makes the virtual CPU's host look at `pending`. If it has moved by then, the kick follows it. */
static void kick(struct host *host, struct vcpu *vcpu)
{
    struct host *target = atomic_load(&vcpu->host);

    if (target == host) {
        wake(host, vcpu);
    } else if (!atomic_exchange(&vcpu->kicked, true)) {
        vcpu->kick = (struct message){.deliver = deliver_kick, .vcpu = vcpu};
        post(host, target, &vcpu->kick);
    }
}

static void deliver_kick(struct host *host, struct vcpu *vcpu)
{
    atomic_store(&vcpu->kicked, false);
    kick(host, vcpu);
}

void vcpu_interrupt(struct vcpu *vcpu, uint32_t level)
{
    atomic_fetch_or(&vcpu->pending, BIT(level));
    kick(this_host(), vcpu);
}

void take_back_injection(struct host *host, struct vcpu *vcpu)
{
    if (gripl()) {
        atomic_fetch_or(&vcpu->pending, BIT(host->injected));
        set_gripl(0);
    }
    host->injected = 0;
}

/* The shield's end is also an exit, and so brings the next virtual interrupt to a guest that makes none. */
void inject(struct host *host, struct vcpu *vcpu)
{
    uint32_t pending = atomic_load_explicit(&vcpu->pending, memory_order_relaxed);
    uint32_t level = pending ? 31 - (uint32_t)__builtin_clz(pending) : 0;

    if (!gripl())
        host->injected = 0;
    if (level > host->injected && !host->carrying) {
        take_back_injection(host, vcpu);
        atomic_fetch_and(&vcpu->pending, ~BIT(level));
        set_gripl(level);
        host->injected = level;
    }
    if (level || host->injected)
        shield(host, LEVEL_GUEST_MAX);
}

/* The GIC's sources need no look: once the guest is put away, they come back as non-resident. */
bool interrupt_waits(struct host *host, struct vcpu *vcpu)
{
    return atomic_load(&vcpu->pending) || (host->injected && gripl()) ||
           (vcpu->vm->timer_level && mfgc0(CP0_CAUSE) & CAUSE_TI);
}
