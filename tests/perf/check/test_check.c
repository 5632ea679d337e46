#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/expect.h"
#include "tests/support/run.h"

#define STATUS_FINDINGS 125

static const char interrupts[] = TEST_ELF("check_interrupts");
static const char switches[] = TEST_ELF("check_switches");
static const char pages[] = TEST_ELF("check_pages");

/* Such as "leak:HI/LO lost:interrupt ". */
static const char *summary(const struct run *run)
{
    const json_t *findings = result_at(run->result, "simulated/findings");
    const char *text = "";
    cr_assert(json_is_array(findings), "%s", run->err);
    for (size_t i = 0; i < json_array_size(findings); i++)
        text = text_of("%s%s:%s ", text, result_string(json_array_get(findings, i), "kind"),
                       result_string(json_array_get(findings, i), "subject"));
    return text;
}

static void expect(const struct run run, const char *name, const char *findings)
{
    cr_expect_str_eq(summary(&run), findings, "%s: %s", name, run.err);
    cr_expect_eq(run.status, *findings ? STATUS_FINDINGS : 0, "%s", name);
    cr_expect_null(strstr(run.out, "FAIL"), "%s", run.out);
}

/* The harness maps the whole program writable, which is a finding of its own. */
static struct run run_case(const char *program, const char *name, const char *setting)
{
    return RUN_VZSIM("--check", "--set", program == pages ? "check.root_code=on" : "check.root_code=off", "--set",
                     "cpu.dsp=2", "--set", "jit.threshold=0", "--set", "check.starved_after=150000", "--set", setting,
                     program, "--", name);
}

static void expect_case_with(const char *setting, const char *program, const char *name, const char *findings)
{
    expect(run_case(program, name, setting), name, findings);
}

static void expect_case(const char *program, const char *name, const char *findings)
{
    expect_case_with("run.engine=auto", program, name, findings);
}

Test(check, finds_interrupts_lost_duplicated_and_misrouted)
{
    expect_case(interrupts, "saved_and_restored", "");
    expect_case(interrupts, "dropped_by_root", "lost:interrupt ");
    expect_case(interrupts, "injected_again", "duplicated:interrupt ");
    expect_case(interrupts, "passed_through_to_the_wrong_guest", "misrouted:interrupt ");
}

Test(check, finds_an_interrupt_starved_by_root_but_not_by_its_owner)
{
    expect_case(interrupts, "kept_waiting", "starved:interrupt ");
    expect_case(interrupts, "never_scheduled", "starved:interrupt ");
    expect_case(interrupts, "put_aside_for_good", "starved:interrupt ");
    expect_case(interrupts, "still_put_aside_at_the_end", "");
    expect_case(interrupts, "masked_by_its_running_owner", "");
    expect_case_with("check.starved_after=500000", interrupts, "kept_waiting", "");
}

Test(check, accepts_lazy_switching_emulation_and_renumbering)
{
    expect_case(switches, "switches_everything", "");
    expect_case(switches, "leaves_what_guests_write_before_reading", "");
    expect_case(switches, "switches_the_fpu_lazily", "");
    expect_case(switches, "emulates_and_switches_in_one_exit", "");
    expect_case(switches, "swaps_guestids", "");
    expect_case(switches, "reuses_a_guestid_for_a_new_guest", "");
    expect_case(switches, "swaps_the_guestids_of_guests_that_differ_in_one_argument", "");
    expect_case(switches, "runs_twins_that_differ_only_in_the_fpu", "");
    expect_case(switches, "sets_a_register_for_a_hypercall_and_switches", "");
    expect_case(switches, "returns_results_in_lo", "");
    expect_case(switches, "restarts_a_guest", "");
    expect_case(switches, "gives_a_guest_an_exception_and_switches", "");
    expect_case(switches, "drops_the_fpu_when_its_mode_changes", "");
    expect_case(switches, "leaves_a_field_that_is_not_used", "");
    expect_case(switches, "gives_a_new_guest_the_value_that_another_wrote", "");
}

Test(check, finds_each_kind_of_state_that_leaks)
{
    expect_case(switches, "skips_hilo", "leak:HI/LO ");
    expect_case(switches, "skips_dsp", "leak:DSP ");
    expect_case(switches, "skips_fpu", "leak:FPU ");
    expect_case(switches, "skips_the_upper_half_of_a_double", "leak:FPU ");
    expect_case(switches, "skips_fcsr", "leak:FCSR ");
    expect_case(switches, "skips_msa", "leak:MSA ");
    expect_case(switches, "skips_the_rounding_mode", "leak:FCSR ");
    expect_case(switches, "skips_msacsr", "leak:MSACSR ");
    expect_case(switches, "skips_dspcontrol", "leak:DSPControl ");
    expect_case(switches, "skips_a_vector_that_is_only_added_to", "leak:FPU leak:MSA ");
    expect_case(switches, "skips_the_asid", "leak:EntryHi ");
    expect_case(switches, "skips_the_base_of_the_page_table", "leak:Context ");
    expect_case(switches, "skips_cp0", "leak:KScratch1 ");
    expect_case(switches, "skips_the_link", "leak:LLbit ");
    expect_case(switches, "skips_hilo_between_two_of_one_guest", "leak:HI/LO ");
    expect_case(switches, "starts_a_guest_on_anothers_hilo", "leak:HI/LO ");
    expect_case(switches, "opens_the_fpu_without_loading_it", "leak:FPU ");
}

Test(check, finds_state_that_a_switch_clobbers)
{
    expect_case(switches, "spoils_the_saved_lo", "clobber:HI/LO ");
    expect_case(switches, "spoils_lo_with_no_other_guest", "clobber:HI/LO ");
    expect_case(switches, "spoils_the_saved_ebase", "clobber:EBase ");
    expect_case_with("cpu.rad=on", switches, "loses_a_wired_entry", "clobber:wired entries ");
}

Test(check, finds_guest_tlb_entries_left_behind_only_with_no_guestid)
{
    expect_case_with("cpu.rad=on", switches, "keeps_the_guest_tlb", "leak:guest TLB ");
    expect_case_with("cpu.rad=on", switches, "empties_the_guest_tlb", "");
    expect_case_with("cpu.rad=on", switches, "keeps_an_entry_of_its_own_making", "");
    expect_case(switches, "keeps_the_guest_tlb", "");
}

Test(check, finds_roots_code_writable)
{
    expect_case(pages, "maps_its_code_read_only", "");
    expect_case(pages, "wipes_old_code_and_gives_the_page_away", "");
    expect_case(pages, "maps_its_code_writable", "root_code:root TLB ");
    expect_case(pages, "runs_code_from_a_guests_page", "root_code:root TLB ");
}

Test(check, finds_a_page_that_two_declared_machines_can_write)
{
    expect_case_with("check.machines=1,2", pages, "lets_two_guests_write_a_page", "shared_page:RAM ");
    expect_case_with("check.machines=1+2,3-9", pages, "lets_two_guests_write_a_page", "");
    expect_case_with("check.machines=1,2", pages, "lets_one_guest_write_what_another_reads", "");
    expect_case(pages, "lets_two_guests_write_a_page", "");
}

Test(check, refuses_a_bad_list_of_machines)
{
    static const char *const lists[] = {"0", "1,", "3-2", "256", "1;2", "1-3,2", "x"};
    for (size_t i = 0; i < sizeof lists / sizeof lists[0]; i++) {
        const struct run run = RUN_VZSIM("--check", "--set", text_of("check.machines=%s", lists[i]), pages);
        cr_expect(run.status == 2 && strstr(run.err, "check.machines"), "%s: %s", lists[i], run.err);
    }
}

Test(check, has_a_switch_for_each_kind)
{
    expect_case_with("check.lost=off", interrupts, "dropped_by_root", "");
    expect_case_with("check.duplicated=off", interrupts, "injected_again", "");
    expect_case_with("check.misrouted=off", interrupts, "passed_through_to_the_wrong_guest", "");
    expect_case_with("check.starved=off", interrupts, "kept_waiting", "");
    expect_case_with("check.leak=off", switches, "skips_hilo", "");
    expect_case_with("check.clobber=off", switches, "spoils_the_saved_lo", "");
    expect_case_with("check.root_code=off", pages, "maps_its_code_writable", "");
    expect(RUN_VZSIM("--check", "--set", "check.machines=1,2", "--set", "check.shared_page=off", pages, "--",
                     "lets_two_guests_write_a_page"),
           "shared_page", "");
    expect(RUN_VZSIM(pages, "--", "maps_its_code_writable"), "no --check", "");
}

Test(check, ignores_the_state_that_it_is_told_to)
{
    expect_case_with("check.ignore=KScratch1,hi/lo", switches, "skips_hilo", "");
    expect_case_with("check.ignore=FPU", switches, "skips_a_vector_that_is_only_added_to", "leak:MSA ");

    const struct run run = run_case(switches, "skips_hilo", "check.ignore=FPU,HI");
    cr_expect(run.status == 2 && strstr(run.err, "check.ignore: `HI`"), "%s", run.err);
}

Test(check, names_the_place_the_guests_and_the_cause)
{
    const struct run run = run_case(switches, "skips_hilo", "run.engine=interp");
    json_t *finding = result_at(run.result, "simulated/findings/0");
    const char *message = "guest 1 reads LO = 0x00000222, which guest 2 left behind";

    cr_expect_str_eq(result_string(finding, "message"), message);
    cr_expect(strstr(run.err, message) && strstr(run.err, result_string(finding, "pc")), "%s", run.err);
    cr_expect_eq(result_integer(finding, "guests/0"), 1);
    cr_expect_eq(result_integer(finding, "guests/1"), 2);
    cr_expect_lt(result_integer(finding, "cycle"), result_integer(run.result, "simulated/cycles"));
}

#define SMALL_MACHINE "--deterministic", "--cores", "2", "--vpes", "2"
#define MANY_CORE     "many-core", "--", "--rounds", "4"

Test(check, finds_nothing_in_the_reference_hypervisor_and_changes_nothing)
{
    const struct run plain = RUN_VZSIM(SMALL_MACHINE, MANY_CORE);
    const struct run checked = RUN_VZSIM(SMALL_MACHINE, "--check", MANY_CORE);
    expect(checked, "many-core", "");
    expect_same_simulation(plain, checked);

    expect(RUN_VZSIM(SMALL_MACHINE, "--check", "--set", "cpu.rad=on", MANY_CORE), "many-core with RAD=1", "");
    expect(RUN_VZSIM("--check", "--cores", "2", "--vpes", "1", "world-switch", "--", "--iterations", "8"),
           "world-switch", "");
    expect(RUN_VZSIM(SMALL_MACHINE, "--check", "eic-stress", "--", "--interrupts", "3000"), "eic-stress", "");
}

Test(check, finds_the_reference_hypervisors_planted_faults)
{
    static const char *const rows[][3] = {{"eic-stress", "drop-irq", "lost:"},
                                          {"eic-stress", "repeat-irq", "duplicated:"},
                                          {"eic-stress", "wrong-guest", "misrouted:"},
                                          {"many-core", "skip-hilo", "leak:HI/LO"}};
    for (size_t i = 0; i < sizeof rows / sizeof rows[0]; i++) {
        const struct run run = RUN_VZSIM(SMALL_MACHINE, "--check", rows[i][0], "--", "--fault", rows[i][1]);
        cr_expect(run.status == STATUS_FINDINGS && strstr(summary(&run), rows[i][2]), "%s: %s", rows[i][1], run.err);
    }
}
