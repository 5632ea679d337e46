#include "perf/audit/state.h"

#include "base/reserve.h"

#include <stdlib.h>

struct incident incident_at(const struct vzsim_event *event, uint16_t source, uint8_t owner, uint8_t level)
{
    return (struct incident){.happened = true,
                             .owner = owner,
                             .guest = event->guest,
                             .level = level,
                             .source = source,
                             .vpe = event->vpe,
                             .pc = event->pc,
                             .cycle = event->cycle};
}

void incident_keep_first(struct incident *kept, struct incident incident)
{
    if (incident.happened && (!kept->happened || incident.cycle < kept->cycle ||
                              (incident.cycle == kept->cycle && incident.vpe < kept->vpe)))
        *kept = incident;
}

void audit_fault(struct vpe_audit *vpe, enum incident_kind kind, struct incident incident)
{
    vpe->faults[kind]++;
    incident_keep_first(&vpe->examples[kind], incident);
}

void audit_owe(struct vpe_audit *vpe, struct incident incident)
{
    struct lane *lane = lock_lane(vpe, incident.owner, incident.level);
    lane->owed++;
    incident_keep_first(&lane->owed_example, incident);
    spin_unlock(&lane->lock);
}

/* A guest that was running may have masked the interrupt itself, so that time counts only if root had taken it. */
void audit_note_wait(struct vpe_audit *vpe, struct incident incident, uint64_t since, bool via_root)
{
    const uint64_t from = via_root ? since : max_u64(since, vpe->left_at[incident.guest]);
    const uint64_t until = via_root ? incident.cycle : vpe->entered_at;
    incident.waited = excess_u64(until, from);
    if (incident.waited > vpe->longest_wait.waited)
        vpe->longest_wait = incident;
}

struct guest_record *audit_guest(struct vpe_audit *vpe, uint8_t guest)
{
    if (UNLIKELY(!vpe->guests[guest])) {
        vpe->guests[guest] = calloc(1, sizeof(struct guest_record));
        vpe->latency->out_of_memory |= !vpe->guests[guest];
    }
    return vpe->guests[guest];
}

struct moment audit_injection_start(const struct vpe_audit *vpe, const struct vzsim_event *event)
{
    return vpe->stay.excepted ? vpe->stay.exception : latency_moment(vpe->latency, event);
}

void audit_observe_exception(void *audit, const struct vzsim_event *event)
{
    struct vpe_audit *vpe = &((struct audit *)audit)->vpes[event->vpe];
    vpe->roused_at[event->exception.to_guest] = event->cycle;
    if (event->exception.to_guest)
        return;
    if (vpe->in_guest)
        vpe->left_at[vpe->last_guest] = event->cycle;
    vpe->in_guest = false;
    vpe->stay.excepted = event->exception.code != VZSIM_CODE_RESET;
    vpe->stay.exception = latency_moment(vpe->latency, event);
}

void audit_enter(struct audit *audit, const struct vzsim_event *event)
{
    struct vpe_audit *vpe = &audit->vpes[event->vpe];
    vpe->in_guest = true;
    vpe->last_guest = event->guest;
    vpe->entered_at = event->cycle;
    if (vpe->lines_changed || (vpe->latency->switched && (vpe->lines || vpe->guests[event->guest])))
        lines_enter(vpe, event->guest);
    if (vpe->gripl.level || vpe->claim_count)
        gripl_enter(vpe, event);
    vpe->stay.excepted = vpe->stay.took_own = false;
    vpe->stay.passed.level = 0;
}

void audit_observe(struct audit *audit, const struct vzsim_event *event)
{
    struct vpe_audit *vpe = &audit->vpes[event->vpe];
    switch (event->kind) {
    case VZSIM_EVENT_WAKE:
        vpe->roused_at[0] = event->cycle;
        break;
    case VZSIM_EVENT_LATE:
        vpe->late++;
        vpe->max_late_cycles = max_u64(vpe->max_late_cycles, event->late);
        break;
    case VZSIM_EVENT_RAISE:
    case VZSIM_EVENT_CLEAR:
    case VZSIM_EVENT_TAKE:
    case VZSIM_EVENT_OWNER:
        if (event->interrupt.source < VZSIM_SOURCE_GUEST)
            trail_observe(vpe, event);
        else if (event->interrupt.source < VZSIM_SOURCE_GRIPL)
            lines_observe(vpe, event);
        else
            gripl_observe(vpe, event);
        break;
    default:
        break;
    }
}

uint64_t audit_handled(const struct audit *audit, uint32_t vpe)
{
    return audit->vpes[vpe].handled;
}

struct audit *audit_create(struct latency *latencies, uint32_t vpes)
{
    struct audit *audit = reserve(sizeof *audit);
    if (!audit)
        return NULL;
    audit->vpes = reserve(sizeof *audit->vpes * vpes);
    if (!audit->vpes) {
        unreserve(audit, sizeof *audit);
        return NULL;
    }
    audit->vpe_count = vpes;
    for (uint32_t id = 0; id < vpes; id++) {
        audit->vpes[id].audit = audit;
        audit->vpes[id].latency = &latencies[id];
        audit->vpes[id].id = id;
    }
    return audit;
}

void audit_destroy(struct audit *audit)
{
    if (!audit)
        return;
    for (uint32_t id = 0; id < audit->vpe_count; id++)
        for (uint32_t guest = 0; guest < GUESTS; guest++)
            free(audit->vpes[id].guests[guest]);
    unreserve(audit->vpes, sizeof *audit->vpes * audit->vpe_count);
    unreserve(audit, sizeof *audit);
}
