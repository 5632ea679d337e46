/* Runs the self-checking programs in mips/, each on the processor that it describes. */
#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/engines.h"

#define EVERY_UNIT "--set", "cpu.dsp=2", "--set", "cpu.cop2=on"

static const char *elf(const char *name)
{
    return text_of("%s/%s.elf", PROGRAM_DIR, name);
}

/* clang-format off */
#define PROGRAM(suite, name, ...) Test(suite, name) { PASS_ON_BOTH_ENGINES(__VA_ARGS__, elf(#name)); }

PROGRAM(base, integer,         "--cpu", "p5600")
PROGRAM(base, memory,          "--cpu", "p5600")
PROGRAM(base, exceptions,      "--cpu", "p5600")
PROGRAM(base, tlb,             "--cpu", "p5600")
PROGRAM(base, timers,          "--cpu", "p5600")
PROGRAM(base, eva,             "--cpu", "p5600")
PROGRAM(base, debug_mode,      "--cpu", "p5600")
PROGRAM(base, cop2,            "--set", "cpu.cop2=on")
PROGRAM(base, machine_check,   "--set", "cpu.machine_check=on")
PROGRAM(base, bare,            "--set", "cpu.fpu=off", "--set", "cpu.msa=off", "--set", "cpu.eva=off",
                               "--set", "cpu.drg=off", "--set", "cpu.debug=off",
                               "--set", "cpu.perf_counters=0", "--set", "cpu.watch_pairs=0")

PROGRAM(vz,   guest_mode,      "--cpu", "p5600")
PROGRAM(vz,   gpsi,            "--cpu", "p5600")
PROGRAM(vz,   registers,       EVERY_UNIT)
PROGRAM(vz,   field_changes,   EVERY_UNIT)
PROGRAM(vz,   units,           EVERY_UNIT)
PROGRAM(vz,   two_steps,       "--cpu", "p5600")
PROGRAM(vz,   guest_ids,       "--cpu", "p5600")
PROGRAM(vz,   counters,        "--cpu", "p5600")
PROGRAM(vz,   watch,           "--cpu", "p5600")
PROGRAM(vz,   kvm,             "--cpu", "p5600")
PROGRAM(vz,   scenarios,       "--cpu", "p5600")
PROGRAM(vz,   shadow_sets,     "--cpu", "m5150", "--set", "cpu.shadow_sets=7")
PROGRAM(vz,   root_asid,       "--set", "cpu.rad=on")
PROGRAM(vz,   report_gva,      "--set", "cpu.report_gva=on")
PROGRAM(vz,   protection_unit, "--set", "cpu.fixed_mapping=on", "--memory", "1G")
/* clang-format on */

Test(vz, the_rules_hold_beside_mt)
{
    const char *const programs[] = {TEST_ELF("exceptions"), TEST_ELF("timers"), TEST_ELF("guest_mode"),
                                    TEST_ELF("debug_mode")};
    for (size_t i = 0; i < sizeof programs / sizeof programs[0]; i++)
        PASS_ON_BOTH_ENGINES("--cpu", "interaptiv", "--tcs", "2", programs[i]);
}

Test(injection, each_kind_is_taken_in_root)
{
    static const char *const cases[][2] = {
        {"reset", "reset"},
        {"soft-reset", "soft_reset"},
        {"nmi", "nmi"},
        {"nmi", "nmi_ends_wait"},
        {"nmi", "nmi_waits_for_debug_mode_to_end"},
        {"bus-error", "bus_error"},
        {"cache-error", "cache_error"},
        {"cache-error", "cache_error_with_cv"},
        {"cache-error", "cache_error_with_bev"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++)
        PASS_ON_BOTH_ENGINES("--set", text_of("inject.events=%s@1000000", cases[i][0]), elf("signals"), "--",
                             cases[i][1]);
}

static int64_t cycles_until_nmi_is_handled(const char *events)
{
    const struct run run = PASS_ON_BOTH_ENGINES("--cores", "2", "--set", events, elf("signals"), "--", "nmi");
    return result_integer(run.result, "simulated/vpes/0/cycles");
}

Test(soft_tlb, agrees_with_a_model_through_random_changes_of_entries_and_asids)
{
    PASS_ON_BOTH_ENGINES(TEST_ELF("core_random_mappings"));
}

Test(injection, comes_at_its_cycle_and_to_its_vpe)
{
    cr_assert_eq(cycles_until_nmi_is_handled("inject.events=nmi@500000:1,nmi@1001234:0") -
                     cycles_until_nmi_is_handled("inject.events=nmi@1000000"),
                 1234);
}

Test(injection, a_bad_event_is_named)
{
    static const char *const cases[][2] = {
        {"nmi", "'nmi' is not"},       {"nmi@5,irq@6", "'irq@6' is not"}, {"nmi@-1", "'nmi@-1' is not"},
        {"nmi@5:", "'nmi@5:' is not"}, {"nmi@5x", "'nmi@5x' is not"},     {"reset@99999999999999999999", "is not"},
        {"nmi@5:1", "no VPE 1"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const struct run run = RUN_VZSIM("--set", text_of("inject.events=%s", cases[i][0]), elf("signals"));
        cr_assert_eq(run.status, 2);
        cr_assert_not_null(strstr(run.err, cases[i][1]), "%s", run.err);
    }
}
