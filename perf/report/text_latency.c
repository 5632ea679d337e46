/* The report's table of latencies. */
#include "base/bits.h"
#include "perf/report/report.h"

#include <inttypes.h>
#include <string.h>

static const struct column {
    const char *heading, *member;
    bool is_mean;
} columns[] = {
    {"count", "count", false}, {"min", "min", false},    {"mean", "mean", true}, {"p50", "p50", false},
    {"p99", "p99", false},     {"p99.9", "p999", false}, {"max", "max", false},  {"instructions", "instructions", true},
};

static const char title[] = "Latency, cycles";

struct widths {
    int name, columns[COUNT_OF(columns)];
};

static struct cell cell_at(const json_t *row, const struct column *column)
{
    if (!json_is_number(json_object_get(row, column->member)))
        return cell_text("?");
    return column->is_mean ? cell_mean(member_number(row, column->member)) : member_figure(row, column->member);
}

static void widen(int *width, const char *text)
{
    *width = (int)max_u64((uint64_t)*width, strlen(text));
}

static struct widths measure(json_t *latency)
{
    struct widths widths = {0};
    const char *name = NULL;
    json_t *row = NULL;

    widen(&widths.name, title);
    json_object_foreach (latency, name, row) {
        widen(&widths.name, cell_text(name).text);
        for (size_t i = 0; i < COUNT_OF(columns); i++) {
            widen(&widths.columns[i], columns[i].heading);
            widen(&widths.columns[i], cell_at(row, &columns[i]).text);
        }
    }
    return widths;
}

/* Whether a row's samples may begin on another VPE, and so may include a late arrival. */
static bool crosses_vpes(const char *name)
{
    return strcmp(name, "ipi") == 0 ||
           (strncmp(name, "irq.", strlen("irq.")) == 0 && strcmp(name, "irq.injected") != 0);
}

static void write_notes(const struct report *report, uint64_t late, uint64_t most_late, uint64_t asleep)
{
    const uint64_t marked = member_count(json_object_get(report->simulated, "region"), "vpes");
    fprintf(report->stream, "%s  Cycles are modelled, not calibrated; `instructions` is the exact mean number run.\n",
            report->faint);
    if (marked)
        fprintf(report->stream, "  On %s, the rows cover only the region that the program marked.\n",
                cell_things(marked, "VPE").text);
    if (asleep)
        fprintf(report->stream, "  The rows leave out %s spent asleep in WAIT.\n", cell_things(asleep, "cycle").text);
    if (late)
        fprintf(report->stream,
                "  late: %s reached a VPE that had run ahead, so a sample may be off by up to %s.\n"
                "  For exact figures, use --quantum %" PRIu64 ".\n",
                cell_things(late, "message").text, cell_things(most_late, "cycle").text,
                member_count(report->config, "interconnect.latency"));
    fputs(report->plain, report->stream);
}

void report_latency(const struct report *report)
{
    json_t *latency = json_object_get(report->simulated, "latency");
    const json_t *interrupts = json_object_get(report->simulated, "interrupts");
    const uint64_t late = member_count(interrupts, "late");
    const uint64_t most_late = member_count(interrupts, "max_late_cycles");
    if (!json_object_size(latency))
        return;

    const struct widths widths = measure(latency);
    fprintf(report->stream, "\n  %s%-*s", report->strong, widths.name, title);
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        fprintf(report->stream, "  %*s", widths.columns[i], columns[i].heading);
    fprintf(report->stream, "%s\n", report->plain);

    uint64_t asleep = 0;
    const char *name = NULL;
    json_t *row = NULL;
    json_object_foreach (latency, name, row) {
        fprintf(report->stream, "  %-*s", widths.name, cell_text(name).text);
        for (size_t i = 0; i < COUNT_OF(columns); i++)
            fprintf(report->stream, "  %*s", widths.columns[i], cell_at(row, &columns[i]).text);
        if (late && crosses_vpes(name))
            fprintf(report->stream, "  %slate <= %s%s", report->bad, cell_count(most_late).text, report->plain);
        fputc('\n', report->stream);
        asleep += member_count(row, "asleep");
    }
    fputc('\n', report->stream);
    write_notes(report, late, most_late, asleep);
}
