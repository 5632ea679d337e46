#include "tests/support/workload.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

struct run workload_passed(struct run run)
{
    cr_assert(run.status == 0 && strstr(run.out, "\nPASS\n"), "status %d:\n%s%s", run.status, run.out, run.err);
    cr_assert_eq(interrupt_count(run, "lost"), 0, "%s", run.err);
    cr_assert_eq(interrupt_count(run, "duplicated"), 0, "%s", run.err);
    cr_assert_eq(interrupt_count(run, "misrouted"), 0, "%s", run.err);
    return run;
}

struct run workload_failed(struct run run, const char *reason)
{
    const char *line = strstr(run.out, "FAIL: ");
    cr_assert(run.status == 1 && line && strstr(line, reason), "status %d:\n%s%s", run.status, run.out, run.err);
    return run;
}

int64_t printed_count(struct run run, const char *name)
{
    const char *start = text_of("\n  %s  ", name);
    const char *row = strstr(run.out, start);
    return row ? strtoll(row + strlen(start), NULL, 10) : 0;
}
