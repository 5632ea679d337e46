#include "perf/report/csv.h"

#include "base/bits.h"

#include <inttypes.h>
#include <string.h>

static const char *const members[] = {"count", "sum", "min", "mean", "p50", "p99", "p999", "max", "instructions"};

static bool begins_formula(const char *text)
{
    const char first = text[strspn(text, " \"")];
    return first && strchr("=+-@\t\r\n", first);
}

void csv_text(FILE *stream, const char *text)
{
    /* Some spreadsheets split at semicolons and tabs, and then heed no quotes, so a cell may begin after any of these.
     */
    static const char separators[] = ";\t\r\n";
    const bool quoted = begins_formula(text) || strpbrk(text, separators) || strpbrk(text, ",\"");
    fputs(quoted ? "\"" : "", stream);
    for (const char *each = text; *each; each++) {
        if ((each == text || strchr(separators, each[-1])) && begins_formula(each))
            fputc('\'', stream);
        if (*each == '"')
            fputc('"', stream);
        fputc((unsigned char)*each < ' ' && !strchr(separators, *each) ? '?' : *each, stream);
    }
    fputs(quoted ? "\"" : "", stream);
}

void csv_row_headings(FILE *stream)
{
    for (size_t i = 0; i < COUNT_OF(members); i++)
        fprintf(stream, ",%s", members[i]);
    fputs("\r\n", stream);
}

void csv_row(FILE *stream, const json_t *row)
{
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        const json_t *value = json_object_get(row, members[i]);
        fputc(',', stream);
        if (json_is_number(value) && json_number_value(value) >= 0)
            json_dumpf(value, stream, JSON_ENCODE_ANY | JSON_REAL_PRECISION(12));
    }
    fputs("\r\n", stream);
}

static void write_line(const struct report *report, const char *row, const char *by, const char *part,
                       const json_t *figure)
{
    const char *const fields[] = {report_program(report), row, by, part};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        fputs(i ? "," : "", report->stream);
        csv_text(report->stream, fields[i]);
    }
    csv_row(report->stream, figure);
}

/* A function has no count of its own: its means are over all the row's samples. */
static void write_part(const struct report *report, const char *row, const char *by, json_t *part, uint64_t samples)
{
    const double count = (double)max_u64(json_object_get(part, "count") ? member_count(part, "count") : samples, 1);
    const struct cell number = cell_format("%" PRIu64, member_count(part, by));
    json_t *figure = json_pack("{sf sf}", "mean", member_number(part, "sum") / count, "instructions",
                               member_number(part, "instructions_sum") / count);
    const char *name = NULL;
    json_t *value = NULL;
    draft_need(report->stream, figure);
    json_object_foreach (part, name, value)
        draft_need(report->stream, json_object_get(figure, name) || json_object_set(figure, name, value) == 0);
    write_line(report, row, by, member_is_count(part, by) ? number.text : member_string(part, "name"), figure);
    json_decref(figure);
}

static void write_breakdown(const struct report *report, const char *row, uint64_t samples)
{
    static const struct {
        const char *name, *by;
    } lists[] = {{"functions", "function"}, {"causes", "cause"}, {"guests", "guest"}, {"vpes", "vpe"}};
    const json_t *breakdown = json_object_get(json_object_get(report->simulated, "breakdown"), row);
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        const json_t *parts = json_object_get(breakdown, lists[list].name);
        for (size_t i = 0; i < json_array_size(parts); i++)
            write_part(report, row, lists[list].by, json_array_get(parts, i), samples);
    }
}

static void write_interrupt_map(const struct report *report, const json_t *map)
{
    const json_t *vpes = json_object_get(map, "vpes");
    for (size_t vpe = 0; vpe < json_array_size(vpes); vpe++) {
        const json_t *counts = json_array_get(vpes, vpe);
        for (size_t i = 0; i < json_array_size(counts); i++) {
            const char *column = json_string_value(json_array_get(json_object_get(map, "columns"), i));
            json_t *figure = json_pack("{sO}", "count", json_array_get(counts, i));
            draft_need(report->stream, figure);
            if (member_count(figure, "count"))
                write_line(report, cell_format("interrupts.%s", cell_text(column).text).text, "vpe",
                           cell_format("%zu", vpe).text, figure);
            json_decref(figure);
        }
    }
}

void csv_report(const struct report *report)
{
    const char *name = NULL;
    json_t *row = NULL;

    fputs("program,row,by,part", report->stream);
    csv_row_headings(report->stream);
    json_object_foreach (json_object_get(report->simulated, "latency"), name, row) {
        write_line(report, name, "", "", row);
        write_breakdown(report, name, member_count(row, "count"));
    }
    write_interrupt_map(report, json_object_get(report->simulated, "interrupt_map"));
}
