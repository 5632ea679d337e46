/* Writing CSV, as RFC 4180 has it. Any thread may call it. */
#ifndef PERF_REPORT_CSV_H
#define PERF_REPORT_CSV_H

#include "perf/report/report.h"

/* A field, with no comma. A spreadsheet takes it for text or a number, and never for a formula. */
void csv_text(FILE *stream, const char *text);

/* The headings of a latency row's members, and their values: each after a comma, and then the line's end. */
void csv_row_headings(FILE *stream);
void csv_row(FILE *stream, const json_t *row);

void csv_report(const struct report *report);

#endif
