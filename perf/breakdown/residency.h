/* Who ran on each VPE over time, and who took interrupts there. Call these functions while no VPE runs. */
#ifndef PERF_BREAKDOWN_RESIDENCY_H
#define PERF_BREAKDOWN_RESIDENCY_H

#include "smp/machine.h"

#include <jansson.h>

struct residency;

/* Before the run. NULL when the host has no room. */
struct residency *residency_attach(struct machine *machine);
void residency_destroy(struct residency *residency);

/* New objects, the `residency` and `interrupt_map` of docs/results.md; NULL when the host has no room. */
json_t *residency_json(const struct residency *residency);
json_t *residency_interrupts_json(const struct residency *residency);

#endif
