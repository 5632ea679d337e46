/* Adding results up. `into` is of no use after a failure. Any thread may call these. */
#ifndef PERF_RESULT_MERGE_H
#define PERF_RESULT_MERGE_H

#include "perf/result/result.h"

#define TOO_LARGE "adds up to more than a result can hold; merge fewer"

/* Sets a member, and takes over `value`, which is NULL if the host had no room for it. */
bool merge_put(json_t *object, const char *name, json_t *value, struct vzsim_error *error);

/* Adds a whole number to `into`'s member of this name; of a minimum or a maximum, it keeps the one. */
bool merge_count(json_t *into, const char *name, const json_t *from, struct vzsim_error *error);

typedef int order_fn(const json_t *one, const json_t *other);
bool merge_order(json_t *array, order_fn *order, struct vzsim_error *error);

/* Adds one row of `latency` to another. */
bool merge_row(json_t *into, const json_t *from, struct vzsim_error *error);

/* These add up the members of `simulated` that they are named for. */
bool merge_breakdown(json_t *into, json_t *from, struct vzsim_error *error);
bool merge_interrupt_map(json_t *into, json_t *from, struct vzsim_error *error);

#endif
