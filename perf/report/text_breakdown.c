/* The report's account of where the cycles of exits and switches go. The result has the whole of each list. */
#include "base/bits.h"
#include "perf/report/report.h"

enum { FUNCTIONS_SHOWN = 12, FIGURES_SHOWN = 4, CAUSES_SHOWN = 8, SLOWEST_SHOWN = 10, NAME_WIDTH = 34 };

static double ratio(uint64_t part, uint64_t whole)
{
    return whole ? (double)min_u64(part, INT64_MAX / 1024) / (double)whole : 0;
}

static void write_function(const struct report *report, const char *name, uint64_t sum, uint64_t instructions,
                           const json_t *latency)
{
    const uint64_t count = member_count(latency, "count");
    fprintf(report->stream, "    %-*s %11s %10s%% %13s\n", NAME_WIDTH, name, cell_mean(ratio(sum, count)).text,
            cell_mean(100 * ratio(sum, member_count(latency, "sum"))).text, cell_mean(ratio(instructions, count)).text);
}

static void write_functions(const struct report *report, const json_t *functions, const json_t *latency)
{
    const size_t count = json_array_size(functions);
    const size_t shown = count > FUNCTIONS_SHOWN + 1 ? FUNCTIONS_SHOWN : count;
    uint64_t sum = 0;
    uint64_t instructions = 0;
    fprintf(report->stream, "    %s%-*s %11s %11s %13s%s\n", report->faint, NAME_WIDTH, "Root function", "cycles",
            "share", "instructions", report->plain);
    for (size_t i = 0; i < count; i++) {
        const json_t *each = json_array_get(functions, i);
        if (i < shown) {
            write_function(report, member_text(each, "name").text, member_count(each, "sum"),
                           member_count(each, "instructions_sum"), latency);
        } else {
            sum += member_count(each, "sum");
            instructions += member_count(each, "instructions_sum");
        }
    }
    if (shown < count)
        write_function(report, "(the rest)", sum, instructions, latency);
}

static double mean_of(const json_t *figures)
{
    return ratio(member_count(figures, "sum"), member_count(figures, "count"));
}

static void write_figures(const struct report *report, const char *prefix, struct cell name, const json_t *figures)
{
    fprintf(report->stream, "    %-6s%-*s", prefix, NAME_WIDTH - 6, name.text);
    fprintf(report->stream, " %11s %11s %13s\n", cell_mean(mean_of(figures)).text, member_figure(figures, "max").text,
            member_figure(figures, "count").text);
}

static void write_more(const struct report *report, size_t count, size_t shown)
{
    if (count > shown)
        fprintf(report->stream, "    %s      and %s more%s\n", report->faint, cell_count(count - shown).text,
                report->plain);
}

static void write_causes(const struct report *report, const json_t *causes)
{
    for (size_t i = 0; i < min_u64(json_array_size(causes), CAUSES_SHOWN); i++)
        write_figures(report, i ? "" : "cause", member_text(json_array_get(causes, i), "name"),
                      json_array_get(causes, i));
    write_more(report, json_array_size(causes), CAUSES_SHOWN);
}

/* Those with the highest means. */
static void write_numbered(const struct report *report, const char *prefix, const char *key, const json_t *list)
{
    json_t *rest = json_copy((json_t *)list);
    draft_need(report->stream, json_array_size(rest) == json_array_size(list));
    for (size_t shown = 0; shown < FIGURES_SHOWN && json_array_size(rest); shown++) {
        size_t worst = 0;
        for (size_t i = 1; i < json_array_size(rest); i++)
            if (mean_of(json_array_get(rest, i)) > mean_of(json_array_get(rest, worst)))
                worst = i;
        const json_t *figures = json_array_get(rest, worst);
        write_figures(report, shown ? "" : prefix, member_figure(figures, key), figures);
        json_array_remove(rest, worst);
    }
    json_decref(rest);
    write_more(report, json_array_size(list), FIGURES_SHOWN);
}

static void write_slowest(const struct report *report, const json_t *slowest)
{
    fprintf(report->stream, "    %s%10s %14s %5s %5s  %-10s  %-18s %s%s\n", report->faint, "Slowest", "at cycle", "VPE",
            "guest", "guest PC", "cause", "longest in", report->plain);
    for (size_t i = 0; i < min_u64(json_array_size(slowest), SLOWEST_SHOWN); i++) {
        const json_t *each = json_array_get(slowest, i);
        fprintf(report->stream, "    %10s %14s %5s %5s  %-10s  %-18s %s\n", member_figure(each, "cycles").text,
                member_figure(each, "cycle").text, member_figure(each, "vpe").text, member_figure(each, "guest").text,
                member_text(each, "pc").text, member_text(each, "cause").text, member_text(each, "function").text);
    }
}

void report_breakdown(const struct report *report)
{
    const char *name = NULL;
    json_t *row = NULL;
    json_object_foreach (json_object_get(report->simulated, "breakdown"), name, row) {
        const json_t *latency = json_object_get(json_object_get(report->simulated, "latency"), name);
        fprintf(report->stream, "\n  %sBreakdown of %s%s: %s cycles on average\n", report->strong, cell_text(name).text,
                report->plain, cell_mean(mean_of(latency)).text);
        write_functions(report, json_object_get(row, "functions"), latency);
        fprintf(report->stream, "    %s%-*s %11s %11s %13s%s\n", report->faint, NAME_WIDTH, "By", "mean", "max",
                "count", report->plain);
        write_causes(report, json_object_get(row, "causes"));
        write_numbered(report, "guest", "guest", json_object_get(row, "guests"));
        write_numbered(report, "VPE", "vpe", json_object_get(row, "vpes"));
        write_slowest(report, json_object_get(row, "slowest"));
    }
}
