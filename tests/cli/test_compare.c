#include "tests/cli/saved.h"

#define ROW ".simulated.latency[\"exit.hypercall\"]"

static const char *after(const char *filter)
{
    return edited("after.json", SAVED_FULL, filter);
}

Test(compare, a_figure_may_grow_by_just_the_threshold)
{
    const char *slower = after(ROW ".mean = 275");
    const struct run run = VZSIM("compare", SAVED_FULL, slower, "--threshold", "9.9");
    cr_expect_eq(run.status, 1);
    expect_words(run.out, "250.0        275.0    +10.0%  WORSE\n");
    cr_expect_eq(VZSIM("compare", SAVED_FULL, slower, "--threshold", "10%").status, 0);
    cr_expect_eq(VZSIM("compare", slower, SAVED_FULL, "--threshold", "0").status, 0);
}

Test(compare, only_the_chosen_metrics_and_rows_are_judged)
{
    const char *slower = edited("after.json", SAVED, ".simulated.latency.ipi.max = 999");
    cr_expect_eq(VZSIM("compare", SAVED, slower).status, 0);
    cr_expect_eq(VZSIM("compare", SAVED, slower, "--metric", "p50,max").status, 1);
    cr_expect_eq(VZSIM("compare", SAVED, slower, "--metric", "max", "--rows", "exit.*").status, 0);
}

Test(compare, a_run_that_went_wrong_does_not_pass)
{
    static const char *const faults[] = {".simulated.status = 1", ".simulated.interrupts.lost = 1",
                                         ".simulated.findings += [{}]", "del(" ROW ")"};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        cr_expect_eq(VZSIM("compare", SAVED_FULL, after(faults[i])).status, 1, "%s", faults[i]);
}

Test(compare, it_names_the_function_in_which_the_mean_moved)
{
    const char *slower = after(".simulated.breakdown[].functions += [{name: \"flush\", sum: 80}]");
    expect_words(VZSIM("compare", SAVED_FULL, slower).out, "in flush                               0.0         20.0");
}

Test(compare, what_cannot_be_judged_is_refused)
{
    expect_refusal(VZSIM("compare", SAVED), "give two results");
    expect_refusal(VZSIM("compare", SAVED, SAVED, "--threshold", "nan"), "give a percentage");
    expect_refusal(VZSIM("compare", SAVED, SAVED, "--metric", "mean,"), "there is no metric ''");
    expect_refusal(VZSIM("compare", SAVED, SAVED, "--rows", "switch"), "no latency row that matches 'switch'");
    expect_refusal(VZSIM("compare", SAVED_FULL, after(ROW ".mean = -1")), "second result is damaged");
    expect_refusal(VZSIM("compare", after("del(.simulated.status)"), SAVED_FULL), "first result is damaged");
}
