#include "perf/report/report.h"

#include <string.h>

struct report report_of(json_t *result, bool styled, FILE *stream)
{
    return (struct report){
        .stream = stream,
        .result = result,
        .config = json_object_get(result, "config"),
        .simulated = json_object_get(result, "simulated"),
        .strong = styled ? "\033[1m" : "",
        .faint = styled ? "\033[2m" : "",
        .good = styled ? "\033[32m" : "",
        .bad = styled ? "\033[31m" : "",
        .plain = styled ? "\033[0m" : "",
    };
}

const char *report_program(const struct report *report)
{
    const char *name = json_string_value(json_array_get(json_object_get(report->result, "program"), 0));
    return name && *name ? name : "The machine";
}

static const struct ending {
    const char *outcome, *words;
    bool cut_short;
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

bool report_was_cut_short(const struct report *report)
{
    return find_ending(report)->cut_short;
}

const char *report_ending(const struct report *report)
{
    return find_ending(report)->words;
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
