#include "tests/cli/saved.h"

static json_t *simulated_of(struct run run)
{
    cr_assert_eq(run.status, 0, "%s", run.err);
    return result_at(parse_json(run.out), "simulated");
}

#define MERGED(...) simulated_of(VZSIM("merge", __VA_ARGS__))

static void expect_json(json_t *value, const char *path, const char *expected)
{
    const char *found = json_text(result_at(value, path));
    cr_expect_str_eq(found, expected, "%s is %s", path, found);
}

Test(merge, percentiles_are_those_of_all_the_samples)
{
    /* 500 samples of 48, 500 of 49, and 100, 200, 300 and 400. The 1003rd of 1004 is p99.9. */
    json_t *row = result_at(MERGED(SAVED, SAVED_FULL), "latency/exit.hypercall");
    expect_json(row, "histogram", "[[48,500],[49,500],[100,1],[200,1],[300,1],[400,1]]");
    expect_json(row, "count", "1004");
    expect_json(row, "min", "48");
    expect_json(row, "p50", "49");
    expect_json(row, "p999", "300");
    expect_json(row, "max", "400");
    cr_expect_float_eq(result_number(row, "mean"), 49500.0 / 1004, 1e-9);
    cr_expect_float_eq(result_number(row, "instructions"), 41300.0 / 1004, 1e-9);
}

Test(merge, counts_add_up_and_a_failure_is_kept)
{
    json_t *sum = MERGED(SAVED_FULL, SAVED);
    expect_json(sum, "status", "124");
    expect_json(sum, "vpes/1/symbol", "\"idle+0x4\"");
    expect_json(sum, "cycles", "1237639");
    expect_json(sum, "interrupts/raised", "35");
    expect_json(sum, "interrupts/max_late_cycles", "84");
    expect_json(sum, "vpes/1/instructions", "{\"root\":301000,\"guest\":501000}");
    expect_json(sum, "findings/0/kind", "\"leak\"");
    expect_json(sum, "state_hash", "null");
}

Test(merge, a_part_that_only_some_have_is_left_out)
{
    json_t *sum = MERGED(SAVED_FULL, SAVED, SAVED_FULL);
    cr_expect(!result_at(sum, "breakdown") && !result_at(sum, "caches") && !result_at(sum, "interrupt_map"));
}

Test(merge, breakdowns_add_up_by_name)
{
    const char *other = edited("other.json", SAVED_FULL,
                               ".simulated.breakdown[] |= (.functions[0].name = \"other\" | .guests[0].guest = 1 |"
                               " .vpes[0].min = 7)");
    json_t *sum = MERGED(SAVED_FULL, other, other);
    json_t *row = result_at(sum, "breakdown/exit.hypercall");
    expect_json(row, "functions/0/sum", "1200");
    expect_json(row, "functions/1", "{\"name\":\"other\",\"sum\":1200,\"instructions_sum\":1000}");
    expect_json(row, "functions/2/sum", "600");
    expect_json(row, "guests/0/count", "8");
    expect_json(row, "guests/1/guest", "2");
    expect_json(row, "vpes", "[{\"vpe\":1,\"count\":12,\"sum\":3000,\"min\":7,\"max\":400,\"instructions_sum\":2400}]");
    expect_json(row, "slowest/2/cycles", "400");
    expect_json(row, "slowest/9/cycles", "100");
    expect_json(row, "slowest/10", "absent");
    expect_json(sum, "caches/stall_cycles", "5757");
    expect_json(sum, "residency", "absent");
}

Test(merge, interrupt_maps_add_up_by_guest_id)
{
    const char *other = edited(
        "other.json", SAVED_FULL,
        ".simulated.interrupt_map = {columns: [\"root\", \"1\", \"10\"], vpes: [[1, 2, 3], [0, 0, 0], [4, 5, 6]]}");
    const char *expected = "{\"columns\":[\"root\",\"1\",\"2\",\"10\"],\"vpes\":[[26,2,0,3],[1,0,6,0],[4,5,0,6]]}";
    expect_json(MERGED(SAVED_FULL, other), "interrupt_map", expected);
    expect_json(MERGED(other, SAVED_FULL), "interrupt_map", expected);
}

Test(merge, the_breakdown_of_two_runs_adds_up_to_their_latency)
{
    const char *paths[] = {scratch_path("lazy"), scratch_path("eager")};
    int64_t cycles = 0;
    for (int i = 0; i < 2; i++) {
        VZSIM("run", "world-switch", "--cores", i ? "1" : "2", "--breakdown", "--json", paths[i], "--", "--iterations",
              "8", "--only", "switch-fpu", "--units", i ? "eager" : "lazy");
        cycles += result_integer(parse_json(read_whole_file(paths[i], NULL)), "simulated/latency/switch/sum");
    }
    json_t *sum = MERGED(paths[0], paths[1]);
    cr_expect_eq(result_integer(sum, "latency/switch/sum"), cycles);
    static const char *const lists[] = {"functions", "causes", "guests", "vpes", NULL};
    for (const char *const *name = lists; *name; name++) {
        const json_t *parts = result_at(sum, text_of("breakdown/switch/%s", *name));
        int64_t total = 0;
        for (size_t i = 0; i < json_array_size(parts); i++)
            total += result_integer(json_array_get(parts, i), "sum");
        cr_expect_eq(total, cycles, "%s", *name);
    }
}

Test(merge, a_sum_is_a_result_again)
{
    const char *sum = scratch_path("sum.json");
    cr_assert_eq(VZSIM("merge", SAVED, SAVED, "--json", sum).status, 0);
    cr_assert_eq(VZSIM("merge", sum, SAVED, "--json", sum).status, 0);
    cr_expect_str_eq(read_whole_file(sum, NULL), VZSIM("merge", SAVED, SAVED, SAVED).out);
    expect_words(VZSIM("report", sum).out, "3 runs of 2 cores x 1 VPE");
}

Test(merge, what_has_no_exact_sum_is_refused)
{
    static const char *const cases[][2] = {
        {".simulated.latency[].count = 5", "latency: exit.hypercall: is not a whole histogram"},
        {".simulated.interrupts.lost = -1", "\"lost\" is not a count"},
        {".simulated.vpes = 1", "vpes: is not an array"},
        {"del(.simulated.breakdown[].guests[0].guest)", "an entry has no \"guest\""},
        {".simulated.interrupt_map.vpes[1] = [1]", "is not a whole table"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_refusal(VZSIM("merge", SAVED_FULL, edited("bad.json", SAVED_FULL, cases[i][0])), cases[i][1]);

    const struct run huge = RUN_PROGRAM("sed", "s/1234567/9223372036854775807/", SAVED);
    expect_refusal(VZSIM("merge", SAVED, scratch_file("huge.json", huge.out, huge.out_size)), "more than a result can");
}
