#include "core/timer.h"

#include "core/interrupt.h"

static bool counting(const struct vpe *vpe)
{
    return !(vpe->root.cause & CAUSE_DC);
}

static uint64_t ticks(const struct vpe *vpe)
{
    return vpe_now(vpe) / vpe->cpu->timing.count_divider;
}

uint32_t timer_count(const struct vpe *vpe, const struct cp0 *cp0)
{
    return vpe->count_offset + bits_if(counting(vpe), (uint32_t)ticks(vpe)) +
           bits_if(cp0->is_guest, vpe->root.gtoffset);
}

void timer_reschedule(struct vpe *vpe, const struct cp0 *cp0)
{
    const uint64_t to_go = (uint64_t)(cp0->compare - timer_count(vpe, cp0) - 1) + 1;
    const uint64_t due = counting(vpe) ? (ticks(vpe) + to_go) * vpe->cpu->timing.count_divider : NEVER;
    vpe->timer_due[cp0->is_guest] = due;
    port_stop_by(&vpe->port, due);
}

void timer_set_count(struct vpe *vpe, uint32_t count)
{
    vpe->count_offset = count - bits_if(counting(vpe), (uint32_t)ticks(vpe));
    timer_reschedule(vpe, &vpe->root);
    timer_reschedule(vpe, &vpe->guest);
}

static void expire(struct vpe *vpe, struct cp0 *cp0)
{
    const uint64_t due = vpe->timer_due[cp0->is_guest];
    if (due > vpe_now(vpe))
        return;
    interrupt_timer_changed(vpe, cp0, TIMER_DUE, due);
    cp0->cause |= CAUSE_TI;
    timer_reschedule(vpe, cp0);
}

void timer_expire(struct vpe *vpe)
{
    expire(vpe, &vpe->root);
    expire(vpe, &vpe->guest);
    interrupt_sync(vpe);
}

uint64_t timer_next_waking_match(const struct vpe *vpe)
{
    const struct cp0 *root = &vpe->root;
    const struct irq_inputs *inputs = &vpe->port.inputs;
    const uint32_t line = BIT(field_get(root->intctl, INTCTL_IPTI));
    const bool through_gic = inputs->eic || (inputs->routed & LOCAL_TIMER);
    const bool heard = through_gic ? !inputs->timer_masked : field_get(root->status, STATUS_IM) & line;
    return heard && !(root->cause & CAUSE_TI) ? vpe->timer_due[0] : NEVER;
}
