/* Follows the raises of the GIC's sources, and of root's own. */
#include "perf/audit/state.h"

static struct trail *lock_trail(const struct vpe_audit *vpe, uint16_t source)
{
    struct audit *audit = vpe->audit;
    struct trail *trail = source < VZSIM_SOURCE_LOCAL ? &audit->shared[source]
                                                      : &audit->vpes[vpe->id].locals[source - VZSIM_SOURCE_LOCAL];
    spin_lock(&trail->lock);
    return trail;
}

static void note_first_use(struct vpe_audit *vpe, uint16_t source)
{
    if (source < VZSIM_SOURCE_LOCAL)
        atomic_store_explicit(&vpe->audit->used_sources[source], true, memory_order_relaxed);
    else
        vpe->used_locals |= BIT(source - VZSIM_SOURCE_LOCAL);
}

static void open_trail(struct vpe_audit *vpe, struct trail *trail, const struct vzsim_event *event)
{
    vpe->raised++;
    if (trail->open) {
        vpe->merged++;
        return;
    }
    if (!trail->serial)
        note_first_use(vpe, event->interrupt.source);
    trail->open = true;
    trail->entered = trail->held = false;
    trail->ipi = event->interrupt.ipi;
    trail->owner = event->interrupt.owner;
    trail->raiser = event->vpe;
    trail->raised_pc = event->pc;
    trail->serial++;
    trail->raised = (struct moment){.cycle = event->cycle, .instructions = event->instructions};
}

/* The raise, with the instructions that this VPE had retired when it learnt of it. */
static struct moment raised_here(const struct trail *trail, const struct vzsim_event *event)
{
    struct moment raised = trail->raised;
    if (trail->raiser != event->vpe)
        raised.instructions = event->kind == VZSIM_EVENT_TAKE ? event->interrupt.instructions : event->instructions;
    return raised;
}

static struct claim claim_on(const struct trail *trail, const struct vzsim_event *event)
{
    return (struct claim){.source = event->interrupt.source,
                          .owner = event->interrupt.owner,
                          .level = event->interrupt.level,
                          .ipi = trail->ipi,
                          .serial = trail->serial,
                          .since = raised_here(trail, event)};
}

/* An interrupt's latency includes any time that its VPE slept. */
static struct moment latency_since(struct moment raised, const struct vzsim_event *take)
{
    return moment_since(raised, (struct moment){.cycle = take->cycle, .instructions = take->instructions});
}

static void enter_handler(struct trail *trail, enum latency_row row, struct moment raised,
                          const struct vzsim_event *take)
{
    struct moment latency = latency_since(raised, take);
    if (trail->entered && (latency.cycle > trail->latency.cycle ||
                           (latency.cycle == trail->latency.cycle && take->vpe >= trail->entered_on)))
        return;
    trail->entered = true;
    trail->row = row;
    trail->latency = latency;
    trail->entered_on = take->vpe;
}

static void add_sample(struct latency *into, enum latency_row row, bool ipi, struct moment latency)
{
    latency_add(into, row, latency);
    if (ipi)
        latency_add(into, ROW_IPI, latency);
}

void trail_add_sample(const struct trail *trail, struct latency *into)
{
    add_sample(into, trail->row, trail->ipi, trail->latency);
}

static void hold(struct trail *trail, const struct vzsim_event *event)
{
    if (trail->held &&
        (event->cycle < trail->held_at || (event->cycle == trail->held_at && event->vpe < trail->holder.vpe)))
        return;
    trail->held = true;
    trail->held_at = event->cycle;
    trail->holder =
        (struct holder){.vpe = (uint16_t)event->vpe, .owner = event->interrupt.owner, .level = event->interrupt.level};
}

static struct incident incident_of(const struct vzsim_event *event)
{
    return incident_at(event, event->interrupt.source, event->interrupt.owner, event->interrupt.level);
}

static void guest_takes(struct vpe_audit *vpe, struct trail *trail, const struct vzsim_event *event)
{
    if (event->interrupt.owner && event->interrupt.owner != event->guest) {
        audit_fault(vpe, INCIDENT_MISROUTED, incident_of(event));
        return;
    }
    bool via_root = claims_remove(vpe, event->interrupt.source, trail->serial);
    bool was_away = via_root || trail->raised.cycle < vpe->latency->resident_since;
    enter_handler(trail, was_away ? ROW_IRQ_NONRESIDENT : ROW_IRQ_DIRECT, raised_here(trail, event), event);
    audit_note_wait(vpe, incident_of(event), trail->raised.cycle, via_root);
    if (event->interrupt.eic)
        guest_took_level(vpe, event->guest, event->interrupt.level, via_root);
    vpe->handled++;
}

static void root_takes(struct vpe_audit *vpe, struct trail *trail, const struct vzsim_event *event)
{
    uint16_t source = event->interrupt.source;
    enter_handler(trail, ROW_IRQ_ROOT, raised_here(trail, event), event);
    vpe->stay.took_own |= source < VZSIM_SOURCE_LOCAL || source >= VZSIM_SOURCE_BELL;
    vpe->handled++;
}

static bool is_root_acting_for_guest(const struct vzsim_interrupt *interrupt)
{
    return interrupt->eic && interrupt->owner && !interrupt->guest;
}

static void count_dropped(struct vpe_audit *vpe, struct holder holder, int64_t change)
{
    struct lane *lane = lock_lane(vpe, holder.owner, holder.level);
    lane->dropped += change;
    spin_unlock(&lane->lock);
}

/* A handler may serve more sources than the one that it was entered for, and software may poll. */
static bool owner_has_served(const struct vpe_audit *vpe, const struct trail *trail, const struct vzsim_event *event)
{
    return event->interrupt.polled || event->exl || vpe->latency->exited ||
           vpe->roused_at[event->interrupt.guest] >= trail->raised.cycle;
}

static enum fate clear_unhandled(struct vpe_audit *vpe, struct trail *trail, const struct vzsim_event *event)
{
    const struct vzsim_interrupt *interrupt = &event->interrupt;
    if (!interrupt->withdrawn && is_root_acting_for_guest(interrupt)) {
        if (!trail->held) {
            hold(trail, event);
            claims_add(vpe, event, claim_on(trail, event));
        }
        audit_owe(vpe, incident_at(event, interrupt->source, trail->holder.owner, trail->holder.level));
        return FATE_OWED;
    }
    /* Root may pass it on all the same, and from another VPE. */
    if (trail->held)
        count_dropped(vpe, trail->holder, 1);
    if (interrupt->withdrawn) {
        vpe->withdrawn++;
        return trail->held ? FATE_DROPPED : FATE_SETTLED;
    }
    if (owner_has_served(vpe, trail, event))
        vpe->delivered++;
    else
        audit_fault(vpe, INCIDENT_LOST, incident_of(event));
    return FATE_SETTLED;
}

static void close_trail(struct vpe_audit *vpe, struct trail *trail, const struct vzsim_event *event)
{
    enum fate fate = FATE_ENTERED;
    if (trail->entered) {
        vpe->delivered++;
        trail_add_sample(trail, vpe->latency);
    } else {
        fate = clear_unhandled(vpe, trail, event);
    }
    trail->history[trail->serial % HISTORY] = (struct closed_raise){.fate = (uint8_t)fate, .holder = trail->holder};
    trail->open = false;
}

void trail_observe(struct vpe_audit *vpe, const struct vzsim_event *event)
{
    struct trail *trail = lock_trail(vpe, event->interrupt.source);
    bool taken = event->kind == VZSIM_EVENT_TAKE && trail->open;
    struct claim claim = {0};
    if (event->kind == VZSIM_EVENT_RAISE) {
        open_trail(vpe, trail, event);
    } else if (event->kind == VZSIM_EVENT_OWNER) {
        trail->owner = event->interrupt.owner;
    } else if (event->kind == VZSIM_EVENT_CLEAR && trail->open) {
        close_trail(vpe, trail, event);
    } else if (taken && is_root_acting_for_guest(&event->interrupt)) {
        hold(trail, event);
        claim = claim_on(trail, event);
    } else if (taken) {
        (event->interrupt.guest ? guest_takes : root_takes)(vpe, trail, event);
    }
    spin_unlock(&trail->lock);
    if (claim.level)
        gripl_load(vpe, event, claim);
}

static enum fate fate_of(const struct vpe_audit *vpe, const struct trail *trail, const struct claim *claim)
{
    if (claim->serial == trail->serial && trail->open)
        return FATE_OPEN;
    if (trail->serial - claim->serial >= HISTORY)
        return FATE_FORGOTTEN;
    const struct closed_raise *raise = &trail->history[claim->serial % HISTORY];
    if (raise->fate != FATE_OWED && raise->fate != FATE_DROPPED)
        return raise->fate;
    if (raise->holder.vpe != vpe->id)
        return FATE_SETTLED;
    return raise->redeemed ? FATE_ENTERED : raise->fate;
}

enum fate trail_fate(const struct vpe_audit *vpe, const struct claim *claim)
{
    struct trail *trail = lock_trail(vpe, claim->source);
    enum fate fate = fate_of(vpe, trail, claim);
    spin_unlock(&trail->lock);
    return fate;
}

/* The source's present owner counts too, as root may have renumbered the guest. */
bool trail_is_for(const struct vpe_audit *vpe, const struct claim *claim, uint8_t guest)
{
    if (claim->owner == guest || claim->source == VZSIM_SOURCE_GRIPL)
        return claim->owner == guest;
    struct trail *trail = lock_trail(vpe, claim->source);
    bool owns = trail->owner == guest;
    spin_unlock(&trail->lock);
    return owns;
}

static void redeem_closed(struct vpe_audit *vpe, struct closed_raise *raise, const struct claim *claim,
                          const struct vzsim_event *take)
{
    raise->redeemed = true;
    vpe->delivered++;
    add_sample(vpe->latency, ROW_IRQ_NONRESIDENT, claim->ipi, latency_since(claim->since, take));
    if (raise->fate == FATE_DROPPED) {
        vpe->withdrawn--;
        count_dropped(vpe, raise->holder, -1);
        return;
    }
    struct lane *lane = lock_lane(vpe, raise->holder.owner, raise->holder.level);
    lane->owed--;
    spin_unlock(&lane->lock);
}

void trail_redeem(struct vpe_audit *vpe, const struct claim *claim, const struct vzsim_event *take)
{
    struct trail *trail = lock_trail(vpe, claim->source);
    enum fate fate = fate_of(vpe, trail, claim);
    if (fate == FATE_OPEN)
        enter_handler(trail, ROW_IRQ_NONRESIDENT, claim->since, take);
    else if (fate == FATE_ENTERED)
        audit_fault(vpe, INCIDENT_DUPLICATED, incident_at(take, claim->source, claim->owner, claim->level));
    else if (fate == FATE_OWED || fate == FATE_DROPPED)
        redeem_closed(vpe, &trail->history[claim->serial % HISTORY], claim, take);
    spin_unlock(&trail->lock);
    audit_note_wait(vpe, incident_at(take, claim->source, claim->owner, claim->level), claim->since.cycle, true);
}
