#include <criterion/criterion.h>

#include "tests/support/engines.h"

static int64_t row_integer(const struct run *run, const char *row, const char *key)
{
    return result_integer(run->result, text_of("simulated/latency/%s/%s", row, key));
}

static void expect_sample(const struct run *run, const char *row, int64_t instructions, int64_t cycles)
{
    cr_expect_eq(row_integer(run, row, "count"), 1, "%s", row);
    cr_expect_eq(row_integer(run, row, "instructions_sum"), instructions, "%s: %ld instructions", row,
                 (long)row_integer(run, row, "instructions_sum"));
    cr_expect_eq(row_integer(run, row, "p50"), cycles, "%s: %ld cycles", row, (long)row_integer(run, row, "p50"));
}

/* The instruction counts are those of the paths in mips/known_lengths.S. */
static void expect_known_lengths(int exception, int interrupt, int eret, int device)
{
    const struct run run = PASS_ON_BOTH_ENGINES(
        "--set", text_of("timing.exception=%d", exception), "--set", text_of("timing.interrupt=%d", interrupt), "--set",
        text_of("timing.eret=%d", eret), "--set", text_of("timing.device=%d", device), TEST_ELF("probe_known_lengths"));
    const int take = exception + interrupt;

    expect_sample(&run, "exit.hypercall", 17, exception + 17 + eret);
    expect_sample(&run, "exit.gpsi", 10, exception + 10 + eret);
    expect_sample(&run, "irq.injected", 10, exception + 10 + eret + take);
    expect_sample(&run, "exit.gsfc", 11, exception + 11 + 3 * device + eret);
    expect_sample(&run, "exit.interrupt", 5, take + 5 + 2 * device + eret);
    expect_sample(&run, "irq.root", 0, take);
    expect_sample(&run, "switch", 11, take + 11 + device + eret);
    expect_sample(&run, "irq.nonresident", 11, take + 11 + device + eret + take);

    /* The store to WEDGE acts as it begins, so it is part of the wait. */
    expect_sample(&run, "irq.direct", 1, device + 1 + take);

    cr_expect_eq(row_integer(&run, "exit.gsfc", "asleep"), 50000 - device - 2);
    cr_expect_eq(result_integer(run.result, "simulated/exits/hypercall"), 2);
}

Test(latency, of_a_known_handler_is_its_instructions_plus_the_set_costs)
{
    expect_known_lengths(5, 3, 3, 10);
    expect_known_lengths(1, 0, 0, 0);
    expect_known_lengths(101, 17, 29, 43);
}

Test(latency, has_a_row_for_each_cause_of_exit)
{
    static const char *const rows[] = {"exit.gpsi",        "exit.gsfc", "exit.grr", "exit.tlb",
                                       "exit.coprocessor", "exit.ghfc", "switch"};
    const struct run run = PASS_ON_BOTH_ENGINES(TEST_ELF("probe_outcomes"), "--", "every_cause_of_exit");

    for (size_t i = 0; i < sizeof rows / sizeof rows[0]; i++)
        cr_expect_eq(row_integer(&run, rows[i], "count"), 1, "%s", rows[i]);
    cr_expect_null(result_at(run.result, "simulated/latency/exit.hypercall"));
}

#define IPI_MACHINE                                                                                                    \
    "--cores", "2", "--set", "interconnect.latency=70", "--set", "timing.exception=5", "--set", "timing.interrupt=3"

Test(latency, of_an_ipi_is_the_interconnects_plus_the_cost_of_taking_it)
{
    const struct run run = PASS_ON_BOTH_ENGINES(IPI_MACHINE, "--quantum", "70", TEST_ELF("probe_ipi"), "--", "spin");

    cr_expect_eq(row_integer(&run, "ipi", "count"), 50);
    cr_expect_eq(row_integer(&run, "irq.root", "count"), 50);
    cr_expect_eq(row_integer(&run, "ipi", "min"), 70 + 5 + 3);
    cr_expect_eq(row_integer(&run, "ipi", "max"), 70 + 5 + 3);
    cr_expect_eq(result_integer(run.result, "simulated/interrupts/late"), 0);
}

Test(latency, of_a_late_ipi_comes_with_its_error)
{
    const struct run run = PASS_ON_BOTH_ENGINES(IPI_MACHINE, "--quantum", "20000", TEST_ELF("probe_ipi"), "--", "spin");

    cr_expect_gt(result_integer(run.result, "simulated/interrupts/late"), 0);
    cr_expect_eq(row_integer(&run, "ipi", "max"),
                 70 + 5 + 3 + result_integer(run.result, "simulated/interrupts/max_late_cycles"));
}
