/*
 * The interrupt audit: it follows each raise to one end, and times those that reach a handler. docs/latency.md has the
 * rules. What takes an event runs on the thread of its VPE; the rest, while no VPE runs.
 */
#ifndef PERF_AUDIT_AUDIT_H
#define PERF_AUDIT_AUDIT_H

#include "perf/probes/latency.h"

enum incident_kind { INCIDENT_LOST, INCIDENT_DUPLICATED, INCIDENT_MISROUTED, INCIDENT_KINDS };

/* Where something went wrong. All zeroes is nowhere. */
struct incident {
    bool happened;
    uint8_t owner, guest; /* whose interrupt it was, and who was resident */
    uint8_t level;
    uint16_t source;
    uint32_t vpe, pc;
    uint64_t cycle;
    uint64_t waited; /* cycles, for the longest wait */
};

struct verdict {
    uint64_t raised, delivered, merged, withdrawn, pending;
    uint64_t faults[INCIDENT_KINDS];
    struct incident examples[INCIDENT_KINDS];
    struct incident longest_wait;
    uint64_t late, max_late_cycles;
};

struct audit;

/* `latencies` has an entry for each VPE, which must see each event first. NULL when the host has no room. */
struct audit *audit_create(struct latency *latencies, uint32_t vpes);
void audit_destroy(struct audit *audit);

/* The two kinds of event that every exit has go their own short way; the first of these is an observer itself. */
void audit_observe_exception(void *audit, const struct vzsim_event *event);
void audit_enter(struct audit *audit, const struct vzsim_event *event);
void audit_observe(struct audit *audit, const struct vzsim_event *event);

/* As things stand at cycle `now`. False when the host has no room. */
bool audit_verdict(const struct audit *audit, uint64_t now, struct verdict *verdict);

/* A sample joins its row when the source is cleared. This adds those still waiting for that. */
void audit_add_open_samples(const struct audit *audit, struct latency *into);

/* How many times a VPE entered a handler for a source, as its owner. */
uint64_t audit_handled(const struct audit *audit, uint32_t vpe);

#endif
