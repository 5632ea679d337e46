/* The JSON result, which docs/results.md describes. */
#ifndef PERF_RESULT_RESULT_H
#define PERF_RESULT_RESULT_H

#include "base/error.h"

#include <jansson.h>

enum {
    RESULT_SCHEMA = 1,
    RESULT_SLOWEST = 10, /* the most cases in a breakdown's `slowest` */
    RESULT_SLOTS = 512,  /* the most in a timeline of `residency` */
};

/* A new object; NULL when the host has no room. Call it while no VPE runs. */
json_t *result_build(const struct vzsim *machine);

/* A new object, or NULL unless the text is a result of this schema. Its members may still be anything. */
json_t *result_parse(const char *text, struct vzsim_error *error);

/* Whether this is an `interrupt_map`: named columns, and a count for each in every row, within a machine's bounds. */
bool result_map_is_whole(const json_t *map);

/* As text; give it to free(). */
char *result_dump(json_t *result, struct vzsim_error *error);

#endif
