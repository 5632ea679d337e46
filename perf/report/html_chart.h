/* A chart of lines in a page. Any thread may call these. */
#ifndef PERF_REPORT_HTML_CHART_H
#define PERF_REPORT_HTML_CHART_H

#include "perf/report/html.h"

/* Places along it are 0 to 1, and values 0 to `top`. */
struct chart {
    FILE *stream;
    double top;
};

/* Draws the title and the scale, which reaches at least to `highest`. */
struct chart chart_begin(FILE *stream, const char *title, double highest);
void chart_tick(const struct chart *chart, double place, const char *label);
void chart_line_begin(const struct chart *chart, const char *classes);
void chart_line_to(const struct chart *chart, double place, double value);
void chart_line_end(const struct chart *chart);
void chart_dot(const struct chart *chart, const char *classes, double place, double value);
void chart_end(const struct chart *chart);

#endif
