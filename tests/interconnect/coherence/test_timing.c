/* --timing coherent, as a program sees it. */
#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/expect.h"
#include "tests/support/run.h"

#define COHERENT "--timing", "coherent", "--deterministic"
#define COSTS    COHERENT, "--set", "timing.count_divider=1", "--set", "coherent.hop_cycles=0", TEST_ELF("coherent_costs")

/* A cold load is 2 + 12 + 100 cycles, a warm one 2, and the loop 1 + 3 x 5000. */
Test(coherent, a_program_sees_the_costs_that_the_settings_imply)
{
    cr_assert_str_eq(RUN_VZSIM(COSTS).out, "114 2 15001\n");
    cr_assert_str_eq(RUN_VZSIM("--set", "coherent.memory_cycles=7", "--engine", "interp", COSTS).out, "21 2 15001\n");
}

Test(coherent, siblings_share_the_issue_slots_and_other_cores_do_not)
{
    cr_assert_str_eq(RUN_VZSIM("--vpes", "2", COSTS).out, "114 2 30002\n");
    cr_assert_str_eq(RUN_VZSIM("--vpes", "4", "--set", "coherent.issue_width=2", COSTS).out, "114 2 30002\n");
    cr_assert_str_eq(RUN_VZSIM("--vpes", "2", "--set", "coherent.issue_width=2", COSTS).out, "114 2 15001\n");
    cr_assert_str_eq(RUN_VZSIM("--cores", "2", COSTS).out, "114 2 15001\n");
}

Test(coherent, the_report_names_the_most_contended_line)
{
    const struct run run = RUN_VZSIM("--cores", "2", COSTS);
    const json_t *caches = json_object_get(json_object_get(run.result, "simulated"), "caches");
    const json_t *worst = json_array_get(json_object_get(caches, "contended"), 0);
    cr_assert(strstr(json_string_value(json_object_get(worst, "symbol")), "fought_over"));
    cr_assert_geq(result_integer(run.result, "simulated/caches/invalidations"), 200, "one for each round");
    cr_assert(strstr(run.err, "fought_over"));
}

Test(coherent, is_the_same_on_either_engine_and_any_threads)
{
#define RACY COHERENT, "--cores", "2", "--vpes", "2", "many-core", "--", "--rounds", "4"
    const struct run one = RUN_VZSIM("--threads", "1", "--engine", "interp", RACY);
    const struct run many = RUN_VZSIM("--threads", "per-vpe", "--set", "jit.threshold=0", RACY);
    cr_assert_eq(one.status, 0, "%s", one.err);
    expect_same_simulation(one, many);
}

Test(coherent, an_ipi_gets_dearer_with_distance)
{
#define IPIS COHERENT, "--cores", "2", "--vpes", "1", "world-switch"
    const struct run near = RUN_VZSIM("--set", "coherent.hop_cycles=0", IPIS);
    const struct run far = RUN_VZSIM("--set", "coherent.hop_cycles=40", IPIS);
    cr_assert_geq(result_integer(far.result, "simulated/latency/ipi/min"),
                  result_integer(near.result, "simulated/latency/ipi/min") + 40);
}
