#include "tests/support/engines.h"

#include <criterion/criterion.h>

#include "core/jit/jit.h"

enum { MAX_ARGUMENTS = 64 };

static struct run pass_on(const char *engine, const char *const *arguments)
{
    /* With no threshold, all code is translated before it first runs. */
    const char *all[MAX_ARGUMENTS] = {"--engine",        engine,         "--set",     "jit.threshold=0",
                                      "--deterministic", "--max-cycles", "2000000000"};
    size_t count = 0;

    while (all[count])
        count++;
    for (; *arguments; arguments++) {
        cr_assert_lt(count + 1, MAX_ARGUMENTS);
        all[count++] = *arguments;
    }
    const struct run run = run_vzsim(all, NULL);
    cr_assert_eq(run.status, 0, "status %d on %s:\n%s%s", run.status, engine, run.out, run.err);
    return run;
}

struct run pass_on_both_engines(const char *const *arguments)
{
    const struct run interpreted = pass_on("interp", arguments);
    if (!jit_available())
        return interpreted;
    const struct run translated = pass_on("jit", arguments);
    cr_assert_eq(result_integer(interpreted.result, "simulated/cycles"),
                 result_integer(translated.result, "simulated/cycles"), "the engines count different cycles");
    cr_assert_str_eq(result_string(interpreted.result, "simulated/state_hash"),
                     result_string(translated.result, "simulated/state_hash"), "the engines end in different states");
    return interpreted;
}
