/*
 * Which TC issues. The choice follows from the VPE's state alone, and whatever changes that state makes the VPE choose
 * again, so it does not matter how often the core asks.
 */
#include "core/interrupt.h"
#include "mt/state.h"

static bool *waiting_flag(struct tc *tc)
{
    return tc == tc->owner->loaded ? &tc->owner->vpe->waiting : &tc->saved.waiting;
}

static bool blocked(struct tc *tc)
{
    return tc->blocked != RNST_RUNNING || *waiting_flag(tc);
}

static bool is_xtc(const struct tc *tc)
{
    return tc->number == field_get(tc->owner->vpeconf0, VPECONF0_XTC);
}

/* Whether the TC's own registers, its core's and its VPE's let it run. */
static bool enabled(const struct tc *tc)
{
    const struct mt_vpe *owner = tc->owner;
    if (!(tc->tcstatus & TCSTATUS_A) || tc->halted || tc->lent)
        return false;
    if (owner->core->mvpcontrol & MVPCONTROL_EVP ? !(owner->vpeconf0 & VPECONF0_VPA) : tc != owner->core->sole)
        return false;
    return (owner->vpecontrol & VPECONTROL_TE) || is_xtc(tc);
}

/* Whether the VPE's mode does too. */
static bool eligible(struct tc *tc)
{
    return enabled(tc) && (!tc->owner->exclusive || is_xtc(tc));
}

static bool issues(struct tc *tc)
{
    return eligible(tc) && !blocked(tc);
}

static bool takes_interrupts(struct tc *tc)
{
    return eligible(tc) && !(tc->tcstatus & TCSTATUS_IXMT);
}

/* The first TC after the loaded one that passes a test. The loaded one is tried last. */
static struct tc *next_that(struct mt_vpe *self, bool (*test)(struct tc *tc))
{
    struct tc *start = self->loaded ? self->loaded->next : NULL;
    for (struct tc *tc = start; tc; tc = tc->next)
        if (test(tc))
            return tc;
    for (struct tc *tc = self->first; tc != start; tc = tc->next)
        if (test(tc))
            return tc;
    return NULL;
}

static struct tc *loaded_or_next_that(struct mt_vpe *self, bool (*test)(struct tc *tc))
{
    return self->loaded && test(self->loaded) ? self->loaded : next_that(self, test);
}

/* Returns how many TCs then want to issue. */
static uint32_t end_waits(struct mt_vpe *self, bool interrupt)
{
    uint32_t ready = 0;
    for (struct tc *tc = self->first; tc; tc = tc->next) {
        if (!enabled(tc))
            continue;
        if (interrupt && takes_interrupts(tc))
            *waiting_flag(tc) = false;
        if (tc->blocked == RNST_YIELD && (tc->awaited & self->vpe->port.inputs.yield_qualifiers))
            tc->blocked = RNST_RUNNING;
        ready += !blocked(tc);
    }
    return ready;
}

static struct tc *choose(struct mt_vpe *self)
{
    struct tc *taker = interrupt_due(self->vpe) ? loaded_or_next_that(self, takes_interrupts) : NULL;
    if (taker) {
        taker->blocked = RNST_RUNNING;
        return taker;
    }
    if (!self->turn_over || self->exclusive)
        return loaded_or_next_that(self, issues);
    self->turn_over = false;
    port_timer_cancel(&self->vpe->port, &self->slice);
    return next_that(self, issues);
}

static void slice_ended(struct port *port, struct port_timer *timer)
{
    (void)timer;
    schedule_end_turn(mt_of(vpe_of(port)));
}

bool schedule(struct vpe *vpe, bool interrupt)
{
    struct mt_vpe *self = mt_of(vpe);
    if (UNLIKELY(self->core_reset_due)) {
        if (!core_rendezvous(self))
            return false;
        reset_finish(self->core);
    }

    const bool contended = end_waits(self, interrupt) > 1;
    struct tc *tc = choose(self);
    if (self->slice.position && (!contended || tc != self->loaded))
        port_timer_cancel(&vpe->port, &self->slice);
    if (!tc)
        return false;
    tc_load(self, tc);
    if (contended && !self->slice.position && !self->turn_over) {
        self->slice.fire = slice_ended;
        port_timer_arm(&vpe->port, &self->slice, vpe_now(vpe) + self->core->slice);
    }
    return true;
}

bool schedule_interruptible(const struct vpe *vpe)
{
    struct tc *tc = mt_of(vpe)->loaded;
    return tc && takes_interrupts(tc);
}

void schedule_seize(struct vpe *vpe)
{
    struct mt_vpe *self = mt_of(vpe);
    struct tc *tc = loaded_or_next_that(self, eligible);
    if (!tc)
        return;
    tc_load(self, tc);
    tc->blocked = RNST_RUNNING;
}

/* A guest, a shadow set and debug mode each exist once in a VPE, so like a handler they keep the other TCs out. */
void schedule_mode_changed(struct vpe *vpe)
{
    struct mt_vpe *self = mt_of(vpe);
    struct tc *tc = self->loaded;
    const bool in_handler = vpe->root.status & (STATUS_EXL | STATUS_ERL);
    const bool exclusive = in_handler || vpe->in_guest || vpe->register_set || (vpe->root.debug & DEBUG_DM);

    if (tc && in_handler != self->in_handler) {
        tc_settle_dirt(tc);
        self->clean_until++; /* the instruction that leaves a handler is part of it */
    }
    if (tc && exclusive && !self->exclusive && enabled(tc))
        field_set(&self->vpeconf0, VPECONF0_XTC, tc->number);
    if (!exclusive && self->exclusive && (self->vpecontrol & VPECONTROL_TE))
        port_yield(&vpe->port);
    self->in_handler = in_handler;
    self->exclusive = exclusive;
}

void schedule_end_turn(struct mt_vpe *self)
{
    self->turn_over = true;
    port_yield(&self->vpe->port);
}

void schedule_block(struct mt_vpe *self, enum run_state reason, uint32_t awaited)
{
    self->loaded->blocked = reason;
    self->loaded->awaited = awaited;
    port_yield(&self->vpe->port);
}

/* Otherwise a VPE that stops its sibling again and again could leave it no time at all. */
bool schedule_wait_for(const struct mt_vpe *self, const struct mt_vpe *other)
{
    return other == self || vpe_next_event(other->vpe) >= vpe_now(self->vpe) || port_stall(&self->vpe->port);
}

/* A sleeper's clock stands where it fell asleep, and it must not act on a change before the change was made. */
void schedule_catch_up(const struct mt_vpe *self, struct mt_vpe *other)
{
    vpe_sleep_until(other->vpe, vpe_now(self->vpe));
}

void schedule_again(const struct mt_vpe *self, struct mt_vpe *other)
{
    if (other == self)
        port_yield(&other->vpe->port);
    else
        port_wake(&other->vpe->port);
}
