/*
 * Reading a result, which may have come from any file: a member that is missing or of another type reads as 0 or as "".
 * Any thread may call these.
 */
#ifndef PERF_RESULT_MEMBER_H
#define PERF_RESULT_MEMBER_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

uint64_t member_count(const json_t *object, const char *name);
double member_number(const json_t *object, const char *name);
bool member_is_count(const json_t *object, const char *name);

/* Whole, and as it is; "" if there is none. */
const char *member_string(const json_t *object, const char *name);

#endif
