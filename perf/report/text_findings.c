/* The part of a report that lists what --check found. */
#include "perf/report/report.h"

/* A message is longer than a cell. */
static void write_text(FILE *stream, const char *text)
{
    for (; text && *text; text++)
        fputc(*text >= ' ' && *text <= '~' ? *text : '?', stream);
}

static void write_finding(const struct report *report, const json_t *finding)
{
    const struct cell symbol = member_text(finding, "symbol");
    const uint64_t count = member_count(finding, "count");

    fprintf(report->stream, "    %s%s%s: ", report->bad, member_text(finding, "kind").text, report->plain);
    write_text(report->stream, json_string_value(json_object_get(finding, "message")));
    fprintf(report->stream, "\n      %sVPE %s, cycle %s, PC %s%s%s", report->faint, member_figure(finding, "vpe").text,
            member_figure(finding, "cycle").text, member_text(finding, "pc").text, symbol.text[0] ? " " : "",
            symbol.text);
    if (count > 1)
        fprintf(report->stream, "; %s in all", cell_count(count).text);
    fprintf(report->stream, "%s\n", report->plain);
}

void report_findings(const struct report *report)
{
    const json_t *findings = json_object_get(report->simulated, "findings");
    const size_t count = json_array_size(findings);
    if (!count && !json_is_true(json_object_get(report->config, "check.enabled")))
        return;

    fprintf(report->stream, "\n  %s--check made %s%s\n", count ? report->bad : report->good,
            count ? cell_things(count, "finding").text : "no findings", report->plain);
    for (size_t i = 0; i < count; i++)
        write_finding(report, json_array_get(findings, i));
}
