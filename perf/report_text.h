/*
 * The pieces from which reports are written. A result may have come from any file, so these take whatever they find:
 * what is missing or of another type reads as 0 or as "".
 */
#ifndef PERF_REPORT_TEXT_H
#define PERF_REPORT_TEXT_H

#include "base/error.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct report {
    FILE *stream;
    json_t *result, *config, *simulated;
    const char *strong, *faint, *good, *bad, *plain; /* a terminal's escapes, or "" */
};

struct report report_of(json_t *result, bool styled, FILE *stream);
const char *report_program(const struct report *report);

/* Text that is being written to memory. It must not move while it is open. */
struct draft {
    FILE *stream;
    char *text;
    size_t size;
};

bool draft_open(struct draft *draft, struct vzsim_error *error);

/* The text, for free(); or NULL. */
char *draft_close(struct draft *draft, struct vzsim_error *error);

/* Returned by value, to be used within the statement that asked for it. */
struct cell {
    char text[96];
};

uint64_t member_count(const json_t *object, const char *name);
double member_number(const json_t *object, const char *name);
bool member_is_count(const json_t *object, const char *name);

/* Whole, and as it is; "" if there is none. */
const char *member_string(const json_t *object, const char *name);

/* With '?' for what a terminal would obey rather than show. */
struct cell cell_text(const char *text);
struct cell member_text(const json_t *object, const char *name);

__attribute__((format(printf, 1, 2))) struct cell cell_format(const char *format, ...);

/* A string as it is, and any other value as JSON. */
struct cell cell_value(const json_t *value);

/* 950, 12.5k or 3M. */
struct cell cell_short(uint64_t count);

/* 1,234,567; 1,234.5; and "1 core" or "2 cores". */
struct cell cell_count(uint64_t count);
struct cell cell_mean(double mean);
struct cell cell_things(uint64_t count, const char *thing);

/* In words, with no line end. */
const char *report_ending(const struct report *report);
void report_machine(const struct report *report);

/* The parts of a report that have files of their own. Each writes nothing if it has nothing to say. */
void report_findings(const struct report *report);
void report_latency(const struct report *report);
void report_breakdown(const struct report *report);
void report_sleepers(const struct report *report);

#endif
