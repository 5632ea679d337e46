/* The coherent timing model's part of a result, and of a report. */
#ifndef PERF_CACHES_H
#define PERF_CACHES_H

#include "perf/report_text.h"
#include "smp/machine.h"

/* For a machine that has the model, while no VPE runs. NULL if the host has no room. */
json_t *caches_json(const struct machine *machine);

void report_caches(const struct report *report);

#endif
