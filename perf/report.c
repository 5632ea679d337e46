/* A result as plain text: its first lines, and the order of its parts. */
#include "base/bits.h"
#include "perf/report_text.h"

#include <string.h>

static const struct ending {
    const char *outcome, *words;
    bool shows_vpes;
} endings[] = {
    {"exit", "exited", false},
    {"power-off", "powered off", false},
    {"reset", "reset the board", false},
    {"paused", "is paused", false},
    {"cycle-limit", "reached the cycle limit", true},
    {"time-limit", "reached the time limit", true},
    {"asleep", "can never run again: every VPE is asleep", true},
    {"stopped", "was stopped", true},
    {"host-failed", "was cut short by the host", false},
    {NULL, "ended", false},
};

static const struct ending *find_ending(const struct report *report)
{
    const struct cell outcome = member_text(report->simulated, "outcome");
    const struct ending *ending = endings;
    while (ending->outcome && strcmp(ending->outcome, outcome.text) != 0)
        ending++;
    return ending;
}

const char *report_ending(const struct report *report)
{
    return find_ending(report)->words;
}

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

/* A sum of results keeps only the settings on which they agree. */
static bool is_one_machine(const json_t *config)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach ((json_t *)config, key, value)
        if (json_is_null(value) && strncmp(key, "machine.", strlen("machine.")) == 0)
            return false;
    return true;
}

void report_machine(const struct report *report)
{
    const json_t *config = report->config;
    const uint64_t runs = member_count(report->result, "runs");
    if (runs)
        fprintf(report->stream, "%s of ", cell_things(runs, "run").text);
    if (!is_one_machine(config)) {
        fputs("several machines", report->stream);
        return;
    }
    fprintf(report->stream, "%s x %s", cell_things(member_count(config, "machine.cores"), "core").text,
            cell_things(member_count(config, "machine.vpes"), "VPE").text);
    if (member_count(config, "machine.tcs") > 1)
        fprintf(report->stream, " x %s", cell_things(member_count(config, "machine.tcs"), "TC").text);
    fprintf(report->stream, ", %s on %s, %s MiB", member_text(config, "machine.cpu").text,
            member_text(config, "machine.board").text, cell_count(member_count(config, "machine.memory") >> 20).text);
    if (json_is_true(json_object_get(config, "run.deterministic")) && !runs)
        fprintf(report->stream, ", deterministic with seed %lld",
                json_integer_value(json_object_get(config, "run.seed")));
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
    if (find_ending(report)->shows_vpes)
        report_sleepers(report);
    report_findings(report);
}
