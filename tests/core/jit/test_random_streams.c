/* The engines agree on random instructions. soak.sh runs more seeds, and diverge.sh finds where engines part. */
#include <criterion/criterion.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "core/exception.h"
#include "core/jit/jit.h"
#include "tests/support/run.h"

#define SMALLEST_CACHE "jit.cache_bytes=1048576"

struct trial {
    const char *cpu, *cores, *kind, *world;
    uint32_t episodes;
};

/* A stream may stop the timer, or destroy its supervisor, so the run has a limit. */
static struct run run_on(const struct trial *trial, uint32_t seed, const char *setting, const char *another)
{
    const char *image = TEST_ELF("random_streams");
    const struct run run =
        RUN_VZSIM("--deterministic", "--cpu", trial->cpu, "--cores", trial->cores, "--set", setting, "--set", another,
                  "--max-cycles", text_of("%u", 1000000 + 400000 * trial->episodes), image, "--", "--kind", trial->kind,
                  "--world", trial->world, "--seed", text_of("%u", seed), "--episodes", text_of("%u", trial->episodes));

    cr_assert(run.result && result_integer(run.result, "simulated/status") == run.status,
              "vzsim did not survive seed %u with %s: status %d\n%s", seed, setting, run.status, run.err);
    return run;
}

static void expect_alike(const struct run *interpreted, struct run translated, uint32_t seed, const char *how)
{
    cr_expect(strcmp(interpreted->out, translated.out) == 0 &&
                  json_equal(result_at(interpreted->result, "simulated"), result_at(translated.result, "simulated")),
              "seed %u differs when translated %s; see diverge.sh", seed, how);
}

/* Returns the interpreter's run. */
static struct run compare_engines(const struct trial *trial, uint32_t seed)
{
    const struct run interpreted = run_on(trial, seed, "run.engine=interp", "run.threads=1");

    if (!jit_available())
        return interpreted;
    expect_alike(&interpreted, run_on(trial, seed, "run.engine=jit", "run.threads=1"), seed, "once hot");
    expect_alike(&interpreted, run_on(trial, seed, "run.engine=jit", "jit.threshold=0"), seed, "at once");
    expect_alike(&interpreted, run_on(trial, seed, SMALLEST_CACHE, "jit.threshold=2"), seed, "into a tiny cache");
    return interpreted;
}

/* The ExcCodes that the supervisor's last line gives after this label, or none if it never got that far. */
static uint32_t exceptions_after(const char *label, const struct run *run)
{
    const char *place = strstr(run->out, label);

    return place ? (uint32_t)strtoul(place + strlen(label), NULL, 16) : 0;
}

static void compare_on_idioms(const char *cpu, uint32_t first_seed)
{
    const struct trial trial = {cpu, "1", "idioms", "both", 60};
    const uint32_t everywhere = BIT(EXC_INT) | BIT(EXC_MOD) | BIT(EXC_TLBL) | BIT(EXC_TLBS) | BIT(EXC_ADEL) |
                                BIT(EXC_ADES) | BIT(EXC_CPU) | BIT(EXC_OV) | BIT(EXC_TR);
    uint32_t in_root = 0;
    uint32_t in_guests = 0;

    for (uint32_t seed = first_seed; seed < first_seed + 3; seed++) {
        const struct run run = compare_engines(&trial, seed);
        in_root |= exceptions_after("in root ", &run);
        in_guests |= exceptions_after("in guests ", &run);
    }
    cr_expect_eq(in_root & in_guests & everywhere, everywhere,
                 "the streams have grown tame: 0x%x in root, 0x%x in guests", in_root, in_guests);
}

Test(random_streams, leave_both_engines_alike_with_msa_and_eva)
{
    compare_on_idioms("p5600", 1);
}

Test(random_streams, leave_both_engines_alike_with_dsp_and_shadow_sets)
{
    compare_on_idioms("m5150", 11);
}

Test(random_streams, leave_both_engines_alike_with_mt)
{
    compare_on_idioms("interaptiv", 21);
}

Test(random_streams, leave_both_engines_alike_under_the_coherent_timing_model)
{
    const struct trial trial = {"p5600", "1", "idioms", "both", 60};
    if (!jit_available())
        cr_skip_test("this host has no translator");
    for (uint32_t seed = 31; seed <= 33; seed++) {
        const struct run interpreted = run_on(&trial, seed, "run.timing=coherent", "run.engine=interp");
        expect_alike(&interpreted, run_on(&trial, seed, "run.timing=coherent", "jit.threshold=0"), seed, "at once");
    }
}

Test(random_words, cannot_crash_the_simulator_from_root_mode)
{
    for (uint32_t seed = 1; seed <= 4; seed++)
        compare_engines(&(struct trial){seed % 2 ? "p5600" : "interaptiv", "1", "words", "root", 10}, seed);
}

Test(random_words, cannot_crash_the_simulator_from_a_guest)
{
    compare_engines(&(struct trial){"p5600", "1", "words", "guest", 30}, 1);
    compare_engines(&(struct trial){"m5150", "1", "words", "guest", 30}, 2);
}

Test(random_device_accesses, cannot_crash_the_simulator)
{
    for (uint32_t seed = 1; seed <= 4; seed++)
        compare_engines(&(struct trial){"p5600", "3", "devices", seed % 2 ? "root" : "guest", 10}, seed);
}
