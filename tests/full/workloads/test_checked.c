/* --check on the reference hypervisor, in each of its ways of working. */
#include <criterion/criterion.h>

#include "tests/support/expect.h"
#include "tests/support/workload.h"

struct variant {
    const char *cpu, *setting, *units, *registers;
    bool has_guest_id;
};

static const struct variant variants[] = {
    {"p5600", "run.timing=flat", "lazy", "memory", true},
    {"p5600", "run.timing=coherent", "eager", "memory", true},
    {"p5600", "cpu.rad=on", "lazy", "memory", false},
    {"p5600", "cpu.fixed_mapping=on", "lazy", "memory", true},
    {"p5600", "cpu.report_gva=on", "lazy", "memory", true},
    {"m5150", "cpu.msa=on", "eager", "memory", true},
    {"m5150", "cpu.msa=on", "lazy", "shadow", true},
    {"m5150", "cpu.rad=on", "eager", "shadow", false},
    {"interaptiv", "machine.tcs=2", "lazy", "memory", true},
    {"interaptiv", "run.engine=interp", "eager", "memory", true},
};

/* A workload, and an option that keeps it short. */
struct job {
    const char *name, *option, *value;
};

static json_t *simulate(const char *cores, const char *vpes, const struct variant *variant, struct job job,
                        const char *deterministic, const char *checked)
{
    const struct run run = RUN_VZSIM("--cores", cores, "--vpes", vpes, "--cpu", variant->cpu, "--set", variant->setting,
                                     "--set", text_of("run.deterministic=%s", deterministic), "--set",
                                     text_of("check.enabled=%s", checked), job.name, "--", job.option, job.value,
                                     "--units", variant->units, "--registers", variant->registers, "--slice", "5000");
    return result_at(workload_passed(run).result, "simulated");
}

static void expect_nothing_found(const char *cores, const char *vpes)
{
    /* The last needs GuestIDs. */
    static const struct job jobs[] = {
        {"world-switch", "--iterations", "12"}, {"many-core", "--rounds", "4"}, {"eic-stress", "--interrupts", "6000"}};
    for (const struct variant *variant = variants; variant < variants + sizeof variants / sizeof *variants; variant++) {
        for (size_t i = 0; i < sizeof jobs / sizeof *jobs - !variant->has_guest_id; i++) {
            cr_expect(json_equal(simulate(cores, vpes, variant, jobs[i], "on", "off"),
                                 simulate(cores, vpes, variant, jobs[i], "on", "on")),
                      "%s on %s with %s", jobs[i].name, variant->cpu, variant->setting);
            cr_expect_eq(json_array_size(result_at(simulate(cores, vpes, variant, jobs[i], "off", "on"), "findings")),
                         0);
        }
    }
}

Test(checked, finds_nothing_and_changes_nothing_on_one_vpe)
{
    expect_nothing_found("1", "1");
}

Test(checked, finds_nothing_and_changes_nothing_on_three_cores)
{
    expect_nothing_found("3", "1");
}

Test(checked, finds_nothing_and_changes_nothing_on_sibling_vpes)
{
    expect_nothing_found("4", "2");
}

Test(checked, finds_the_same_on_any_engine_and_number_of_threads)
{
#define FAULTY                                                                                                         \
    "--check", "--deterministic", "--cores", "4", "many-core", "--", "--rounds", "8", "--migrate", "2", "--fault",     \
        "skip-hilo"
    const struct run one = RUN_VZSIM("--threads", "1", "--engine", "interp", FAULTY);
    const struct run two = RUN_VZSIM("--threads", "2", FAULTY);
    cr_expect_str_eq(result_string(one.result, "simulated/findings/0/subject"), "HI/LO");
    expect_same_simulation(one, two);
}
