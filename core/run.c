/* A VPE's main loop: everything that happens between instructions. */
#include "core/debug_mode.h"
#include "core/interp.h"
#include "core/interrupt.h"
#include "core/jit/jit.h"
#include "core/signals.h"
#include "core/timer.h"
#include "core/watch.h"

/* The most cycles between polls: few while another thread may be waiting for one, else just enough to notice a halt. */
enum { POLL_FOR_PEERS = 1 << 15, POLL_FOR_HALT = 1 << 20 };

static void emit(const struct vpe *vpe, enum vzsim_event_kind kind)
{
    if (!interconnect_observed(vpe->cpu->interconnect, kind))
        return;
    const struct vzsim_event event = vpe_event(vpe, kind);
    interconnect_emit(vpe->cpu->interconnect, &event);
}

/* What other threads may be waiting for. Software cannot tell how often this happens. */
static void poll_host(struct vpe *vpe)
{
    if (vpe->cpu->jit)
        jit_quiesce(vpe->cpu->jit);
    port_collect_mail(&vpe->port);
    port_obey_revocations(&vpe->port);
}

static void release_dead_links(struct vpe *vpe)
{
    struct memory *memory = &vpe->cpu->interconnect->memory;
    if (vpe->links[0].pinned && !(vpe->root.lladdr & LLADDR_LLB))
        memory_unlink(memory, &vpe->links[0]);
    if (vpe->links[1].pinned && !(vpe->guest.lladdr & LLADDR_LLB))
        memory_unlink(memory, &vpe->links[1]);
}

static void wake(struct vpe *vpe)
{
    if (vpe->asleep)
        emit(vpe, VZSIM_EVENT_WAKE);
    vpe->asleep = false;
}

static bool can_issue(struct vpe *vpe)
{
    if (!vpe->port.clocked)
        return false;
    if (vpe->cpu->mt)
        return vpe->cpu->mt->schedule(vpe, interrupt_wakes(vpe));
    if (vpe->waiting && interrupt_wakes(vpe))
        vpe->waiting = false;
    return !vpe->waiting;
}

uint64_t vpe_next_event(const struct vpe *vpe)
{
    const struct port *port = &vpe->port;
    /* A VPE that has been given its clock and has not run yet is still marked asleep. */
    if (!vpe->asleep || port->signals || (port->clocked && !port->limit))
        return vpe_now(vpe);
    return max_u64(vpe_now(vpe), min_u64(port_next_timer(port), port->clocked ? timer_next_waking_match(vpe) : NEVER));
}

void vpe_sleep_until(struct vpe *vpe, uint64_t cycle)
{
    const uint64_t now = vpe_now(vpe);
    if (!vpe->asleep || cycle <= now)
        return;
    vpe->sleep_cycles += cycle - now;
    vpe->port.deadline = cycle;
    vpe->port.budget = 0;
}

/* False if it sleeps past the limit. Its clock then stays behind, so that a message can still wake it on time. */
static bool doze(struct vpe *vpe)
{
    if (!vpe->asleep)
        emit(vpe, VZSIM_EVENT_SLEEP);
    vpe->asleep = true;
    const uint64_t next = vpe_next_event(vpe);
    if (next >= vpe->port.limit)
        return false;
    vpe_sleep_until(vpe, next);
    return true;
}

static void issue(struct vpe *vpe)
{
    struct port *port = &vpe->port;
    port_set_deadline(port, min_u64(port->limit, min_u64(port_next_timer(port), timer_next_match(vpe))));
    port_stop_by(port, debug_is_stepping(vpe) ? vpe_now(vpe) + 1 : vpe->counters.due);
    if (UNLIKELY(vpe->cpu->inspectors.count))
        inspect_choose(vpe);
    if (vpe->spin.enabled) {
        if (vpe->spin.next_look <= vpe_now(vpe)) {
            spin_look(vpe);
            return;
        }
        port_stop_by(port, vpe->spin.next_look);
    }
    port_stop_by(port, vpe_now(vpe) + (port->phase == PHASE_FREE ? POLL_FOR_PEERS : POLL_FOR_HALT));
    if (UNLIKELY(vpe->inspected))
        inspect_run(vpe, INT64_MAX);
    else if (vpe->cpu->jit)
        jit_run(vpe->cpu->jit, vpe);
    else
        interp_run(vpe);
}

static bool take_pending_exception(struct vpe *vpe)
{
    const struct mt_hooks *mt = vpe->cpu->mt;
    if (watch_is_due(&vpe->root) && watch_take_deferred(vpe, &vpe->root))
        return true;
    if ((!mt || mt->interruptible(vpe)) && interrupt_take(vpe))
        return true;
    return watch_is_due(&vpe->guest) && watch_take_deferred(vpe, &vpe->guest);
}

/* One turn of the loop. False when there is no more to do before the limit. */
static bool turn(struct vpe *vpe)
{
    struct port *port = &vpe->port;
    if (UNLIKELY(vpe->ghfc_due)) {
        raise_field_change(vpe);
        return true;
    }
    if (port_next_timer(port) <= vpe_now(vpe) && !port_fire_timers(port))
        return false;
    if (timer_next_match(vpe) <= vpe_now(vpe))
        timer_expire(vpe);
    if (UNLIKELY(vpe->counters.due <= vpe_now(vpe)))
        counters_update(vpe);
    if (port->signals) {
        /* An exception may use up the quantum, and a VPE still marked asleep would then never get another. */
        if (port->signals != SIGNAL_INPUTS && port->clocked)
            wake(vpe);
        signals_take(vpe);
        return true;
    }
    if (debug_is_stepping(vpe) && debug_end_step(vpe))
        return true;
    if (!can_issue(vpe))
        return !port->stalled && doze(vpe);
    wake(vpe);

    if (take_pending_exception(vpe))
        return true;
    issue(vpe);
    return !port->stalled;
}

void vpe_run(struct vpe *vpe, uint64_t limit)
{
    struct port *port = &vpe->port;
    if (port->phase == PHASE_FREE)
        atomic_store(&port->running, true);
    /* Whether mail is late is judged against the limit of the run before. */
    poll_host(vpe);
    port->limit = limit;
    port->stalled = false;
    port->letters_sent = 0;
    while (vpe_now(vpe) < port->limit && !interconnect_halted(port->interconnect) && turn(vpe)) {
        poll_host(vpe);
        release_dead_links(vpe);
    }
    if (port->phase == PHASE_FREE)
        atomic_store_explicit(&port->running, false, memory_order_release);
}
