/* Adds up the audit, and decides what could not be decided as it happened. It changes nothing. */
#include "perf/audit/state.h"

#include <stdlib.h>

struct tally {
    const struct audit *audit;
    struct verdict verdict;
    uint64_t now;
    bool restores_gripl; /* this hypervisor is known to put interrupts aside and deliver them later */
    uint32_t in_gripl[GUESTS][LEVELS], put_aside[GUESTS][LEVELS]; /* owed, and still on their way */
    bool has_lost[GUESTS][LEVELS];
};

static uint64_t at_least_0(int64_t count)
{
    return count > 0 ? (uint64_t)count : 0;
}

static void keep_longest(struct verdict *verdict, struct incident wait)
{
    if (wait.waited > verdict->longest_wait.waited)
        verdict->longest_wait = wait;
}

static bool has_run_since(const struct audit *audit, uint8_t guest, uint64_t cycle)
{
    for (const struct vpe_audit *vpe = audit->vpes; vpe < audit->vpes + audit->vpe_count; vpe++)
        if (vpe->left_at[guest] > cycle || (vpe->in_guest && vpe->last_guest == guest))
            return true;
    return false;
}

static void tally_trail(struct tally *tally, const struct trail *trail, uint32_t source)
{
    if (!trail->open)
        return;
    if (trail->entered) {
        tally->verdict.delivered++;
        return;
    }
    tally->verdict.pending++;
    if (!trail->held && (!trail->owner || has_run_since(tally->audit, trail->owner, trail->raised.cycle)))
        return;
    const struct holder holder =
        trail->held ? trail->holder : (struct holder){(uint16_t)trail->raiser, trail->owner, 0};
    keep_longest(&tally->verdict, (struct incident){.happened = true,
                                                    .owner = holder.owner,
                                                    .level = holder.level,
                                                    .source = (uint16_t)source,
                                                    .vpe = holder.vpe,
                                                    .pc = trail->raised_pc,
                                                    .cycle = trail->raised.cycle,
                                                    .waited = excess_u64(tally->now, trail->raised.cycle)});
}

/* The guest that ran last is judged by the lines as they are; the others' are put aside. */
static void tally_lines(struct verdict *verdict, const struct vpe_audit *vpe)
{
    uint32_t known = 0;
    for (uint32_t id = 0; id < GUESTS; id++) {
        const struct guest_record *guest = vpe->guests[id];
        if (!guest)
            continue;
        uint32_t waiting = guest->open & ~guest->entered;
        uint32_t withdrawn = bits_if(id == vpe->latency->guest, waiting & ~vpe->lines);
        verdict->withdrawn += (uint64_t)__builtin_popcount(withdrawn);
        verdict->pending += (uint64_t)__builtin_popcount(waiting & ~withdrawn);
        known |= guest->open;
    }
    uint64_t unseen = (uint64_t)__builtin_popcount(vpe->lines & vpe->lines_risen & ~known);
    verdict->raised += unseen;
    verdict->pending += unseen;
}

static bool is_owed(const struct vpe_audit *vpe, const struct claim *claim)
{
    return claim_fate(vpe, claim) == FATE_OWED;
}

static struct incident where_put_aside(const struct vpe_audit *vpe, const struct claim *claim)
{
    return (struct incident){.happened = true,
                             .owner = claim->owner,
                             .level = claim->level,
                             .source = claim->source,
                             .vpe = vpe->id,
                             .pc = claim->left_pc,
                             .cycle = claim->left_at};
}

static struct incident still_waiting(const struct tally *tally, const struct vpe_audit *vpe, const struct claim *claim)
{
    struct incident wait = where_put_aside(vpe, claim);
    wait.waited = excess_u64(tally->now, claim->since.cycle);
    return wait;
}

static void tally_claims(struct tally *tally, const struct vpe_audit *vpe)
{
    const struct claim *carried = &vpe->gripl.claim;
    if (vpe->gripl.level && vpe->gripl.bound) {
        tally->verdict.pending += carried->source == VZSIM_SOURCE_GRIPL;
        tally->in_gripl[carried->owner][carried->level] += is_owed(vpe, carried);
    }
    for (uint32_t i = 0; i < vpe->claim_count; i++) {
        const struct claim *claim = &vpe->claims[i];
        if (!is_owed(vpe, claim) || claim_passed_over(vpe, claim))
            continue;
        bool being_restored = !vpe->gripl.bound && vpe->gripl.level == claim->level;
        (being_restored ? tally->in_gripl : tally->put_aside)[claim->owner][claim->level]++;
        /* In a scattered lane, another VPE may have delivered it. */
        if (vpe->restores_gripl && !tally->audit->lanes[claim->owner][claim->level].scattered)
            keep_longest(&tally->verdict, still_waiting(tally, vpe, claim));
    }
    tally->restores_gripl |= vpe->restores_gripl;
}

static void tally_vpe(struct tally *tally, const struct vpe_audit *vpe)
{
    struct verdict *verdict = &tally->verdict;
    verdict->raised += (uint64_t)vpe->raised;
    verdict->delivered += (uint64_t)vpe->delivered;
    verdict->merged += (uint64_t)vpe->merged;
    verdict->withdrawn += (uint64_t)vpe->withdrawn;
    verdict->late += vpe->late;
    verdict->max_late_cycles = max_u64(verdict->max_late_cycles, vpe->max_late_cycles);
    for (enum incident_kind kind = 0; kind < INCIDENT_KINDS; kind++) {
        verdict->faults[kind] += (uint64_t)vpe->faults[kind];
        incident_keep_first(&verdict->examples[kind], vpe->examples[kind]);
    }
    keep_longest(verdict, vpe->longest_wait);
    for (uint32_t n = 0; n < ROOT_LOCALS; n++)
        if (vpe->used_locals & BIT(n))
            tally_trail(tally, &vpe->locals[n], VZSIM_SOURCE_LOCAL + n);
    tally_lines(verdict, vpe);
    tally_claims(tally, vpe);
}

/* An injection on one VPE that answers a debt on another was no new raise. */
static uint64_t moved_between_vpes(const struct lane *lane)
{
    return lane->scattered ? min_u64(at_least_0(lane->owed), (uint64_t)(lane->genuine + lane->repeats + lane->strays))
                           : 0;
}

/* Returns how many of the lane's lost interrupts seem to have gone to another guest. */
static uint64_t tally_debts(struct tally *tally, uint32_t guest, uint32_t level)
{
    struct verdict *verdict = &tally->verdict;
    const struct lane *lane = &tally->audit->lanes[guest][level];
    uint64_t moved = moved_between_vpes(lane);
    uint64_t owed = at_least_0(lane->owed) - moved;
    uint64_t pending =
        min_u64(owed, tally->in_gripl[guest][level] + bits_if(tally->restores_gripl, tally->put_aside[guest][level]));
    verdict->raised -= moved;
    verdict->pending += pending;
    verdict->faults[INCIDENT_LOST] += owed - pending;
    tally->has_lost[guest][level] = owed > pending;
    return min_u64(at_least_0(lane->strayed), owed - pending);
}

/* Injections that look wrong count only at a level that root never uses for interrupts of its own making. */
static uint64_t tally_suspects(struct verdict *verdict, const struct lane *lane)
{
    uint64_t explained = moved_between_vpes(lane) + at_least_0(lane->dropped);
    if ((uint64_t)lane->genuine > explained)
        return 0;
    explained -= (uint64_t)lane->genuine;
    uint64_t strays = excess_u64((uint64_t)lane->strays, explained);
    explained -= (uint64_t)lane->strays - strays;
    uint64_t repeats = excess_u64((uint64_t)lane->repeats, explained);
    verdict->faults[INCIDENT_DUPLICATED] += repeats;
    if (repeats)
        incident_keep_first(&verdict->examples[INCIDENT_DUPLICATED], lane->repeat_example);
    return strays;
}

static uint32_t levels_used(const struct tally *tally, uint32_t guest)
{
    return tally->audit->used_lanes[guest] ? LEVELS : 0;
}

static void tally_lanes(struct tally *tally)
{
    struct verdict *verdict = &tally->verdict;
    uint64_t strayed_from = 0;
    uint64_t strayed_to = 0;
    for (uint32_t guest = 0; guest < GUESTS; guest++)
        for (uint32_t level = 0; level < levels_used(tally, guest); level++)
            tally->restores_gripl |= moved_between_vpes(&tally->audit->lanes[guest][level]) > 0;
    for (uint32_t guest = 0; guest < GUESTS; guest++) {
        for (uint32_t level = 0; level < levels_used(tally, guest); level++) {
            const struct lane *lane = &tally->audit->lanes[guest][level];
            uint64_t from = tally_debts(tally, guest, level);
            uint64_t to = tally_suspects(verdict, lane);
            if (from || to)
                incident_keep_first(&verdict->examples[INCIDENT_MISROUTED], lane->stray_example);
            strayed_from += from;
            strayed_to += to;
        }
    }
    /* One interrupt may show at both ends. */
    verdict->faults[INCIDENT_MISROUTED] += max_u64(strayed_from, strayed_to);
}

/* A claim that is still put aside says where its interrupt went missing. A lane only knows where its first debt arose.
 */
static void find_lost_example(struct tally *tally)
{
    struct incident *example = &tally->verdict.examples[INCIDENT_LOST];
    for (uint32_t id = 0; id < tally->audit->vpe_count; id++) {
        const struct vpe_audit *vpe = &tally->audit->vpes[id];
        for (const struct claim *claim = vpe->claims; claim < vpe->claims + vpe->claim_count; claim++)
            if (tally->has_lost[claim->owner][claim->level] && is_owed(vpe, claim))
                incident_keep_first(example, where_put_aside(vpe, claim));
    }
    for (uint32_t guest = 0; guest < GUESTS && !example->happened; guest++)
        for (uint32_t level = 0; level < levels_used(tally, guest); level++)
            if (tally->has_lost[guest][level])
                incident_keep_first(example, tally->audit->lanes[guest][level].owed_example);
}

bool audit_verdict(const struct audit *audit, uint64_t now, struct verdict *verdict)
{
    struct tally *tally = calloc(1, sizeof *tally);
    if (!tally)
        return false;
    tally->audit = audit;
    tally->now = now;
    for (uint32_t source = 0; source < VZSIM_SOURCE_LOCAL; source++)
        if (audit->used_sources[source])
            tally_trail(tally, &audit->shared[source], source);
    for (uint32_t id = 0; id < audit->vpe_count; id++)
        tally_vpe(tally, &audit->vpes[id]);
    tally_lanes(tally);
    find_lost_example(tally);
    *verdict = tally->verdict;
    free(tally);
    return true;
}

static void add_open_sample(const struct audit *audit, const struct trail *trail, struct latency *into)
{
    if (trail->open && trail->entered && !audit->vpes[trail->entered_on].latency->outside_region)
        trail_add_sample(trail, into);
}

void audit_add_open_samples(const struct audit *audit, struct latency *into)
{
    for (uint32_t source = 0; source < VZSIM_SOURCE_LOCAL; source++)
        if (audit->used_sources[source])
            add_open_sample(audit, &audit->shared[source], into);
    for (const struct vpe_audit *vpe = audit->vpes; vpe < audit->vpes + audit->vpe_count; vpe++)
        for (uint32_t n = 0; n < ROOT_LOCALS; n++)
            if (vpe->used_locals & BIT(n))
                add_open_sample(audit, &vpe->locals[n], into);
}
