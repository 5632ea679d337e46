/*
 * Follows what GRIPL carries. The register holds only a level, so when root writes one, the audit must work out which
 * interrupt is meant: one that root put aside for this guest at this level, or else a new one of root's own making.
 */
#include "perf/audit/state.h"

#include <string.h>

static bool is_made_up(const struct claim *claim)
{
    return claim->source == VZSIM_SOURCE_GRIPL;
}

static struct incident claim_incident(const struct vzsim_event *event, const struct claim *claim)
{
    return incident_at(event, claim->source, claim->owner, claim->level);
}

/* The claims that root has put aside */

static void remove_claim(struct vpe_audit *vpe, uint32_t index)
{
    vpe->claim_count--;
    memmove(&vpe->claims[index], &vpe->claims[index + 1], (vpe->claim_count - index) * sizeof vpe->claims[0]);
}

bool claims_remove(struct vpe_audit *vpe, uint16_t source, uint64_t serial)
{
    for (uint32_t i = vpe->claim_count; i-- > 0;) {
        if (vpe->claims[i].source == source && vpe->claims[i].serial == serial) {
            remove_claim(vpe, i);
            return true;
        }
    }
    return false;
}

/* What it is owed stays in its lane, where the injection that redeems it will meet it. */
static void forget_claim(struct vpe_audit *vpe, uint32_t index)
{
    struct lane *lane = lock_lane(vpe, vpe->claims[index].owner, vpe->claims[index].level);
    lane->scattered = true;
    spin_unlock(&lane->lock);
    remove_claim(vpe, index);
}

void claims_add(struct vpe_audit *vpe, const struct vzsim_event *event, struct claim claim)
{
    const struct guest_record *owner = audit_guest(vpe, claim.owner);
    claim.bare_entries = owner ? owner->bare_entries : 0;
    claim.left_at = event->cycle;
    claim.left_pc = event->pc;
    if (vpe->claim_count == MAX_CLAIMS)
        forget_claim(vpe, 0);
    vpe->claims[vpe->claim_count++] = claim;
}

bool claim_passed_over(const struct vpe_audit *vpe, const struct claim *claim)
{
    const struct guest_record *owner = vpe->guests[claim->owner];
    return owner && owner->bare_entries != claim->bare_entries;
}

enum fate claim_fate(const struct vpe_audit *vpe, const struct claim *claim)
{
    if (!is_made_up(claim))
        return trail_fate(vpe, claim);
    return claim->owed ? FATE_OWED : FATE_DROPPED;
}

static bool can_be_redeemed(const struct vpe_audit *vpe, const struct claim *claim)
{
    enum fate fate = claim_fate(vpe, claim);
    return fate == FATE_OPEN || fate == FATE_OWED || (fate == FATE_DROPPED && !claim_passed_over(vpe, claim));
}

/* The oldest that root has had no chance to deliver; failing that, the newest. MAX_CLAIMS if there is none. */
static uint32_t find_claim(struct vpe_audit *vpe, uint8_t guest, uint8_t level)
{
    uint32_t found = MAX_CLAIMS;
    for (uint32_t i = 0; i < vpe->claim_count;) {
        const struct claim *claim = &vpe->claims[i];
        if (claim->level != level || !trail_is_for(vpe, claim, guest))
            i++;
        else if (claim_fate(vpe, claim) == FATE_FORGOTTEN)
            forget_claim(vpe, i);
        else if (!can_be_redeemed(vpe, claim))
            remove_claim(vpe, i);
        else if (claim_passed_over(vpe, claim))
            found = i++;
        else
            return i;
    }
    return found;
}

/* Binding what root wrote */

static void resume_claim(struct vpe_audit *vpe, uint32_t index)
{
    struct claim *claim = &vpe->gripl.claim;
    *claim = vpe->claims[index];
    remove_claim(vpe, index);
    vpe->restores_gripl = true;

    vpe->withdrawn -= is_made_up(claim) && !claim->owed;
    if (claim->owed || claim->strayed) {
        struct lane *lane = lock_lane(vpe, claim->owner, claim->level);
        lane->owed -= claim->owed;
        lane->strayed -= claim->strayed;
        spin_unlock(&lane->lock);
    }
    claim->owed = claim->strayed = false;
}

static enum look look_of(const struct vpe_audit *vpe, uint8_t id, uint8_t level)
{
    const struct guest_record *guest = vpe->guests[id];
    if (vpe->stay.passed.level == level && vpe->stay.passed.owner != id)
        return LOOKS_STRAYED;
    if (!guest || vpe->stay.took_own)
        return LOOKS_GENUINE;
    /* A stale copy of GRIPL comes back each time that its guest does. */
    uint64_t repeats = guest->came_via_root | (vpe->latency->switched ? guest->repeated : 0);
    return (repeats >> level) & 1 ? LOOKS_REPEATED : LOOKS_GENUINE;
}

static void bind(struct vpe_audit *vpe, uint8_t guest)
{
    struct gripl *gripl = &vpe->gripl;
    uint32_t index = find_claim(vpe, guest, gripl->level);
    gripl->bound = true;
    if (index < MAX_CLAIMS) {
        resume_claim(vpe, index);
        return;
    }
    gripl->claim.owner = guest;
    gripl->claim.look = look_of(vpe, guest, gripl->level);
    gripl->claim.meant_for = vpe->stay.passed.owner;
    vpe->raised++;
}

void gripl_enter(struct vpe_audit *vpe, const struct vzsim_event *event)
{
    if (vpe->gripl.level && !vpe->gripl.bound)
        bind(vpe, event->guest);
    if (!vpe->gripl.level && vpe->guests[event->guest])
        vpe->guests[event->guest]->bare_entries++;
}

/* Losing it */

static void displace(struct vpe_audit *vpe, const struct vzsim_event *event, bool overwritten)
{
    struct claim claim = vpe->gripl.claim;
    if (!vpe->gripl.level || !vpe->gripl.bound)
        return;
    claim.owed = is_made_up(&claim) && overwritten;
    if (claim.owed)
        audit_owe(vpe, claim_incident(event, &claim));
    else
        vpe->withdrawn += is_made_up(&claim);
    claims_add(vpe, event, claim);
}

void gripl_load(struct vpe_audit *vpe, const struct vzsim_event *take, struct claim claim)
{
    if (vpe->gripl.level && !vpe->gripl.bound)
        bind(vpe, take->guest);
    displace(vpe, take, true);
    claims_remove(vpe, claim.source, claim.serial);
    vpe->gripl = (struct gripl){.level = claim.level, .bound = true, .claim = claim};
    vpe->stay.passed = (struct holder){.owner = claim.owner, .level = claim.level};
}

static void gripl_written(struct vpe_audit *vpe, const struct vzsim_event *event)
{
    uint8_t level = event->interrupt.level;
    displace(vpe, event, level && level != vpe->gripl.level && event->guest == vpe->gripl.claim.owner);
    vpe->gripl = (struct gripl){
        .level = level,
        .claim = {.source = VZSIM_SOURCE_GRIPL, .level = level, .since = audit_injection_start(vpe, event)}};
}

/* Taking it */

void guest_took_level(struct vpe_audit *vpe, uint8_t id, uint8_t level, bool via_root)
{
    struct guest_record *guest = via_root ? audit_guest(vpe, id) : vpe->guests[id];
    if (guest)
        guest->came_via_root = (guest->came_via_root & ~(UINT64_C(1) << level)) | (uint64_t)via_root << level;
}

/* If another guest's claim at this level is never redeemed, this is where it went. */
static void suspect_stray(struct vpe_audit *vpe, const struct vzsim_event *take, uint8_t level)
{
    for (uint32_t i = vpe->claim_count; i-- > 0;) {
        struct claim *claim = &vpe->claims[i];
        if (claim->level != level || claim->owner == take->guest || claim->strayed || is_made_up(claim) ||
            trail_fate(vpe, claim) != FATE_OWED)
            continue;
        claim->strayed = true;
        struct lane *lane = lock_lane(vpe, claim->owner, level);
        lane->strayed++;
        incident_keep_first(&lane->stray_example, claim_incident(take, claim));
        spin_unlock(&lane->lock);
        return;
    }
}

static void note_look(struct vpe_audit *vpe, const struct vzsim_event *take)
{
    const struct claim *claim = &vpe->gripl.claim;
    enum look look = claim->look;
    struct lane *lane = lock_lane(vpe, claim->owner, claim->level);
    lane->genuine += look == LOOKS_GENUINE;
    lane->repeats += look == LOOKS_REPEATED;
    lane->strays += look == LOOKS_STRAYED;
    if (look == LOOKS_REPEATED)
        incident_keep_first(&lane->repeat_example, claim_incident(take, claim));
    if (look == LOOKS_STRAYED)
        incident_keep_first(&lane->stray_example, incident_at(take, claim->source, claim->meant_for, claim->level));
    spin_unlock(&lane->lock);

    if (look == LOOKS_REPEATED && vpe->guests[take->guest])
        vpe->guests[take->guest]->repeated |= UINT64_C(1) << claim->level;
    suspect_stray(vpe, take, claim->level);
}

static void deliver_made_up(struct vpe_audit *vpe, const struct vzsim_event *take)
{
    const struct claim *claim = &vpe->gripl.claim;
    vpe->delivered++;
    latency_add(vpe->latency, ROW_IRQ_INJECTED, moment_since(claim->since, latency_moment(vpe->latency, take)));
    audit_note_wait(vpe, claim_incident(take, claim), claim->since.cycle, false);
    note_look(vpe, take);
}

static void gripl_taken(struct vpe_audit *vpe, const struct vzsim_event *event)
{
    const struct claim *claim = &vpe->gripl.claim;
    if (!vpe->gripl.level)
        return;
    if (!vpe->gripl.bound)
        bind(vpe, event->guest);
    if (!trail_is_for(vpe, claim, event->guest)) {
        audit_fault(vpe, INCIDENT_MISROUTED, claim_incident(event, claim));
        if (is_made_up(claim))
            audit_owe(vpe, claim_incident(event, claim));
    } else {
        if (is_made_up(claim))
            deliver_made_up(vpe, event);
        else
            trail_redeem(vpe, claim, event);
        guest_took_level(vpe, event->guest, claim->level, !is_made_up(claim));
        vpe->handled++;
    }
    vpe->gripl.level = 0;
}

void gripl_observe(struct vpe_audit *vpe, const struct vzsim_event *event)
{
    if (event->kind == VZSIM_EVENT_TAKE)
        gripl_taken(vpe, event);
    else
        gripl_written(vpe, event);
}
