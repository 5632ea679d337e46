/* The programs of tests/smp/races, free-running on real threads for long enough to meet rare interleavings. */
#include <criterion/criterion.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/run.h"

#define RACE(name) BUILD_DIR "/tests/smp/races/races_" name ".elf"

/* Left to itself, the engine would run such small machines on one thread whenever the host is busy. */
static struct run pass(const char *image, const char *cores, const char *rounds)
{
    const struct run run =
        RUN_VZSIM("--cores", cores, "--threads", "per-vpe", "--quantum", "20000", image, "--", "--rounds", rounds);

    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
    return run;
}

Test(litmus, nothing_forbidden_shows_in_a_million_rounds)
{
    cr_expect(strstr(pass(RACE("litmus"), "2", "1000000").out, "CoRR+SYNC"));
}

/* It shows only while the host runs both threads at the same moment, so this searches for it. */
Test(litmus, sb_without_sync_shows_its_relaxed_outcome)
{
    cpu_set_t processors;
    cr_assert_eq(sched_getaffinity(0, sizeof processors, &processors), 0);
    if (CPU_COUNT(&processors) < 2)
        cr_skip_test("a relaxed outcome needs two host processors");

    unsigned long relaxed = 0;
    for (int attempt = 0; attempt < 100 && !relaxed; attempt++) {
        const char *sb = strstr(pass(RACE("litmus"), "2", "100000").out, "\nSB: ");
        cr_assert_not_null(sb);
        relaxed = strtoul(strstr(sb, "relaxed ") + strlen("relaxed "), NULL, 10);
    }
    cr_expect_gt(relaxed, 0);
}

Test(litmus, iriw_shows_nothing_forbidden_in_a_million_rounds)
{
    cr_expect(strstr(pass(RACE("litmus"), "4", "1000000").out, "IRIW+SYNC"));
}

Test(ll_sc, is_exact_in_a_million_races)
{
    pass(RACE("exact_links"), "2", "1000000");
}

Test(ll_sc, a_stack_without_tags_survives_ten_million_operations)
{
    pass(RACE("lock_free_stack"), "4", "10000000");
}

Test(rewritten_code, is_seen_ten_thousand_times)
{
    pass(RACE("rewritten_code"), "3", "10000");
}
