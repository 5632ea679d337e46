/* A result as plain text: its first lines, and the order of its parts. */
#include "base/bits.h"
#include "perf/report/report.h"

static void write_heading(const struct report *report)
{
    const uint64_t status = member_count(report->simulated, "status");
    fprintf(report->stream, "%s%s %s%s %s(status %s)%s\n", report->strong, cell_text(report_program(report)).text,
            report_ending(report), report->plain, status ? report->bad : report->good, cell_count(status).text,
            report->plain);
}

static void write_label(const struct report *report, const char *label)
{
    fprintf(report->stream, "  %s%-11s%s ", report->faint, label, report->plain);
}

static void write_machine(const struct report *report)
{
    write_label(report, "Machine");
    report_machine(report);
    fputc('\n', report->stream);
}

static void write_totals(const struct report *report)
{
    const json_t *instructions = json_object_get(report->simulated, "instructions");
    const uint64_t guest = member_count(instructions, "guest");
    const uint64_t all = member_count(instructions, "root") + guest;

    write_label(report, "Simulated");
    fprintf(report->stream, "%s, %s", cell_things(member_count(report->simulated, "cycles"), "cycle").text,
            cell_things(all, "instruction").text);
    if (guest)
        fprintf(report->stream, " (%s%% in guests)", cell_mean(100.0 * (double)guest / (double)all).text);
    fputc('\n', report->stream);

    const json_t *host = json_object_get(report->result, "host");
    write_label(report, "Host");
    fprintf(report->stream, "%.3f s on %s (%s), %s MIPS, %s MiB\n", member_number(host, "seconds"),
            cell_things(member_count(host, "threads"), "thread").text, member_text(report->config, "run.engine").text,
            cell_mean(member_number(host, "mips")).text, cell_count(member_count(host, "peak_rss_bytes") >> 20).text);
}

static void write_interrupts(const struct report *report)
{
    static const char *const ends[] = {"delivered", "merged", "withdrawn", "pending"};
    static const char *const faults[] = {"lost", "duplicated", "misrouted"};
    const json_t *interrupts = json_object_get(report->simulated, "interrupts");
    if (!member_count(interrupts, "raised"))
        return;

    write_label(report, "Interrupts");
    fprintf(report->stream, "%s raised:", member_figure(interrupts, "raised").text);
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        fprintf(report->stream, "%s %s %s", i ? "," : "", member_figure(interrupts, ends[i]).text, ends[i]);
    fputc('\n', report->stream);

    write_label(report, "");
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        const uint64_t count = member_count(interrupts, faults[i]);
        fprintf(report->stream, "%s%s%s %s%s", i ? ", " : "", count ? report->bad : report->good,
                cell_count(count).text, faults[i], report->plain);
    }
    fprintf(report->stream, "; %s late\n", member_figure(interrupts, "late").text);
}

void text_report(const struct report *report)
{
    write_heading(report);
    write_machine(report);
    write_totals(report);
    write_interrupts(report);
    report_latency(report);
    report_breakdown(report);
    report_caches(report);
    if (report_was_cut_short(report))
        report_sleepers(report);
    report_findings(report);
}
