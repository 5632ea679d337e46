/* A racy program's result depends on the seed and the quantum, and on nothing else. */
#include <criterion/criterion.h>

#include "tests/support/run.h"

static struct run race(const char *seed, const char *quantum, const char *threads, const char *setting)
{
    const char *image = TEST_ELF("races_racy");
    const struct run run = RUN_VZSIM("--cores", "3", "--vpes", "2", "--deterministic", "--seed", seed, "--quantum",
                                     quantum, "--threads", threads, "--set", setting, image);

    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
    return run;
}

static void expect_one_result(const char *quantum)
{
    static const char *const hosts[][2] = {
        {"2", "run.engine=interp"}, {"per-vpe", "run.engine=interp"}, {"1", "jit.threshold=0"},
        {"2", "jit.threshold=0"},   {"3", "jit.threshold=20"},        {"per-vpe", "jit.threshold=2"},
    };
    const struct run first = race("7", quantum, "1", "run.engine=interp");

    for (size_t i = 0; i < sizeof hosts / sizeof hosts[0]; i++) {
        const struct run run = race("7", quantum, hosts[i][0], hosts[i][1]);
        cr_expect_str_eq(run.out, first.out, "the console differs with --threads %s and %s", hosts[i][0], hosts[i][1]);
        cr_expect(json_equal(result_at(run.result, "simulated"), result_at(first.result, "simulated")),
                  "the result differs with --threads %s and %s", hosts[i][0], hosts[i][1]);
    }
}

Test(determinism, holds_for_any_threads_and_either_engine_with_a_short_quantum)
{
    expect_one_result("100");
}

Test(determinism, holds_for_any_threads_and_either_engine_with_a_long_quantum)
{
    expect_one_result("20000");
}

Test(determinism, each_seed_gives_another_interleaving)
{
    const char *consoles[4];

    for (size_t seed = 0; seed < sizeof consoles / sizeof consoles[0]; seed++) {
        consoles[seed] = race(text_of("%zu", seed), "1000", "1", "jit.threshold=0").out;
        for (size_t earlier = 0; earlier < seed; earlier++)
            cr_expect_str_neq(consoles[seed], consoles[earlier]);
    }
}
