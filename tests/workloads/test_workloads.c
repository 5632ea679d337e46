/* The workloads pass on any shape, agree with the simulator's counts, and notice a faulty hypervisor. */
#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/workload.h"

#define SHORT_WORLD_SWITCH "world-switch", "--", "--iterations", "16"
#define SHORT_EIC_STRESS   "eic-stress", "--", "--interrupts", "4000"
#define SHORT_MANY_CORE    "many-core", "--", "--rounds", "3", "--work", "1", "--migrate", "4"

static void counts_agree(struct run run)
{
    static const char *const rows[] = {"exit.hypercall", "exit.gpsi",        "exit.gsfc", "exit.tlb",
                                       "exit.interrupt", "exit.coprocessor", "switch"};

    for (size_t i = 0; i < sizeof rows / sizeof rows[0]; i++)
        cr_assert_eq(printed_count(run, rows[i]), sample_count(run, rows[i]), "%s:\n%s%s", rows[i], run.out, run.err);
    cr_assert_gt(sample_count(run, "switch"), 0);
    cr_assert_eq(printed_count(run, "delivered"), interrupt_count(run, "delivered"), "%s%s", run.out, run.err);
}

Test(world_switch, counts_what_the_simulator_counts_and_no_ipi_is_late)
{
    struct run run = workload_passed(RUN_VZSIM("--cores", "8", "--vpes", "2", "--deterministic", SHORT_WORLD_SWITCH));
    counts_agree(run);
    cr_assert_eq(interrupt_count(run, "late"), 0);
}

/* Sixteen timed turns and one untimed, on VPE 0 alone and then on all four. */
Test(world_switch, each_way_of_delivery_lands_in_its_own_row)
{
    static const char *const ways[][2] = {{"irq-direct", "irq.direct"}, {"irq-nonresident", "irq.nonresident"}};

    for (size_t i = 0; i < sizeof ways / sizeof ways[0]; i++) {
        struct run run = workload_passed(RUN_VZSIM("--cores", "2", SHORT_WORLD_SWITCH, "--only", ways[i][0]));
        cr_assert_eq(sample_count(run, ways[i][1]), 17 * (1 + 4), "%s", run.err);
        cr_assert_eq(sample_count(run, ways[1 - i][1]), 0, "%s", run.err);
    }
}

Test(eic_stress, counts_what_the_simulator_counts)
{
    struct run run = workload_passed(RUN_VZSIM("--cores", "8", "--vpes", "2", "--deterministic", SHORT_EIC_STRESS));
    const int64_t generated =
        printed_count(run, "edges") + printed_count(run, "levels") + printed_count(run, "edges in bursts");

    counts_agree(run);
    cr_assert_geq(generated, 4000);
    cr_assert_eq(generated + printed_count(run, "edges by software"),
                 printed_count(run, "handled") + printed_count(run, "merged"));
    cr_assert_geq(interrupt_count(run, "merged"), printed_count(run, "merged"));

    static const char *const stresses[] = {"levels",        "edges by software", "merged", "nested", "routes changed",
                                           "masks changed", "non-resident exits"};
    for (size_t i = 0; i < sizeof stresses / sizeof stresses[0]; i++)
        cr_assert_gt(printed_count(run, stresses[i]), 0, "%s", stresses[i]);
}

Test(eic_stress, serves_255_guests_on_one_vpe)
{
    workload_passed(RUN_VZSIM("--cores", "1", "--vpes", "1", SHORT_EIC_STRESS, "--guests", "255"));
}

Test(many_core, counts_what_the_simulator_counts)
{
    struct run run = workload_passed(RUN_VZSIM("--cores", "8", "--vpes", "2", "--deterministic", SHORT_MANY_CORE));
    counts_agree(run);
    cr_assert_eq(printed_count(run, "shootdown IPIs"), 8 * 3 * 3); /* guests, rounds, other virtual CPUs */
    cr_assert_gt(printed_count(run, "migrations"), 0);
    cr_assert_gt(printed_count(run, "preemptions"), 0);
}

Test(workloads, fit_one_vpe_an_odd_number_and_start_all)
{
    static const char *const shapes[][3] = {
        {"1", "1", "machine.start_all=off"}, {"3", "1", "machine.start_all=on"}, {"1", "4", "machine.start_all=on"}};

    for (size_t i = 0; i < sizeof shapes / sizeof shapes[0]; i++) {
        workload_passed(
            RUN_VZSIM("--cores", shapes[i][0], "--vpes", shapes[i][1], "--set", shapes[i][2], SHORT_WORLD_SWITCH));
        workload_passed(
            RUN_VZSIM("--cores", shapes[i][0], "--vpes", shapes[i][1], "--set", shapes[i][2], SHORT_EIC_STRESS));
        workload_passed(
            RUN_VZSIM("--cores", shapes[i][0], "--vpes", shapes[i][1], "--set", shapes[i][2], SHORT_MANY_CORE));
    }
}

Test(workloads, pass_at_64_vpes_with_a_thread_each)
{
    workload_passed(RUN_VZSIM("--cores", "32", "--threads", "per-vpe", "world-switch", "--", "--iterations", "1"));
    workload_passed(RUN_VZSIM("--cores", "32", "--threads", "per-vpe", SHORT_EIC_STRESS));
    workload_passed(RUN_VZSIM("--cores", "32", "--threads", "per-vpe", SHORT_MANY_CORE));
}

static struct run eic_stress_with(const char *fault)
{
    return RUN_VZSIM("--deterministic", SHORT_EIC_STRESS, "--fault", fault);
}

Test(faults, drop_irq_fails_and_is_lost)
{
    cr_assert_gt(interrupt_count(workload_failed(eic_stress_with("drop-irq"), "source"), "lost"), 0);
    workload_failed(RUN_VZSIM("--cores", "1", SHORT_WORLD_SWITCH, "--fault", "drop-irq"), "interrupts handled");
}

Test(faults, repeat_irq_fails_and_is_duplicated)
{
    cr_assert_gt(interrupt_count(workload_failed(eic_stress_with("repeat-irq"), "source is not pending"), "duplicated"),
                 0);
    workload_failed(RUN_VZSIM("--cores", "1", SHORT_WORLD_SWITCH, "--fault", "repeat-irq"), "source is not pending");
}

Test(faults, wrong_guest_fails_and_is_misrouted)
{
    cr_assert_gt(interrupt_count(workload_failed(eic_stress_with("wrong-guest"), "interrupt"), "misrouted"), 0);
    workload_failed(RUN_VZSIM("--cores", "1", SHORT_WORLD_SWITCH, "--fault", "wrong-guest"), "other guest's");
}

Test(faults, skip_hilo_fails_every_workload)
{
    workload_failed(RUN_VZSIM("--cores", "1", SHORT_WORLD_SWITCH, "--fault", "skip-hilo"), "HI");
    workload_failed(eic_stress_with("skip-hilo"), "a sum in");
    workload_failed(RUN_VZSIM(SHORT_MANY_CORE, "--fault", "skip-hilo"), "checksum");
}
