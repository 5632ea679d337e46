/* The reference hypervisor's choices, and the processors that it must cope with. */
#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/engines.h"
#include "tests/workloads/workload.h"

#define WORLD_SWITCH "--cores", "1", "world-switch", "--", "--iterations", "16"
#define MANY_CORE    "--cores", "2", "many-core", "--", "--rounds", "6", "--work", "1", "--migrate", "3"
#define EIC_STRESS   "--cores", "2", "eic-stress", "--", "--interrupts", "2000"

Test(hypervisor, the_example_greets_from_every_vpe)
{
    struct run run = passed(RUN_VZSIM("--cores", "2", WORKLOAD_ELF("hello")));
    cr_assert(strstr(run.out, "from VPE 0") && strstr(run.out, "from VPE 1"), "%s", run.out);
}

Test(hypervisor, confines_and_serves_awkward_guests)
{
    PASS_ON_BOTH_ENGINES("--set", "cpu.dsp=on", TEST_ELF("awkward_guests"));
    PASS_ON_BOTH_ENGINES("--set", "cpu.dsp=on", "--set", "cpu.rad=on", "--set", "cpu.report_gva=on", "--set",
                         "cpu.machine_check=on", TEST_ELF("awkward_guests"));
    PASS_ON_BOTH_ENGINES("--set", "cpu.dsp=on", "--set", "cpu.shadow_sets=2", "--set", "cpu.machine_check=on",
                         TEST_ELF("awkward_guests"), "--", "--registers", "shadow");
}

Test(hypervisor, lazy_units_make_plain_switches_cheaper_and_pay_with_exits)
{
    struct run lazy = passed(RUN_VZSIM("--set", "cpu.dsp=on", WORLD_SWITCH, "--units", "lazy"));
    struct run eager = passed(RUN_VZSIM("--set", "cpu.dsp=on", WORLD_SWITCH, "--units", "eager"));

    /* An eager switch stores and loads 32 vector registers, at the least. */
    cr_assert_geq(printed(eager, "switch-fpu"), printed(lazy, "switch-plain") + 64);
    cr_assert_geq(printed(eager, "switch-plain"), printed(lazy, "switch-plain") + 64);
    cr_assert_gt(printed(lazy, "switch-msa"), printed(eager, "switch-msa"));
    cr_assert_gt(printed(lazy, "switch-dsp"), printed(lazy, "switch-plain"));
    cr_assert_gt(samples(lazy, "exit.coprocessor"), 0);
    cr_assert_eq(samples(eager, "exit.coprocessor"), 0);
}

Test(hypervisor, shadow_sets_make_exits_and_switches_cheaper)
{
    struct run memory = passed(RUN_VZSIM("--cpu", "m5150", WORLD_SWITCH));
    struct run shadow = passed(RUN_VZSIM("--cpu", "m5150", WORLD_SWITCH, "--registers", "shadow"));

    cr_assert_lt(printed(shadow, "hypercall"), printed(memory, "hypercall"));
    cr_assert_lt(printed(shadow, "switch-plain"), printed(memory, "switch-plain"));
}

Test(hypervisor, guests_share_too_few_shadow_sets_and_migrate_out_of_them)
{
    passed(RUN_VZSIM("--cpu", "m5150", "--set", "cpu.shadow_sets=2", MANY_CORE, "--registers", "shadow"));
    passed(RUN_VZSIM("--cpu", "m5150", "--set", "cpu.shadow_sets=2", EIC_STRESS, "--registers", "shadow"));
}

Test(hypervisor, runs_without_guest_ids)
{
    passed(RUN_VZSIM("--set", "cpu.rad=on", WORLD_SWITCH));
    passed(RUN_VZSIM("--set", "cpu.rad=on", MANY_CORE));

    struct run refused = RUN_VZSIM("--set", "cpu.rad=on", EIC_STRESS);
    cr_assert(refused.status == 2 && strstr(refused.out, "RAD=1"), "%s", refused.out);
}

Test(hypervisor, runs_on_a_root_protection_unit)
{
    passed(RUN_VZSIM("--set", "cpu.fixed_mapping=on", WORLD_SWITCH));
    passed(RUN_VZSIM("--set", "cpu.fixed_mapping=on", MANY_CORE));
    passed(RUN_VZSIM("--set", "cpu.fixed_mapping=on", EIC_STRESS));
}

Test(hypervisor, translates_a_reported_gva_itself)
{
    struct run gva = passed(RUN_VZSIM("--set", "cpu.report_gva=on", WORLD_SWITCH, "--only", "device"));
    struct run gpa = passed(RUN_VZSIM(WORLD_SWITCH, "--only", "device"));

    cr_assert_eq(printed(gva, "GVA reports"), 2 * 17 * (1 + 2)); /* two accesses a turn; VPE 0 alone, then both */
    cr_assert_eq(printed(gpa, "GVA reports"), 0);
    cr_assert_gt(printed(gva, "device"), printed(gpa, "device"));
}

Test(hypervisor, sends_by_itc_within_a_core_and_by_memory_beyond)
{
    struct run run = passed(RUN_VZSIM("--vpes", "4", MANY_CORE, "--messages", "itc"));
    cr_assert_gt(printed(run, "messages by ITC"), 0);
    cr_assert_lt(printed(run, "messages by ITC"), printed(run, "messages"));
}
