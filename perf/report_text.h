/* What the forms of a report share, and the parts of the one in plain text. Any thread may call these. */
#ifndef PERF_REPORT_TEXT_H
#define PERF_REPORT_TEXT_H

#include "base/error.h"
#include "perf/cell.h"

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
    size_t size, room;
};

bool draft_open(struct draft *draft, struct vzsim_error *error);

/* Unless the host had room for something that a draft's text needs, the draft fails when it is closed. */
void draft_need(FILE *stream, bool made);

/* The text, for free(); or NULL. */
char *draft_close(struct draft *draft, struct vzsim_error *error);

void text_report(const struct report *report);

/* In words, with no line end. */
const char *report_ending(const struct report *report);
void report_machine(const struct report *report);

/* The parts of a report that have files of their own. Each writes nothing if it has nothing to say. */
void report_findings(const struct report *report);
void report_latency(const struct report *report);
void report_breakdown(const struct report *report);
void report_caches(const struct report *report);
void report_sleepers(const struct report *report);

#endif
