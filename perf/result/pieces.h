/*
 * The pieces that a result is built from. Each function returns a new value, or NULL if the host has no room. json_pack
 * and the with_ functions pass a NULL on, so a result is whole or missing. Any thread may call these.
 */
#ifndef PERF_RESULT_PIECES_H
#define PERF_RESULT_PIECES_H

#include "smp/load/symbols.h"

#include <jansson.h>

/* A user's text, which need not be UTF-8. */
json_t *text_json(const char *text);

json_t *count_json(uint64_t count);
json_t *address_json(uint32_t address);

/* NAME+0xOFFSET, or null. */
json_t *symbol_json(const struct symbols *symbols, uint32_t address);

/* These take over both values, and return the first. */
json_t *with_member(json_t *object, const char *name, json_t *value);
json_t *with_members(json_t *object, json_t *members);
json_t *with_element(json_t *array, json_t *value);

#endif
