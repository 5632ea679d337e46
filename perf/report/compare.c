/* vzsim.h: two results side by side, and whether the second is worse. */
#include "base/bits.h"
#include "perf/report/report.h"
#include "perf/result/result.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const metrics[] = {"min", "mean", "p50", "p99", "p999", "max", "instructions"};
static const char *const faults[] = {"lost", "duplicated", "misrouted"};

/* A mean is written with twelve digits, so a change of just the threshold may come out a hair above it. */
static const double rounding = 1e-10;

struct comparison {
    struct report before, after; /* they share a stream */
    const struct vzsim_gate *gate;
    uint32_t metrics; /* a bit for each of the table above */
    uint32_t judged, worse;
};

static bool choose_metrics(struct comparison *comparison, const char *list, struct vzsim_error *error)
{
    do {
        const size_t length = strcspn(list, ",");
        size_t i = 0;
        while (i < COUNT_OF(metrics) && (strncmp(metrics[i], list, length) != 0 || metrics[i][length]))
            i++;
        if (i == COUNT_OF(metrics))
            return FAIL(error, "there is no metric '%.*s'; give min, mean, p50, p99, p999, max or instructions",
                        (int)length, list);
        comparison->metrics |= BIT(i);
        list += length;
    } while (*list++);
    return true;
}

static void judge(struct comparison *comparison, bool worse, bool better)
{
    const struct report *report = &comparison->after;
    comparison->worse += worse;
    if (worse || better)
        fprintf(report->stream, "  %s%s%s", worse ? report->bad : report->good, worse ? "WORSE" : "better",
                report->plain);
    fputc('\n', report->stream);
}

static void compare_metric(struct comparison *comparison, const char *row, const char *metric, double before,
                           double after)
{
    FILE *stream = comparison->after.stream;
    const double margin = before * (comparison->gate->percent / 100 + rounding);
    fprintf(stream, "  %-18s %-12s %12s %12s ", cell_text(row).text, metric, cell_mean(before).text,
            cell_mean(after).text);
    if (before > 0)
        fprintf(stream, "%+8.1f%%", 100 * (after - before) / before);
    else
        fprintf(stream, "%9s", "");
    judge(comparison, after > before + margin, after < before - margin);
}

/* Adds to `means`, which is { FUNCTION: { "before": cycles, "after": cycles } }. False without a breakdown. */
static bool note_functions(json_t *means, const struct report *report, const char *row, const char *when)
{
    const json_t *samples = json_object_get(json_object_get(report->simulated, "latency"), row);
    const json_t *breakdown = json_object_get(json_object_get(report->simulated, "breakdown"), row);
    const json_t *functions = json_object_get(breakdown, "functions");
    for (size_t i = 0; i < json_array_size(functions); i++) {
        const json_t *function = json_array_get(functions, i);
        const char *name = member_string(function, "name");
        if (!json_object_get(means, name))
            json_object_set_new(means, name, json_object());
        json_object_set_new(json_object_get(means, name), when,
                            json_real(member_number(function, "sum") / fmax(member_number(samples, "count"), 1)));
    }
    return json_array_size(functions) > 0;
}

/* Where the mean moved by a cycle or more. */
static void compare_functions(const struct comparison *comparison, const char *row)
{
    const struct report *report = &comparison->after;
    const char *name = NULL;
    json_t *pair = NULL;
    json_t *means = json_object();
    if (!note_functions(means, &comparison->before, row, "before") || !note_functions(means, report, row, "after"))
        json_object_clear(means);
    json_object_foreach (means, name, pair) {
        const double before = member_number(pair, "before");
        const double after = member_number(pair, "after");
        if (fabs(after - before) >= 1)
            fprintf(report->stream, "%s    in %-26s %12s %12s %+8.1f%s\n", report->faint, cell_text(name).text,
                    cell_mean(before).text, cell_mean(after).text, after - before, report->plain);
    }
    json_decref(means);
}

static void compare_row(struct comparison *comparison, const char *name, const json_t *before, const json_t *after)
{
    comparison->judged++;
    if (!after) {
        fprintf(comparison->after.stream, "  %-18s %-48s", cell_text(name).text, "is no longer measured");
        judge(comparison, true, false);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(metrics); i++)
        if (comparison->metrics & BIT(i))
            compare_metric(comparison, name, metrics[i], member_number(before, metrics[i]),
                           member_number(after, metrics[i]));
    compare_functions(comparison, name);
}

static void compare_rows(struct comparison *comparison)
{
    const struct report *report = &comparison->after;
    json_t *before = json_object_get(comparison->before.simulated, "latency");
    json_t *after = json_object_get(report->simulated, "latency");
    const char *name = NULL;
    json_t *row = NULL;

    fprintf(report->stream, "  %s%-31s %12s %12s %9s%s\n", report->strong, "Latency, cycles", "before", "after",
            "change", report->plain);
    json_object_foreach (before, name, row)
        if (fnmatch(comparison->gate->rows, name, 0) == 0)
            compare_row(comparison, name, row, json_object_get(after, name));
    json_object_foreach (after, name, row)
        if (fnmatch(comparison->gate->rows, name, 0) == 0 && !json_object_get(before, name))
            fprintf(report->stream, "  %-18s is new\n", cell_text(name).text);
}

static void compare_fault(struct comparison *comparison, const char *name, uint64_t before, uint64_t after, bool worse)
{
    if (before == after)
        return;
    fprintf(comparison->after.stream, "  %-31s %12s %12s %9s", name, cell_count(before).text, cell_count(after).text,
            "");
    judge(comparison, worse, !worse);
}

/* A run that got faster by going wrong must not pass. */
static void compare_faults(struct comparison *comparison)
{
    const json_t *before = comparison->before.simulated;
    const json_t *after = comparison->after.simulated;

    const uint64_t status = member_count(after, "status");
    compare_fault(comparison, "status", member_count(before, "status"), status, status != 0);
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        const uint64_t was = member_count(json_object_get(before, "interrupts"), faults[i]);
        const uint64_t is = member_count(json_object_get(after, "interrupts"), faults[i]);
        compare_fault(comparison, faults[i], was, is, is > was);
    }
    const size_t was = json_array_size(json_object_get(before, "findings"));
    const size_t is = json_array_size(json_object_get(after, "findings"));
    compare_fault(comparison, "findings", was, is, is > was);
}

static void compare_settings(const struct comparison *comparison)
{
    const struct report *report = &comparison->after;
    const char *key = NULL;
    json_t *before = NULL;
    json_object_foreach (comparison->before.config, key, before) {
        const json_t *after = json_object_get(report->config, key);
        if (after && !json_equal(before, after))
            fprintf(report->stream, "%s  %s was %s, and is %s%s\n", report->faint, cell_text(key).text,
                    cell_value(before).text, cell_value(after).text, report->plain);
    }
}

static void write_comparison(struct comparison *comparison)
{
    const struct report *report = &comparison->after;
    compare_rows(comparison);
    compare_faults(comparison);
    compare_settings(comparison);
    if (comparison->worse)
        fprintf(report->stream, "%sWorse in %s%s", report->bad, cell_things(comparison->worse, "figure").text,
                report->plain);
    else
        fprintf(report->stream, "%sNo worse%s", report->good, report->plain);
    fprintf(report->stream, ", with a threshold of %g%%.\n", comparison->gate->percent);
}

/* A figure that is missing would read as zero, and so pass. */
static bool check_figures(const json_t *simulated, struct vzsim_error *error)
{
    const char *name = NULL;
    json_t *row = NULL;
    bool whole = member_is_count(simulated, "status") && json_is_array(json_object_get(simulated, "findings"));
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        whole &= member_is_count(json_object_get(simulated, "interrupts"), faults[i]);
    json_object_foreach (json_object_get(simulated, "latency"), name, row) {
        for (size_t i = 0; i < COUNT_OF(metrics); i++) {
            const json_t *figure = json_object_get(row, metrics[i]);
            if (!json_is_number(figure) || json_number_value(figure) < 0)
                return FAIL(error, "%s has no %s; make the result again", name, metrics[i]);
        }
    }
    return whole || FAIL(error, "it lacks its status, findings or interrupt counts; make it again");
}

static json_t *read_side(const char *text, const char *which, struct vzsim_error *error)
{
    json_t *result = result_parse(text, error);
    if (result && check_figures(json_object_get(result, "simulated"), error))
        return result;
    json_decref(result);
    error_prefix(error, "the %s result is damaged", which);
    return NULL;
}

char *vzsim_compare(const char *before, const char *after, const struct vzsim_gate *gate, bool styled, bool *worse,
                    struct vzsim_error *error)
{
    struct comparison comparison = {.gate = gate};
    struct draft draft;
    char *text = NULL;
    json_t *first = choose_metrics(&comparison, gate->metrics, error) ? read_side(before, "first", error) : NULL;
    json_t *second = first ? read_side(after, "second", error) : NULL;

    if (second && draft_open(&draft, error)) {
        comparison.before = report_of(first, styled, draft.stream);
        comparison.after = report_of(second, styled, draft.stream);
        write_comparison(&comparison);
        text = draft_close(&draft, error);
    }
    json_decref(first);
    json_decref(second);
    *worse = comparison.worse > 0;
    if (!text || comparison.judged)
        return text;
    free(text);
    error_set(error, "the first result has no latency row that matches '%s'; `vzsim report` shows those it has",
              gate->rows);
    return NULL;
}
