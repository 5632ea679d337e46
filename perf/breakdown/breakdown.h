/*
 * Where the cycles of exits and switches go: by root function, cause, guest and VPE, and the slowest cases.
 * docs/latency.md defines them. Call these functions while no VPE runs.
 */
#ifndef PERF_BREAKDOWN_BREAKDOWN_H
#define PERF_BREAKDOWN_BREAKDOWN_H

#include "perf/probes/probes.h"
#include "smp/machine.h"

struct breakdown;

/* Before the run. NULL when the host has no room. */
struct breakdown *breakdown_attach(struct machine *machine, const struct probes *probes);
void breakdown_destroy(struct breakdown *breakdown);

/* A new object, as in docs/results.md; NULL when the host has no room. */
json_t *breakdown_json(const struct breakdown *breakdown);

#endif
