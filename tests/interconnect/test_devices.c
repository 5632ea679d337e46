#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/engines.h"

Test(gic, has_the_registers_of_the_manual)
{
    const struct run run = PASS_ON_BOTH_ENGINES("--set", "timing.device=10", TEST_ELF("device_gic_registers"));
    cr_assert(strstr(run.out, "on its own wire"));
}

Test(gic, routes_the_cp0_timer_when_built_to)
{
    const struct run run = PASS_ON_BOTH_ENGINES("--set", "gic.routes_local=on", TEST_ELF("device_gic_registers"), "--",
                                                "the_cp0_timer_passes_through_only_if_ctl_says_so");
    cr_assert(strstr(run.out, "the timer is routed"));
}

Test(gic, filters_a_guests_accesses)
{
    PASS_ON_BOTH_ENGINES(TEST_ELF("device_gic_guests"));
}

static void pass_between_vpes(const char *cores)
{
    const struct run run = PASS_ON_BOTH_ENGINES("--cores", cores, "--set", "interconnect.latency=1000", "--quantum",
                                                "100", TEST_ELF("device_gic_vpes"));
    cr_assert_eq(interrupt_count(run, "late"), 0);
}

Test(gic, joins_two_vpes)
{
    pass_between_vpes("2");
}

Test(gic, joins_the_vpes_of_a_wide_board)
{
    pass_between_vpes("70");
}

Test(cm, starts_and_stops_cores)
{
    PASS_ON_BOTH_ENGINES("--cores", "4", "--quantum", "1000", TEST_ELF("device_cm"));
}

Test(generator, raises_as_programmed)
{
    PASS_ON_BOTH_ENGINES(TEST_ELF("device_generator"));
}

Test(uart, behaves_as_a_16550a_and_loses_no_input)
{
    const struct run run = run_vzsim(ARGUMENTS(TEST_ELF("device_uart")),
                                     &(struct run_options){.input = "more than sixteen bytes of input\n"});
    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
    cr_assert_eq(strstr(run.out, "ok\nmore than sixteen bytes of input\n6 cases"), run.out, "%s", run.out);
}

static json_t *stir(const char *threads, const char *setting)
{
    const struct run run = RUN_VZSIM("--cores", "2", "--vpes", "2", "--deterministic", "--threads", threads, "--set",
                                     setting, "--timeout", "120", TEST_ELF("device_chaos"));
    cr_assert_eq(run.status, 0, "%s", run.err);
    cr_assert_gt(interrupt_count(run, "delivered"), 0);
    cr_assert_eq(interrupt_count(run, "raised"), interrupt_count(run, "delivered") + interrupt_count(run, "merged") +
                                                     interrupt_count(run, "withdrawn") +
                                                     interrupt_count(run, "pending") + interrupt_count(run, "lost"));
    return result_at(run.result, "simulated");
}

Test(gic, under_random_use_accounts_for_every_raise_and_is_deterministic)
{
    cr_assert(json_equal(stir("1", "run.engine=interp"), stir("per-vpe", "jit.threshold=0")));
}

Test(gic, survives_random_use_by_racing_threads)
{
    const struct run run = RUN_VZSIM("--cores", "3", "--threads", "per-vpe", "--quantum", "50000", "--timeout", "120",
                                     TEST_ELF("device_chaos"));
    cr_assert_eq(run.status, 0, "%s", run.err);
}

#define STORM "--set", "storm.sources=8", "--set", "storm.route=on"

Test(storm, is_dealt_over_vpes_then_guests_then_levels)
{
    const struct run run = RUN_VZSIM("--cores", "4", STORM, "--set", "storm.first_vpe=2", "--set",
                                     "storm.first_guest=5", "--set", "storm.guests=2", "--set", "storm.first_map=9",
                                     "--set", "storm.maps=2", TEST_ELF("device_storm"), "--", "routes");
    cr_assert_eq(run.status, 0);
    cr_assert_str_eq(run.out, "2:509 3:509 2:609 3:609 2:50a 3:50a 2:60a 3:60a VZE 1\n");
}

Test(storm, reaches_every_vpe_on_time_and_ends_at_its_limit)
{
    const struct run run = RUN_VZSIM("--cores", "4", "--threads", "2", STORM, "--set", "storm.start=1000000", "--set",
                                     "storm.limit=500", "--set", "storm.jitter=5000", TEST_ELF("device_storm"));
    cr_assert_eq(run.status, 125);
    cr_assert_eq(interrupt_count(run, "raised"), 8 * 500);
    cr_assert_eq(interrupt_count(run, "delivered"), 8 * 500);
    for (int vpe = 0; vpe < 4; vpe++)
        cr_assert_geq(result_integer(run.result, text_of("simulated/vpes/%d/interrupts", vpe)), 900);
}

Test(storm, does_not_keep_a_sleeping_machine_going)
{
    const struct run run = RUN_VZSIM(STORM, TEST_ELF("device_storm"), "--", "deaf");
    cr_assert_eq(run.status, 125);
    cr_assert_eq(interrupt_count(run, "pending"), 8);
}
