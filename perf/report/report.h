/* What the forms of a report share, and the parts of the one in plain text. Any thread may call these. */
#ifndef PERF_REPORT_REPORT_H
#define PERF_REPORT_REPORT_H

#include "base/draft.h"
#include "perf/report/cell.h"

struct report {
    FILE *stream;
    json_t *result, *config, *simulated;
    const char *strong, *faint, *good, *bad, *plain; /* a terminal's escapes, or "" */
};

struct report report_of(json_t *result, bool styled, FILE *stream);
const char *report_program(const struct report *report);

/* In words, with no line end. */
const char *report_ending(const struct report *report);
void report_machine(const struct report *report);

/* Whether the program did not end by itself, so that it matters where each VPE is. */
bool report_was_cut_short(const struct report *report);

/* The report in plain text, and its parts. A part with nothing to say writes nothing. */
void text_report(const struct report *report);
void report_findings(const struct report *report);
void report_latency(const struct report *report);
void report_breakdown(const struct report *report);
void report_caches(const struct report *report);
void report_sleepers(const struct report *report);

#endif
