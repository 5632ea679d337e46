/* The part of a page that shows where the cycles of each exit and switch went. */
#include "perf/report/html.h"

#include <math.h>

/* Beyond these, a list is folded away. */
enum { FUNCTIONS_SHOWN = 8, CAUSES_SHOWN = 8 };

/* clang-format off */
#define FIGURES                                                                                                        \
    {"count", "count", HTML_COUNT}, {"min", "min", HTML_COUNT}, {"mean", "sum", HTML_MEAN}, {"max", "max", HTML_COUNT},\
    {"instructions", "instructions_sum", HTML_MEAN}, {NULL, NULL, HTML_NAME}

static const struct html_column causes[] = {{"cause", "name", HTML_NAME}, FIGURES};
static const struct html_column guests[] = {{"GuestID", "guest", HTML_NAME}, FIGURES};
static const struct html_column vpes[] = {{"VPE", "vpe", HTML_NAME}, FIGURES};
/* clang-format on */

static const struct html_column slowest[] = {
    {"cycles", "cycles", HTML_COUNT},     {"instructions", "instructions", HTML_COUNT},
    {"at cycle", "cycle", HTML_COUNT},    {"VPE", "vpe", HTML_COUNT},
    {"guest", "guest", HTML_COUNT},       {"next", "next_guest", HTML_COUNT},
    {"guest PC", "pc", HTML_NAME},        {"cause", "cause", HTML_NAME},
    {"mostly in", "function", HTML_NAME}, {NULL, NULL, HTML_NAME},
};

static struct cell colour_of(size_t rank)
{
    return rank < FUNCTIONS_SHOWN ? html_colour(rank) : cell_text("rest");
}

static double percent_of(const json_t *function, const json_t *row)
{
    return fmin(100 * member_number(function, "sum") / fmax(member_number(row, "sum"), 1), 100);
}

static void draw_bar(FILE *stream, const json_t *functions, const json_t *row)
{
    fputs("<div class=bar>", stream);
    for (size_t i = 0; i < json_array_size(functions); i++) {
        const json_t *function = json_array_get(functions, i);
        /* Whole numbers, since a locale may change printf's decimal point. */
        fprintf(stream, "<span class=%s style=flex:%ld title='", colour_of(i).text,
                lround(100 * percent_of(function, row)));
        html_text(stream, member_string(function, "name"));
        fputs("'></span>", stream);
    }
    fputs("</div>", stream);
}

static void write_function(FILE *stream, size_t rank, const json_t *function, const json_t *row)
{
    const double count = fmax(member_number(row, "count"), 1);
    fprintf(stream, "<tr><td class=name><i class=%s></i>", colour_of(rank).text);
    html_text(stream, member_string(function, "name"));
    fprintf(stream, "<td>%s<td>%s%%<td>%s", cell_mean(member_number(function, "sum") / count).text,
            cell_mean(percent_of(function, row)).text,
            cell_mean(member_number(function, "instructions_sum") / count).text);
}

/* Those past `shown` share a last line, so that the table adds up. */
static void write_functions(FILE *stream, const json_t *functions, size_t shown, const json_t *row)
{
    double cycles = 0;
    double instructions = 0;
    fputs("<table><tr><th class=name>root function<th>cycles<th>share<th>instructions", stream);
    for (size_t i = 0; i < json_array_size(functions); i++) {
        const json_t *function = json_array_get(functions, i);
        if (i < shown) {
            write_function(stream, i, function, row);
        } else {
            cycles += member_number(function, "sum");
            instructions += member_number(function, "instructions_sum");
        }
    }
    if (json_array_size(functions) > shown) {
        json_t *rest = json_pack("{ss sf sf}", "name", cell_things(json_array_size(functions) - shown, "other").text,
                                 "sum", cycles, "instructions_sum", instructions);
        draft_need(stream, rest);
        write_function(stream, shown, rest, row);
        json_decref(rest);
    }
    fputs("</table>", stream);
}

static void write_card(FILE *stream, const char *name, const json_t *breakdown, const json_t *row)
{
    const json_t *functions = json_object_get(breakdown, "functions");
    const json_t *all_causes = json_object_get(breakdown, "causes");

    fputs("\n<div class=card><h3>", stream);
    html_text(stream, name);
    fprintf(stream, " <span>%s cycles, the mean of %s</span></h3>", cell_mean(member_number(row, "mean")).text,
            member_figure(row, "count").text);
    draw_bar(stream, functions, row);
    fputs("<div class=halves>", stream);
    write_functions(stream, functions, FUNCTIONS_SHOWN, row);
    html_table_begin(stream, causes);
    for (size_t i = 0; i < json_array_size(all_causes) && i < CAUSES_SHOWN; i++)
        html_table_row(stream, causes, NULL, json_array_get(all_causes, i));
    fputs("</table></div><div class=folds>", stream);

    if (json_array_size(functions) > FUNCTIONS_SHOWN) {
        fprintf(stream, "<details><summary>All functions (%zu)</summary><div>", json_array_size(functions));
        write_functions(stream, functions, SIZE_MAX, row);
        fputs("</div></details>", stream);
    }
    if (json_array_size(all_causes) > CAUSES_SHOWN)
        html_folded_table(stream, "All causes", causes, all_causes);
    html_folded_table(stream, "By GuestID", guests, json_object_get(breakdown, "guests"));
    html_folded_table(stream, "By VPE", vpes, json_object_get(breakdown, "vpes"));
    html_folded_table(stream, "The slowest", slowest, json_object_get(breakdown, "slowest"));
    fputs("</div></div>", stream);
}

void html_breakdown(const struct report *report)
{
    json_t *breakdown = json_object_get(report->simulated, "breakdown");
    const json_t *latency = json_object_get(report->simulated, "latency");
    const char *name = NULL;
    json_t *each = NULL;

    if (!breakdown)
        html_section(
            report->stream, "Breakdown",
            "This result has none. Run with --breakdown or --html for it, the interrupt map and the timeline.");
    else if (json_object_size(breakdown))
        html_section(report->stream, "Breakdown",
                     "Where root spent each kind of exit, and what caused it. The functions add up to the mean.");
    json_object_foreach (breakdown, name, each)
        write_card(report->stream, name, each, json_object_get(latency, name));
}
