/* A result as a page. Like the text report, it is made from the JSON alone. */
#include "base/bits.h"
#include "perf/report/html_chart.h"

#include <math.h>
#include <stdlib.h>

enum { NINES = 4 };

static void write_heading(const struct report *report)
{
    FILE *stream = report->stream;
    const json_t *program = json_object_get(report->result, "program");
    const uint64_t status = member_count(report->simulated, "status");
    char *machine = NULL;
    struct vzsim_error error;
    struct draft draft;
    if (draft_open(&draft, &error)) {
        const struct report words = report_of(report->result, false, draft.stream);
        report_machine(&words);
        machine = draft_close(&draft, &error);
    }

    html_begin(stream, report_program(report));
    fprintf(stream, "<p><b class=%s>%s (status %s)</b> &middot; ", status ? "bad" : "good", report_ending(report),
            cell_count(status).text);
    html_text(stream, machine ? machine : "");
    free(machine);
    for (size_t i = 1; i < json_array_size(program); i++) {
        fputs(i == 1 ? " &middot; " : " ", stream);
        html_element(stream, "code", json_string_value(json_array_get(program, i)));
    }
    fputs("</p>", stream);
}

static void write_tile(FILE *stream, const char *label, const char *figure, const char *note, bool bad)
{
    fprintf(stream, "<div class=card><span>%s</span><b%s>%s</b><span>%s</span></div>", label, bad ? " class=bad" : "",
            figure, note);
}

static void write_tiles(const struct report *report)
{
    FILE *stream = report->stream;
    const json_t *instructions = json_object_get(report->simulated, "instructions");
    const json_t *interrupts = json_object_get(report->simulated, "interrupts");
    const json_t *host = json_object_get(report->result, "host");
    const uint64_t guest = member_count(instructions, "guest");
    const uint64_t all = member_count(instructions, "root") + guest;
    const uint64_t lost = member_count(interrupts, "lost");
    const uint64_t duplicated = member_count(interrupts, "duplicated");
    const uint64_t misrouted = member_count(interrupts, "misrouted");
    const uint64_t faults = lost + duplicated + misrouted;

    fputs("<div class='grid tiles'>", stream);
    write_tile(stream, "Cycles", member_figure(report->simulated, "cycles").text,
               cell_format("%.3f s on the host", member_number(host, "seconds")).text, false);
    write_tile(stream, "Instructions", cell_count(all).text,
               cell_format("%s%% in guests", cell_mean(100 * (double)guest / (double)max_u64(all, 1)).text).text,
               false);
    write_tile(stream, "Interrupts delivered", member_figure(interrupts, "delivered").text,
               cell_format("of %s raised; %s pending<br>%s merged, %s withdrawn",
                           member_figure(interrupts, "raised").text, member_figure(interrupts, "pending").text,
                           member_figure(interrupts, "merged").text, member_figure(interrupts, "withdrawn").text)
                   .text,
               false);
    write_tile(stream, "Interrupt faults", cell_count(faults).text,
               cell_format("%s lost, %s duplicated, %s misrouted", cell_count(lost).text, cell_count(duplicated).text,
                           cell_count(misrouted).text)
                   .text,
               faults > 0);
    fputs("</div>", stream);
}

static void write_findings(const struct report *report)
{
    static const struct html_column columns[] = {
        {"kind", "kind", HTML_NAME},    {"what happened", "message", HTML_NAME},
        {"VPE", "vpe", HTML_COUNT},     {"cycle", "cycle", HTML_COUNT},
        {"PC", "pc", HTML_NAME},        {"in", "symbol", HTML_NAME},
        {"times", "count", HTML_COUNT}, {NULL, NULL, HTML_NAME},
    };
    const json_t *findings = json_object_get(report->simulated, "findings");
    if (json_array_size(findings)) {
        html_section(report->stream, "Findings", "What --check found, each at its first occurrence.");
        fputs("<div class='card alarm'>", report->stream);
        html_table(report->stream, columns, findings);
        fputs("</div>", report->stream);
    } else if (json_is_true(json_object_get(report->config, "check.enabled"))) {
        html_section(report->stream, "Findings", "--check made no findings.");
    }
}

/* Each further nine of the percentile takes the same width. */
static double place_of(double share)
{
    return fmin(-log10(fmax(1 - share, 1e-9)) / NINES, 1);
}

static void draw_percentiles(FILE *stream, const char *name, const json_t *row)
{
    static const char *const ticks[NINES + 1] = {"0", "90", "99", "99.9", "99.99%"};
    const json_t *buckets = json_object_get(row, "histogram");
    const double count = fmax(member_number(row, "count"), 1);
    const double least = member_number(row, "min");
    const double most = member_number(row, "max");
    const struct chart chart = chart_begin(stream, name, most);
    double seen = 0;

    for (int i = 0; i <= NINES; i++)
        chart_tick(&chart, (double)i / NINES, ticks[i]);
    chart_line_begin(&chart, "c0");
    for (size_t i = 0; i < json_array_size(buckets); i++) {
        const json_t *pair = json_array_get(buckets, i);
        const bool last = i + 1 == json_array_size(buckets);
        const double value = last ? most : fmax(json_number_value(json_array_get(pair, 0)), least);
        chart_line_to(&chart, place_of(seen / count), value);
        seen += fmin(fmax(json_number_value(json_array_get(pair, 1)), 0), count);
        chart_line_to(&chart, place_of(seen / count), value);
    }
    chart_line_end(&chart);
    chart_dot(&chart, "c1", place_of(0.5), member_number(row, "p50"));
    chart_dot(&chart, "c1", place_of(0.99), member_number(row, "p99"));
    chart_end(&chart);
}

static void write_latency_notes(const struct report *report)
{
    const json_t *interrupts = json_object_get(report->simulated, "interrupts");
    if (json_object_get(report->simulated, "region"))
        fputs("<p>Only the region that the program marked is measured.</p>", report->stream);
    if (member_count(interrupts, "late"))
        fprintf(report->stream,
                "<p class=bad>%s reached a VPE that had run ahead, so a sample that crosses VPEs may be off by up to "
                "%s.</p>",
                cell_things(member_count(interrupts, "late"), "message").text,
                cell_things(member_count(interrupts, "max_late_cycles"), "cycle").text);
}

static void write_latency(const struct report *report)
{
    static const struct html_column columns[] = {
        {"row", NULL, HTML_NAME},      {"count", "count", HTML_COUNT}, {"min", "min", HTML_COUNT},
        {"mean", "mean", HTML_NUMBER}, {"p50", "p50", HTML_COUNT},     {"p99", "p99", HTML_COUNT},
        {"p99.9", "p999", HTML_COUNT}, {"max", "max", HTML_COUNT},     {"instructions", "instructions", HTML_NUMBER},
        {NULL, NULL, HTML_NAME},
    };
    FILE *stream = report->stream;
    json_t *latency = json_object_get(report->simulated, "latency");
    const char *name = NULL;
    json_t *row = NULL;
    if (!json_object_size(latency))
        return;

    html_section(
        stream, "Latency",
        "In cycles, without those asleep in WAIT. A curve runs over the percentiles; its dots are p50 and p99.");
    write_latency_notes(report);
    fputs("<div class=grid>", stream);
    json_object_foreach (latency, name, row)
        draw_percentiles(stream, name, row);
    fputs("</div><div class=card>", stream);
    html_table_begin(stream, columns);
    json_object_foreach (latency, name, row)
        html_table_row(stream, columns, name, row);
    fputs("</table></div>", stream);
}

static void write_caches(const struct report *report)
{
    static const struct html_column counts[] = {
        {"L1 fetch misses", "fetch_misses", HTML_COUNT},
        {"load", "load_misses", HTML_COUNT},
        {"store", "store_misses", HTML_COUNT},
        {"L2 misses", "l2_misses", HTML_COUNT},
        {"upgrades", "upgrades", HTML_COUNT},
        {"transfers", "transfers", HTML_COUNT},
        {"invalidations", "invalidations", HTML_COUNT},
        {"writebacks", "writebacks", HTML_COUNT},
        {"cycles stalled", "stall_cycles", HTML_COUNT},
        {NULL, NULL, HTML_NAME},
    };
    static const struct html_column lines[] = {
        {"contended line", "address", HTML_NAME},
        {"symbol", "symbol", HTML_NAME},
        {"changed hands", "count", HTML_COUNT},
        {NULL, NULL, HTML_NAME},
    };
    FILE *stream = report->stream;
    const json_t *caches = json_object_get(report->simulated, "caches");
    const json_t *contended = json_object_get(caches, "contended");
    if (!json_is_object(caches))
        return;

    html_section(stream, "Caches", "What the coherent timing model counted, over all cores.");
    fputs("<div class=card>", stream);
    html_table_begin(stream, counts);
    html_table_row(stream, counts, NULL, caches);
    fputs("</table></div>", stream);
    if (json_array_size(contended)) {
        fputs("<div class=card>", stream);
        html_table(stream, lines, contended);
        fputs("</div>", stream);
    }
}

static void write_particulars(const struct report *report)
{
    static const struct html_column vpes[] = {
        {"VPE", "vpe", HTML_COUNT},
        {"core", "core", HTML_COUNT},
        {"cycles", "cycles", HTML_COUNT},
        {"asleep", "asleep_cycles", HTML_COUNT},
        {"exits", "exits", HTML_COUNT},
        {"switches", "switches", HTML_COUNT},
        {"interrupts", "interrupts", HTML_COUNT},
        {"at the end", "state", HTML_NAME},
        {"PC", "pc", HTML_NAME},
        {"in", "symbol", HTML_NAME},
        {NULL, NULL, HTML_NAME},
    };
    static const struct html_column settings[] = {
        {"setting", NULL, HTML_NAME}, {"value", "value", HTML_NAME}, {NULL, NULL, HTML_NAME}};
    FILE *stream = report->stream;
    const char *key = NULL;
    json_t *value = NULL;

    html_section(stream, "The machine", "Each VPE's totals, and the settings that were in force.");
    fputs("<div class=card>", stream);
    html_folded_table(stream, "VPEs", vpes, json_object_get(report->simulated, "vpes"));
    fputs("<details><summary>Settings</summary><div>", stream);
    html_table_begin(stream, settings);
    json_object_foreach (report->config, key, value) {
        json_t *row = json_is_null(value) ? json_pack("{ss}", "value", "(differs between the runs)")
                                          : json_pack("{sO}", "value", value);
        draft_need(stream, row);
        html_table_row(stream, settings, key, row);
        json_decref(row);
    }
    fputs("</table></div></details></div>", stream);
}

void html_report(const struct report *report)
{
    write_heading(report);
    write_tiles(report);
    write_findings(report);
    write_latency(report);
    html_interrupt_map(report);
    html_timeline(report);
    html_breakdown(report);
    write_caches(report);
    write_particulars(report);
    html_end(report->stream);
}
