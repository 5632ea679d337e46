/* vzsim.h: the latencies of a sweep, as a table and as plots. */
#include "base/bits.h"
#include "perf/report/csv.h"
#include "perf/report/html_chart.h"
#include "perf/result/merge.h"
#include "perf/result/pieces.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BAR_WIDTH = 32, MOST_TICKS = 6 };

struct vzsim_sweep {
    json_t *title, *axis;
    json_t *places; /* { VALUE: its place along the axis } */
    json_t *rows;   /* { ROW: { SERIES: { VALUE: latency row } } } */
    json_t *series; /* { SERIES: its number } */
};

struct vzsim_sweep *vzsim_sweep_create(const char *title, const char *axis, struct vzsim_error *error)
{
    struct vzsim_sweep *sweep = calloc(1, sizeof *sweep);
    if (sweep) {
        *sweep = (struct vzsim_sweep){text_json(title), text_json(axis), json_object(), json_object(), json_object()};
        if (sweep->title && sweep->axis && sweep->places && sweep->rows && sweep->series)
            return sweep;
    }
    vzsim_sweep_destroy(sweep);
    (void)OUT_OF_MEMORY(error);
    return NULL;
}

void vzsim_sweep_destroy(struct vzsim_sweep *sweep)
{
    if (!sweep)
        return;
    json_decref(sweep->title);
    json_decref(sweep->axis);
    json_decref(sweep->places);
    json_decref(sweep->rows);
    json_decref(sweep->series);
    free(sweep);
}

static void number_once(json_t *numbers, const char *name)
{
    if (!json_object_get(numbers, name))
        json_object_set_new(numbers, name, json_integer((json_int_t)json_object_size(numbers)));
}

/* It is made if it is missing; NULL if the host has no room. */
static json_t *object_in(json_t *object, const char *name)
{
    if (!json_object_get(object, name))
        json_object_set_new(object, name, json_object());
    return json_object_get(object, name);
}

static bool add_rows(struct vzsim_sweep *sweep, const char *value, const char *series, json_t *latency,
                     struct vzsim_error *error)
{
    const char *name = NULL;
    json_t *row = NULL;
    number_once(sweep->places, value);
    number_once(sweep->series, series);
    json_object_foreach (latency, name, row) {
        json_t *line = object_in(object_in(sweep->rows, name), series);
        json_t *ours = json_object_get(line, value);
        if (!(ours ? merge_row(ours, row, error) : merge_put(line, value, json_incref(row), error)))
            return FAIL_IN(error, "%s", name);
    }
    return true;
}

bool vzsim_sweep_add(struct vzsim_sweep *sweep, const char *value, const char *series, const char *result,
                     struct vzsim_error *error)
{
    json_t *names = json_pack("[oo]", text_json(value), text_json(series));
    json_t *parsed = names || OUT_OF_MEMORY(error) ? result_parse(result, error) : NULL;
    const bool added = parsed && add_rows(sweep, json_string_value(json_array_get(names, 0)),
                                          json_string_value(json_array_get(names, 1)),
                                          json_object_get(json_object_get(parsed, "simulated"), "latency"), error);
    json_decref(names);
    json_decref(parsed);
    return added;
}

static double highest(json_t *all_series, const char *metric)
{
    double most = 0;
    const char *name = NULL;
    const char *value = NULL;
    json_t *series = NULL;
    json_t *row = NULL;
    json_object_foreach (all_series, name, series)
        json_object_foreach (series, value, row)
            most = fmax(most, member_number(row, metric));
    return most;
}

/* ---- Text and CSV: a line for each row, series and value ---- */

static void write_bars(const struct vzsim_sweep *sweep, FILE *stream, const char *name, json_t *all_series)
{
    const double most = fmax(highest(all_series, "mean"), 1);
    const char *label = NULL;
    const char *value = NULL;
    json_t *series = NULL;
    json_t *row = NULL;
    json_object_foreach (all_series, label, series) {
        fprintf(stream, "\n%s%s%s\n", cell_text(name).text, *label ? " with " : "", cell_text(label).text);
        fprintf(stream, "  %20s %12s %10s %10s %10s\n", cell_value(sweep->axis).text, "count", "max", "p99", "mean");
        json_object_foreach (series, value, row) {
            fprintf(stream, "  %20s %12s %10s %10s %10s  ", cell_text(value).text, member_figure(row, "count").text,
                    member_figure(row, "max").text, member_figure(row, "p99").text,
                    cell_mean(member_number(row, "mean")).text);
            for (long i = lround(BAR_WIDTH * member_number(row, "mean") / most); i > 0; i--)
                fputc('#', stream);
            fputc('\n', stream);
        }
    }
}

static void write_lines(FILE *stream, const char *name, json_t *all_series)
{
    const char *label = NULL;
    const char *value = NULL;
    json_t *series = NULL;
    json_t *row = NULL;
    json_object_foreach (all_series, label, series) {
        json_object_foreach (series, value, row) {
            csv_text(stream, value);
            fputc(',', stream);
            csv_text(stream, label);
            fputc(',', stream);
            csv_text(stream, name);
            csv_row(stream, row);
        }
    }
}

/* ---- HTML: a chart for each row ---- */

static double place_of(const struct vzsim_sweep *sweep, const char *value)
{
    const size_t count = json_object_size(sweep->places);
    return count > 1 ? member_number(sweep->places, value) / (double)(count - 1) : 0.5;
}

static void draw_metric(const struct vzsim_sweep *sweep, const struct chart *chart, json_t *series, const char *metric,
                        const char *classes)
{
    const char *value = NULL;
    json_t *place = NULL;
    chart_line_begin(chart, classes);
    json_object_foreach (sweep->places, value, place)
        if (json_object_get(series, value))
            chart_line_to(chart, place_of(sweep, value), member_number(json_object_get(series, value), metric));
    chart_line_end(chart);
}

static void draw_chart(const struct vzsim_sweep *sweep, FILE *stream, const char *name, json_t *all_series)
{
    const struct chart chart = chart_begin(stream, name, fmax(highest(all_series, "p99"), highest(all_series, "mean")));
    const size_t stride = (json_object_size(sweep->places) + MOST_TICKS - 1) / MOST_TICKS;
    const char *label = NULL;
    const char *value = NULL;
    json_t *series = NULL;
    json_t *each = NULL;

    json_object_foreach (sweep->places, value, each)
        if (member_count(sweep->places, value) % stride == 0)
            chart_tick(&chart, place_of(sweep, value), value);
    json_object_foreach (all_series, label, series) {
        const struct cell colour = html_colour(member_count(sweep->series, label));
        draw_metric(sweep, &chart, series, "p99", cell_format("%s dashed", colour.text).text);
        draw_metric(sweep, &chart, series, "mean", colour.text);
        json_object_foreach (series, value, each)
            chart_dot(&chart, colour.text, place_of(sweep, value), member_number(each, "mean"));
    }
    chart_end(&chart);
}

static void write_page(const struct vzsim_sweep *sweep, FILE *stream)
{
    const char *name = NULL;
    json_t *each = NULL;
    html_begin(stream, json_string_value(sweep->title));
    html_section(stream, cell_format("Latency against %s", cell_value(sweep->axis).text).text,
                 "In cycles, over all seeds. A solid line is the mean, and a dashed one the 99th percentile. "
                 "The values are spaced evenly, in the order given.");
    json_object_foreach (sweep->series, name, each)
        if (*name)
            html_key(stream, html_colour(member_count(sweep->series, name)).text, name);
    fputs("<div class='grid wide'>", stream);
    json_object_foreach (sweep->rows, name, each)
        draw_chart(sweep, stream, name, each);
    fputs("</div>", stream);
    html_end(stream);
}

char *vzsim_sweep_render(const struct vzsim_sweep *sweep, enum vzsim_format format, struct vzsim_error *error)
{
    struct draft draft;
    const char *name = NULL;
    json_t *all_series = NULL;
    if (!draft_open(&draft, error))
        return NULL;

    if (format == VZSIM_HTML) {
        write_page(sweep, draft.stream);
    } else if (format == VZSIM_CSV) {
        csv_text(draft.stream, json_string_value(sweep->axis));
        fputs(",with,row", draft.stream);
        csv_row_headings(draft.stream);
        json_object_foreach (sweep->rows, name, all_series)
            write_lines(draft.stream, name, all_series);
    } else {
        json_object_foreach (sweep->rows, name, all_series)
            write_bars(sweep, draft.stream, name, all_series);
    }
    return draft_close(&draft, error);
}
