#include "tests/cli/saved.h"
#include "tests/support/mutate.h"
#include "vzsim.h"

#include <stdlib.h>

Test(results, every_member_of_schema_1_is_there)
{
    static const char *const counts[] = {"simulated/status",
                                         "simulated/cycles",
                                         "simulated/instructions/root",
                                         "simulated/instructions/guest",
                                         "simulated/interrupts/raised",
                                         "simulated/interrupts/delivered",
                                         "simulated/interrupts/merged",
                                         "simulated/interrupts/withdrawn",
                                         "simulated/interrupts/pending",
                                         "simulated/interrupts/lost",
                                         "simulated/interrupts/duplicated",
                                         "simulated/interrupts/misrouted",
                                         "simulated/interrupts/late",
                                         "simulated/interrupts/max_late_cycles",
                                         "simulated/vpes/1/cycles",
                                         "host/threads",
                                         "host/peak_rss_bytes"};
    json_t *result = RUN_VZSIM(SUBJECT, "--cores", "2").result;

    cr_expect_eq(result_integer(result, "schema"), 1);
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        cr_expect_geq(result_integer(result, counts[i]), 0);
    cr_expect(result_number(result, "host/seconds") >= 0 && result_number(result, "host/mips") >= 0);
    cr_expect_eq(strlen(result_string(result, "simulated/state_hash")), 16);
    cr_expect(json_is_object(result_at(result, "simulated/latency")));
    cr_expect(json_is_array(result_at(result, "simulated/findings")));
}

#define REPEATABLE(image, ...) RUN_VZSIM(image, "--cores", "4", "--deterministic", __VA_ARGS__, "--", "sleep").result

Test(results, the_simulated_part_depends_on_neither_threads_nor_engine_nor_folder)
{
    size_t size = 0;
    const char *bytes = read_whole_file(SUBJECT, &size);
    json_t *first = result_at(REPEATABLE(SUBJECT, "--threads", "1", "--engine", "interp"), "simulated");
    json_t *second = REPEATABLE(scratch_file("cli_subject.elf", bytes, size), "--threads", "per-vpe");
    cr_expect(json_equal(first, result_at(second, "simulated")));
}

Test(results, the_state_hash_sees_one_byte_of_memory)
{
    cr_expect_str_neq(result_string(RUN_VZSIM(SUBJECT, "--", "x", "a").result, "simulated/state_hash"),
                      result_string(RUN_VZSIM(SUBJECT, "--", "x", "b").result, "simulated/state_hash"));
}

Test(results, config_can_be_given_back_as_settings)
{
    json_t *config = result_at(RUN_VZSIM(SUBJECT, "--cpu", "m5150", "--timeout", "100.5").result, "config");
    const char *text = "";
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (config, key, value) {
        char *dumped = json_dumps(value, JSON_ENCODE_ANY);
        text = text_of("%s%s = %s\n", text, key, dumped);
        free(dumped);
    }
    const struct run again = RUN_VZSIM(SUBJECT, "--config", scratch_file("a.ini", text, strlen(text)));
    cr_expect(json_equal(config, result_at(again.result, "config")), "%s", again.err);
}

Test(results, a_users_text_stays_text)
{
    size_t size = 0;
    const char *bytes = read_whole_file(SUBJECT, &size);
    const struct run run = RUN_VZSIM(scratch_file("\"a\033[2J%n", bytes, size), "--", "\xff\\");
    cr_expect_str_eq(result_string(run.result, "program/0"), "\"a\033[2J%n");
    cr_expect_str_eq(result_string(run.result, "program/1"), "?\\");
    expect_words(run.err, "\"a?[2J%n exited");
}

Test(results, a_saved_result_gives_the_report_of_its_run)
{
    const struct run run = VZSIM("run", SUBJECT, "--json", scratch_path("a.json"), "--", "sleep");
    cr_expect_str_eq(VZSIM("report", scratch_path("a.json")).out, run.err + 1);
}

Test(results, a_result_of_schema_1_stays_readable)
{
    const struct run run = VZSIM("report", SAVED);
    cr_assert_eq(run.status, 0, "%s", run.err);
    expect_words(run.out, "2 cores x 1 VPE, p5600 on manycore, 256 MiB");
    expect_words(run.out, "1,234,567 cycles, 2,000,000 instructions (25.0% in guests)");
    expect_words(run.out, "  exit.hypercall   1,000   48   48.5   48   49     49   49          40.5\n");
    expect_words(run.out, "  ipi                  2  108  150.0  108  192    192  192           0.0  late <= 84\n");
    expect_words(run.out, "3 raised: 2 delivered, 0 merged, 0 withdrawn, 0 pending");
    expect_words(run.out, "1 lost, 0 duplicated, 0 misrouted; 1 late");
    expect_words(run.out, "VPE 1       waiting in guest 3 at 0x80100200 (idle+0x4)");
}

Test(results, what_is_no_whole_result_is_refused)
{
    expect_refusal(VZSIM("report", scratch_file("a", read_whole_file(SAVED, NULL), 300)), "is not whole JSON");
    expect_refusal(VZSIM("report", scratch_file("a", "{\"schema\": 2}", 13)), "has schema 2");
    expect_refusal(VZSIM("report", scratch_file("a", "{\"schema\": 1}", 13)), "has no \"config\"");
    expect_refusal(VZSIM("report", scratch_file("a", "[]", 2)), "is not a result");
}

/* Damage to the text seldom leaves JSON, so this swaps one member, at any depth, for a value of any type. */
static void swap_member(struct rng *rng, json_t *parent)
{
    static const char *const values[] = {
        "null", "-1",      "9223372036854775807",  "1e300", "-1e300", "\"\\u001b<!>\"", "[]", "0",
        "{}",   "[{}, 1]", "{\"\\u001b<!>\": {}}", "true"};
    for (;;) {
        void *member = json_object_iter(parent);
        const uint32_t index = rng_below(rng, (uint32_t)(json_object_size(parent) + json_array_size(parent)));
        for (uint32_t i = 0; member && i < index; i++)
            member = json_object_iter_next(parent, member);
        json_t *child = member ? json_object_iter_value(member) : json_array_get(parent, index);
        if (json_object_size(child) + json_array_size(child) > 0 && rng_below(rng, 8) > 0) {
            parent = child;
            continue;
        }
        json_t *value = json_loads(values[rng_below(rng, sizeof values / sizeof *values)], JSON_DECODE_ANY, NULL);
        if (member)
            json_object_iter_set_new(parent, member, value);
        else
            json_array_set_new(parent, index, value);
        return;
    }
}

/* Takes over what a consumer made of a damaged result, and gives 1 unless it refused. */
static uint32_t judge(char *output, const char *forbidden, struct vzsim_error *error, const char *input)
{
    if (output ? strchr(output, '\033') || strstr(output, forbidden)
               : !*error->message || strpbrk(error->message, "\n\033"))
        cr_assert_fail("%s came of %s", output ? output : error->message, input);
    const bool made = output != NULL;
    *error->message = '\0';
    free(output);
    return made;
}

enum { REPORT, PAGE, TABLE, COMPARISON, SUM, PLOT, CONSUMERS };

static void consume(const char *first, const char *second, const char *damaged, uint32_t *made)
{
    static const struct vzsim_gate gate = {5, "min,mean,max", "*"};
    struct vzsim_error error = {0};
    bool worse = false;
    made[REPORT] += judge(vzsim_report(damaged, false, &error), "\033", &error, damaged);
    made[PAGE] += judge(vzsim_render(damaged, VZSIM_HTML, &error), "<!>", &error, damaged);
    made[TABLE] += judge(vzsim_render(damaged, VZSIM_CSV, &error), ",-", &error, damaged);
    made[COMPARISON] += judge(vzsim_compare(first, second, &gate, false, &worse, &error), "\033", &error, damaged);
    made[SUM] += judge(vzsim_merge(first, second, &error), "\033", &error, damaged);

    struct vzsim_sweep *sweep = vzsim_sweep_create("title", "axis", &error);
    if (vzsim_sweep_add(sweep, "1", "", first, &error) && vzsim_sweep_add(sweep, "1", "", second, &error))
        for (enum vzsim_format format = VZSIM_TEXT; format <= VZSIM_CSV; format++)
            made[PLOT] += judge(vzsim_sweep_render(sweep, format, &error), format == VZSIM_HTML ? "<!>" : "\033",
                                &error, damaged);
    vzsim_sweep_destroy(sweep);
}

Test(results, a_damaged_result_gives_plain_text_or_is_refused)
{
    const char *const samples[] = {read_whole_file(SAVED, NULL), read_whole_file(SAVED_FULL, NULL)};
    struct rng rng = {1};
    uint32_t made[CONSUMERS] = {0};
    for (uint32_t round = fuzz_rounds(400); round > 0; round--) {
        const char *whole = samples[rng_below(&rng, 4) > 0];
        json_t *result = json_loads(whole, 0, NULL);
        for (int i = 0; i < 3; i++)
            swap_member(&rng, rng_below(&rng, 2) && json_object_size(result_at(result, "simulated"))
                                  ? result_at(result, "simulated")
                                  : result);
        char *damaged = json_dumps(result, 0);
        consume(round % 3 == 0 ? whole : damaged, round % 3 == 1 ? whole : damaged, damaged, made);
        free(damaged);
        json_decref(result);
    }
    for (int consumer = 0; consumer < CONSUMERS; consumer++)
        cr_expect_gt(made[consumer], 0);
}
