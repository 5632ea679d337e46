/* vzsim compare */
#include "cli/flags.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { THRESHOLD, METRIC, ROWS, FLAGS };

const struct flag compare_flags[FLAGS + 1] = {
    [THRESHOLD] = {"threshold", "PERCENT", "how much slower AFTER may be (5)"},
    [METRIC] = {"metric", "LIST", "of min,mean,p50,p99,p999,max,instructions (mean,p99)"},
    [ROWS] = {"rows", "PATTERN", "the latency rows to judge, such as 'exit.*' (all)"},
};

static bool read_percent(const char *text, double *percent)
{
    char *end = NULL;
    *percent = strtod(text, &end);
    return (end != text && (!*end || strcmp(end, "%") == 0) && isfinite(*percent) && *percent >= 0) ||
           REFUSE("--threshold: cannot be '%s'; give a percentage, such as 0 or 2.5", text);
}

int command_compare(char **words)
{
    const char *values[FLAGS] = {[THRESHOLD] = "5", [METRIC] = "mean,p99", [ROWS] = "*"};
    struct vzsim_gate gate;
    if (!flags_parse(compare_flags, words, values) || !read_percent(values[THRESHOLD], &gate.percent))
        return STATUS_USAGE;
    if (!words[0] || !words[1] || words[2]) {
        complain("compare: give two results, the one from before first");
        return STATUS_USAGE;
    }
    gate.metrics = values[METRIC];
    gate.rows = values[ROWS];

    struct vzsim_error error;
    bool worse = false;
    char *before = vzsim_read_result(words[0], &error);
    char *after = before ? vzsim_read_result(words[1], &error) : NULL;
    char *table = after ? vzsim_compare(before, after, &gate, wants_style(stdout), &worse, &error) : NULL;
    free(before);
    free(after);
    const int status = print_or_complain(table, &error);
    return !status && worse ? STATUS_WORSE : status;
}
