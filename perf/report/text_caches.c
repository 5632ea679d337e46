/* The report's account of what the coherent timing model counted. */
#include "perf/report/report.h"

void report_caches(const struct report *report)
{
    const json_t *caches = json_object_get(report->simulated, "caches");
    const json_t *lines = json_object_get(caches, "contended");
    if (!json_is_object(caches))
        return;
    fprintf(report->stream, "\n  %sMisses     %s %s fetch, %s load and %s store in L1; %s in L2; %s cycles stalled\n",
            report->faint, report->plain, member_figure(caches, "fetch_misses").text,
            member_figure(caches, "load_misses").text, member_figure(caches, "store_misses").text,
            member_figure(caches, "l2_misses").text, member_figure(caches, "stall_cycles").text);
    fprintf(report->stream, "  %sCoherence  %s %s upgrades, %s transfers, %s invalidations, %s writebacks\n",
            report->faint, report->plain, member_figure(caches, "upgrades").text,
            member_figure(caches, "transfers").text, member_figure(caches, "invalidations").text,
            member_figure(caches, "writebacks").text);
    for (size_t i = 0; i < json_array_size(lines); i++) {
        const json_t *line = json_array_get(lines, i);
        fprintf(report->stream, "  %s%-11s%s %s changed hands %s times  %s\n", report->faint, i ? "" : "Contended",
                report->plain, member_text(line, "address").text, member_figure(line, "count").text,
                member_text(line, "symbol").text);
    }
}
