/* The programs of tests/smp/races, free-running on real threads for long enough to meet rare interleavings. */
#include <criterion/criterion.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/run.h"

#define RACE(name) BUILD_DIR "/tests/smp/races/races_" name ".elf"

/* With a short quantum, the engine would run such small machines on one thread. */
static struct run pass(const char *image, const char *cores, const char *rounds)
{
    const struct run run = RUN_VZSIM("--cores", cores, "--quantum", "20000", image, "--", "--rounds", rounds);

    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
    return run;
}

Test(litmus, nothing_forbidden_shows_in_a_million_rounds_but_sb_without_sync_relaxes)
{
    const struct run run = pass(RACE("litmus"), "2", "1000000");
    cpu_set_t processors;

    cr_assert_eq(sched_getaffinity(0, sizeof processors, &processors), 0);
    if (CPU_COUNT(&processors) < 2)
        cr_skip_test("a relaxed outcome needs two host processors");
    const char *sb = strstr(run.out, "\nSB: ");
    cr_assert_not_null(sb);
    cr_expect_gt(strtoul(strstr(sb, "relaxed ") + strlen("relaxed "), NULL, 10), 0, "%s", run.out);
}

Test(litmus, nothing_forbidden_shows_with_a_thread_for_each_vpe)
{
    const char *image = RACE("litmus");
    const struct run run = RUN_VZSIM("--cores", "2", "--threads", "per-vpe", image, "--", "--rounds", "200000");

    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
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
