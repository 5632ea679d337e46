#include "perf/probes/probes.h"

#include "base/reserve.h"
#include "perf/result/pieces.h"

#include <string.h>

#define SLEEP_EVENTS (VZSIM_EVENT_BIT(VZSIM_EVENT_SLEEP) | VZSIM_EVENT_BIT(VZSIM_EVENT_WAKE))
#define INTERRUPT_EVENTS                                                                                               \
    (VZSIM_EVENT_BIT(VZSIM_EVENT_RAISE) | VZSIM_EVENT_BIT(VZSIM_EVENT_CLEAR) | VZSIM_EVENT_BIT(VZSIM_EVENT_TAKE) |     \
     VZSIM_EVENT_BIT(VZSIM_EVENT_OWNER) | VZSIM_EVENT_BIT(VZSIM_EVENT_LATE))

struct probes {
    struct interconnect *interconnect;
    struct audit *audit;
    uint32_t vpes;
    struct latency latencies[MAX_VPES];
};

static void check_memory(const struct probes *probes, const struct latency *latency)
{
    if (UNLIKELY(latency->out_of_memory))
        interconnect_halt(probes->interconnect, HALT_NO_MEMORY, 0);
}

static void observe_entry(void *context, const struct vzsim_event *event)
{
    struct probes *probes = context;
    struct latency *latency = &probes->latencies[event->vpe];
    latency_enter(latency, event);
    audit_enter(probes->audit, event);
    check_memory(probes, latency);
}

static void observe(void *context, const struct vzsim_event *event)
{
    struct probes *probes = context;
    struct latency *latency = &probes->latencies[event->vpe];
    if (VZSIM_EVENT_BIT(event->kind) & SLEEP_EVENTS)
        latency_sleep_or_wake(latency, event);
    audit_observe(probes->audit, event);
    check_memory(probes, latency);
}

static void observe_mark(void *context, const struct vzsim_event *event)
{
    struct probes *probes = context;
    latency_mark(&probes->latencies[event->vpe], event);
}

struct probes *probes_attach(struct interconnect *interconnect)
{
    struct probes *probes = reserve(sizeof *probes);
    if (!probes)
        return NULL;
    probes->interconnect = interconnect;
    probes->vpes = interconnect->port_count;
    probes->audit = audit_create(probes->latencies, probes->vpes);
    const struct observer observers[] = {
        {VZSIM_EVENT_BIT(VZSIM_EVENT_EXIT), latency_observe_exit, probes->latencies},
        {VZSIM_EVENT_BIT(VZSIM_EVENT_EXCEPTION), audit_observe_exception, probes->audit},
        {VZSIM_EVENT_BIT(VZSIM_EVENT_ENTRY), observe_entry, probes},
        {VZSIM_EVENT_BIT(VZSIM_EVENT_MARK), observe_mark, probes},
        {SLEEP_EVENTS | INTERRUPT_EVENTS, observe, probes},
    };
    bool attached = probes->audit != NULL;
    for (size_t i = 0; attached && i < COUNT_OF(observers); i++)
        attached = interconnect_observe(interconnect, observers[i]);
    if (!attached) {
        probes_destroy(probes);
        return NULL;
    }
    return probes;
}

void probes_destroy(struct probes *probes)
{
    if (!probes)
        return;
    audit_destroy(probes->audit);
    for (uint32_t id = 0; id < probes->vpes; id++)
        latency_finish(&probes->latencies[id]);
    unreserve(probes, sizeof *probes);
}

const struct latency *probes_latency(const struct probes *probes, uint32_t vpe)
{
    return &probes->latencies[vpe];
}

json_t *probes_latency_json(const struct probes *probes)
{
    struct latency all = {0};
    for (uint32_t id = 0; id < probes->vpes; id++)
        latency_merge(&all, &probes->latencies[id]);
    audit_add_open_samples(probes->audit, &all);
    json_t *rows = all.out_of_memory ? NULL : latency_json(&all);
    latency_finish(&all);
    return rows;
}

bool probes_verdict(const struct probes *probes, struct verdict *verdict)
{
    uint64_t now = 0;
    for (uint32_t id = 0; id < probes->vpes; id++)
        now = max_u64(now, port_now(probes->interconnect->ports[id]));
    return audit_verdict(probes->audit, now, verdict);
}

static json_t *with_count(json_t *object, const char *name, uint64_t count)
{
    return with_member(object, name, count_json(count));
}

json_t *probes_interrupts_json(const struct probes *probes)
{
    struct verdict verdict;
    if (!probes_verdict(probes, &verdict))
        return NULL;
    json_t *object = json_object();
    object = with_count(object, "raised", verdict.raised);
    object = with_count(object, "delivered", verdict.delivered);
    object = with_count(object, "merged", verdict.merged);
    object = with_count(object, "withdrawn", verdict.withdrawn);
    object = with_count(object, "pending", verdict.pending);
    object = with_count(object, "lost", verdict.faults[INCIDENT_LOST]);
    object = with_count(object, "duplicated", verdict.faults[INCIDENT_DUPLICATED]);
    object = with_count(object, "misrouted", verdict.faults[INCIDENT_MISROUTED]);
    object = with_count(object, "late", verdict.late);
    return with_count(object, "max_late_cycles", verdict.max_late_cycles);
}

json_t *probes_exits_json(const struct probes *probes)
{
    json_t *object = json_object();
    for (enum latency_row cause = 0; cause < EXIT_CAUSES; cause++) {
        uint64_t count = 0;
        for (uint32_t id = 0; id < probes->vpes; id++)
            count += probes->latencies[id].exits[cause];
        if (count)
            object = with_count(object, latency_row_name(cause) + strlen("exit."), count);
    }
    return object;
}

json_t *probes_vpe_json(const struct probes *probes, uint32_t vpe)
{
    const struct latency *latency = &probes->latencies[vpe];
    uint64_t exits = 0;
    for (enum latency_row cause = 0; cause < EXIT_CAUSES; cause++)
        exits += latency->exits[cause];
    json_t *object = json_object();
    object = with_count(object, "exits", exits);
    object = with_count(object, "switches", latency->switches);
    return with_count(object, "interrupts", audit_handled(probes->audit, vpe));
}
