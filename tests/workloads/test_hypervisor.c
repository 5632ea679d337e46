/* The reference hypervisor's choices, and the processors that it must cope with. */
#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/engines.h"
#include "tests/support/workload.h"

#define WORLD_SWITCH "--cores", "1", "world-switch", "--", "--iterations", "16"
#define MANY_CORE    "--cores", "2", "many-core", "--", "--rounds", "6", "--work", "1", "--migrate", "3"
#define EIC_STRESS   "--cores", "2", "eic-stress", "--", "--interrupts", "2000"

Test(hypervisor, the_example_greets_from_every_vpe)
{
    struct run run = workload_passed(RUN_VZSIM("--cores", "2", WORKLOAD_ELF("hello")));
    cr_assert(strstr(run.out, "from VPE 0") && strstr(run.out, "from VPE 1"), "%s", run.out);
}

Test(hypervisor, confines_and_serves_awkward_guests)
{
    const char *image = TEST_ELF("awkward_guests");

    PASS_ON_BOTH_ENGINES("--set", "cpu.dsp=on", image);
    PASS_ON_BOTH_ENGINES("--set", "cpu.dsp=on", "--set", "cpu.rad=on", "--set", "cpu.report_gva=on", "--set",
                         "cpu.machine_check=on", image);
    PASS_ON_BOTH_ENGINES("--set", "cpu.dsp=on", "--set", "cpu.shadow_sets=2", "--set", "cpu.machine_check=on", image,
                         "--", "--registers", "shadow");
}

Test(hypervisor, lazy_units_make_plain_switches_cheaper_and_pay_with_exits)
{
    struct run lazy = workload_passed(RUN_VZSIM("--set", "cpu.dsp=on", WORLD_SWITCH, "--units", "lazy"));
    struct run eager = workload_passed(RUN_VZSIM("--set", "cpu.dsp=on", WORLD_SWITCH, "--units", "eager"));

    /* An eager switch stores and loads 32 vector registers, at the least. */
    cr_assert_geq(printed_count(eager, "switch-fpu"), printed_count(lazy, "switch-plain") + 64);
    cr_assert_geq(printed_count(eager, "switch-plain"), printed_count(lazy, "switch-plain") + 64);
    cr_assert_gt(printed_count(lazy, "switch-msa"), printed_count(eager, "switch-msa"));
    cr_assert_gt(printed_count(lazy, "switch-dsp"), printed_count(lazy, "switch-plain"));
    cr_assert_gt(sample_count(lazy, "exit.coprocessor"), 0);
    cr_assert_eq(sample_count(eager, "exit.coprocessor"), 0);
}

Test(hypervisor, shadow_sets_make_exits_and_switches_cheaper)
{
    struct run memory = workload_passed(RUN_VZSIM("--cpu", "m5150", WORLD_SWITCH));
    struct run shadow = workload_passed(RUN_VZSIM("--cpu", "m5150", WORLD_SWITCH, "--registers", "shadow"));

    cr_assert_lt(printed_count(shadow, "hypercall"), printed_count(memory, "hypercall"));
    cr_assert_lt(printed_count(shadow, "switch-plain"), printed_count(memory, "switch-plain"));
}

Test(hypervisor, guests_share_too_few_shadow_sets_and_migrate_out_of_them)
{
    workload_passed(RUN_VZSIM("--cpu", "m5150", "--set", "cpu.shadow_sets=2", MANY_CORE, "--registers", "shadow"));
    workload_passed(RUN_VZSIM("--cpu", "m5150", "--set", "cpu.shadow_sets=2", EIC_STRESS, "--registers", "shadow"));
}

Test(hypervisor, runs_without_guest_ids)
{
    workload_passed(RUN_VZSIM("--set", "cpu.rad=on", WORLD_SWITCH));
    workload_passed(RUN_VZSIM("--set", "cpu.rad=on", MANY_CORE));

    struct run refused = RUN_VZSIM("--set", "cpu.rad=on", EIC_STRESS);
    cr_assert(refused.status == 2 && strstr(refused.out, "RAD=1"), "%s", refused.out);
}

Test(hypervisor, runs_on_a_root_protection_unit)
{
    workload_passed(RUN_VZSIM("--set", "cpu.fixed_mapping=on", WORLD_SWITCH));
    workload_passed(RUN_VZSIM("--set", "cpu.fixed_mapping=on", MANY_CORE));
    workload_passed(RUN_VZSIM("--set", "cpu.fixed_mapping=on", EIC_STRESS));
}

Test(hypervisor, translates_a_reported_gva_itself)
{
    struct run gva = workload_passed(RUN_VZSIM("--set", "cpu.report_gva=on", WORLD_SWITCH, "--only", "device"));
    struct run gpa = workload_passed(RUN_VZSIM(WORLD_SWITCH, "--only", "device"));

    cr_assert_eq(printed_count(gva, "GVA reports"), 2 * 17 * (1 + 2)); /* two accesses a turn; VPE 0 alone, then both */
    cr_assert_eq(printed_count(gpa, "GVA reports"), 0);
    cr_assert_gt(printed_count(gva, "device"), printed_count(gpa, "device"));
}

Test(hypervisor, sends_by_itc_within_a_core_and_by_memory_beyond)
{
    struct run run = workload_passed(RUN_VZSIM("--vpes", "4", MANY_CORE, "--messages", "itc"));
    cr_assert_gt(printed_count(run, "messages by ITC"), 0);
    cr_assert_lt(printed_count(run, "messages by ITC"), printed_count(run, "messages"));
}
