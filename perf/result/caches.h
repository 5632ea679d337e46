/* The coherent timing model's part of a result. */
#ifndef PERF_RESULT_CACHES_H
#define PERF_RESULT_CACHES_H

#include "smp/machine.h"

#include <jansson.h>

/* For a machine that has the model, while no VPE runs. NULL if the host has no room. */
json_t *caches_json(const struct machine *machine);

#endif
