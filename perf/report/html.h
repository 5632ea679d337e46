/*
 * The pieces of a self-contained page: HTML and SVG, with no script. Every name that a user chose must go through
 * html_text. Any thread may call these.
 */
#ifndef PERF_REPORT_HTML_H
#define PERF_REPORT_HTML_H

#include "perf/report/report.h"

/* The classes c0 and up set the variable --c to a colour each. */
enum { HTML_COLOURS = 12 };

/* As text, in an element or in a quoted attribute. NULL is empty. */
void html_text(FILE *stream, const char *text);

/* <TAG>text</TAG> */
void html_element(FILE *stream, const char *tag, const char *text);

void html_begin(FILE *stream, const char *title);
void html_end(FILE *stream);

/* A heading, and a line that says how to read what follows. */
void html_section(FILE *stream, const char *heading, const char *note);

/* An entry of a legend, with the colour of a class. */
void html_key(FILE *stream, const char *colour, const char *label);
struct cell html_colour(size_t index);

/* Labels of things `pitch` apart, each of which needs `room`, are given to every so many. */
size_t html_stride(size_t pitch, size_t room);

/* The first round number from `least` up, for an axis. */
double html_round_step(double least);

/* A table's rows are JSON objects. A list of columns ends with one that has no heading. */
struct html_column {
    const char *heading;
    const char *member; /* NULL for the row's name */
    enum { HTML_NAME, HTML_COUNT, HTML_NUMBER, HTML_MEAN /* the member, divided by "count" */ } form;
};

/* The caller ends the table. */
void html_table_begin(FILE *stream, const struct html_column *columns);
void html_table_row(FILE *stream, const struct html_column *columns, const char *name, const json_t *row);

/* A whole table of an array; and one that opens on a click. */
void html_table(FILE *stream, const struct html_column *columns, const json_t *rows);
void html_folded_table(FILE *stream, const char *summary, const struct html_column *columns, const json_t *rows);

/* A result's page, and the parts of it that have files of their own. */
void html_report(const struct report *report);
void html_breakdown(const struct report *report);
void html_interrupt_map(const struct report *report);
void html_timeline(const struct report *report);

#endif
