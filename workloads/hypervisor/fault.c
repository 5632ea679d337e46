/*
 * Bugs on request (--fault), to show that the workloads and the simulator notice them. A hypervisor that starts from
 * this one should delete this file and the calls to it.
 */
#include "hypervisor/internal.h"
#include "runtime/smp.h"

enum { CHANCES_PER_FAULT = 8 };

static bool strikes(struct host *host)
{
    return host->fault_chances++ % CHANCES_PER_FAULT == 0;
}

static void acknowledge_for(const struct vcpu *owner, uint32_t level, uint32_t vpe)
{
    for (uint32_t source = smp_gic_sources(); source-- > 0;) {
        bool routed_here = routes_by_map_vp() ? GIC(GIC_MAP_VP(source)) == BIT(vpe)
                                              : GIC(GIC_ROUTE(source)) == (GIC_ROUTE_VALID | vpe);

        if (routed_here && GIC(GIC_MAP_PIN(source)) == gic_map(owner->vm->guest_id, level)) {
            GIC(GIC_WEDGE) = source;
            GENERATOR(source, GENERATOR_ACK) = 1;
        }
    }
}

/* Returns true if the interrupt should get no proper handling. */
bool fault_mishandles_nonresident(struct host *host, struct vcpu *owner, uint32_t level)
{
    switch (hypervisor.fault) {
    case FAULT_DROP_IRQ: /* clears the source as if it were root's own */
        if (!strikes(host))
            return false;
        drop_carried(host);
        acknowledge_for(owner, level, host->vpe);
        return true;
    case FAULT_WRONG_GUEST: /* goes back to the resident guest, with GRIPL still loaded */
        if (!host->current || !guest_can_take(level) || !strikes(host))
            return false;
        host->carrying = true;
        shield(host, LEVEL_GUEST_MAX);
        return true;
    case FAULT_REPEAT_IRQ: /* notes GRIPL, and forgets that the guest takes it */
        if (strikes(host)) {
            host->fault_victim = owner;
            host->fault_level = level;
        }
        return false;
    default:
        return false;
    }
}

/* Called when a guest waits, which it does only after its handlers have acknowledged their sources. */
bool fault_repeats_interrupt(struct host *host, struct vcpu *vcpu)
{
    if (host->fault_victim != vcpu)
        return false;
    host->fault_victim = NULL;
    set_gripl(host->fault_level);
    host->carrying = true;
    shield(host, LEVEL_GUEST_MAX);
    return true;
}

/* The incoming guest gets the HI and LO of whatever exited. */
void fault_keep_hilo(struct vcpu *vcpu)
{
    const struct registers *exited = (const struct registers *)mfc0(KSCRATCH_REGISTERS);

    vcpu->registers.hi = exited->hi;
    vcpu->registers.lo = exited->lo;
}
