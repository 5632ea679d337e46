/*
 * The pieces from which reports are written. A result may have come from any file, so these take whatever they find:
 * what is missing or of another type reads as 0 or as "".
 */
#ifndef PERF_REPORT_TEXT_H
#define PERF_REPORT_TEXT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct report {
    FILE *stream;
    json_t *result, *config, *simulated;
    const char *strong, *faint, *good, *bad, *plain; /* a terminal's escapes, or "" */
};

/* Returned by value, to be used within the statement that asked for it. */
struct cell {
    char text[96];
};

uint64_t member_count(const json_t *object, const char *name);
double member_number(const json_t *object, const char *name);

/* With '?' for what a terminal would obey rather than show. */
struct cell cell_text(const char *text);
struct cell member_text(const json_t *object, const char *name);

/* 1,234,567; 1,234.5; and "1 core" or "2 cores". */
struct cell cell_count(uint64_t count);
struct cell cell_mean(double mean);
struct cell cell_things(uint64_t count, const char *thing);

/* The parts of a report that have files of their own. Each writes nothing if it has nothing to say. */
void report_findings(const struct report *report);
void report_latency(const struct report *report);
void report_breakdown(const struct report *report);
void report_sleepers(const struct report *report);

#endif
