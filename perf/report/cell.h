/* Numbers and names as a report shows them. Any thread may call these. */
#ifndef PERF_REPORT_CELL_H
#define PERF_REPORT_CELL_H

#include "perf/result/member.h"

/* Returned by value, to be used within the statement that asked for it. */
struct cell {
    char text[96];
};

/* With '?' for what a terminal would obey rather than show. */
struct cell cell_text(const char *text);

__attribute__((format(printf, 1, 2))) struct cell cell_format(const char *format, ...);

/* A string as it is, and any other value as JSON. */
struct cell cell_value(const json_t *value);

/* 950, 12.5k or 3M. */
struct cell cell_short(uint64_t count);

/* 1,234,567; 1,234.5; and "1 core" or "2 cores". */
struct cell cell_count(uint64_t count);
struct cell cell_mean(double mean);
struct cell cell_things(uint64_t count, const char *thing);

/* cell_text and cell_count of a member. */
struct cell member_text(const json_t *object, const char *name);
struct cell member_figure(const json_t *object, const char *name);

#endif
