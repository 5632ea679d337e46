/* A race in a hypervisor can be searched for by seed, and then replayed. */
#include <criterion/criterion.h>

#include "tests/support/workload.h"

enum { SEEDS = 100 };

static struct run many_core(int seed, const char *threads, const char *engine, const char *fault)
{
    return RUN_VZSIM("--deterministic", "--seed", text_of("%d", seed), "--threads", threads, "--engine", engine,
                     "many-core", "--", "--rounds", "8", "--work", "1", "--migrate", "2", "--fault", fault);
}

static int first_seed_with_status(int status)
{
    for (int seed = 1; seed <= SEEDS; seed++)
        if (many_core(seed, "1", "auto", "race").status == status)
            return seed;
    cr_assert_fail("none of %d seeds ends with status %d", SEEDS, status);
    return 0;
}

Test(race, hides_under_some_seeds)
{
    first_seed_with_status(0);
}

Test(race, is_found_by_a_search_and_then_fails_the_same_way_every_time)
{
    static const char *const hosts[][2] = {{"2", "auto"}, {"per-vpe", "auto"}, {"3", "interp"}};
    const int seed = first_seed_with_status(1);
    struct run first = workload_failed(many_core(seed, "1", "auto", "race"), "barrier");

    for (size_t i = 0; i < sizeof hosts / sizeof hosts[0]; i++) {
        struct run again = many_core(seed, hosts[i][0], hosts[i][1], "race");
        cr_assert_str_eq(again.out, first.out);
        cr_assert(json_equal(result_at(again.result, "simulated"), result_at(first.result, "simulated")),
                  "%s threads, %s engine", hosts[i][0], hosts[i][1]);
    }
    workload_passed(many_core(seed, "1", "auto", "none"));
}
