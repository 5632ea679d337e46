/* Each case in mips/ runs alone on a fresh machine: on both engines, and on one host thread and several. */
#include <criterion/criterion.h>
#include <string.h>

#include "core/jit/jit.h"
#include "tests/support/engines.h"

static void check_case(const char *name, const char *cores, const char *vpes, const char *tcs, const char *setting)
{
#define MACHINE                                                                                                        \
    "--cpu", "interaptiv", "--cores", cores, "--vpes", vpes, "--tcs", tcs, "--set", setting, "--set", "mt.slice=101",  \
        "--quantum", "1000", TEST_ELF("mt_cases"), "--", name
    const struct run alone = PASS_ON_BOTH_ENGINES("--threads", "1", MACHINE);
    if (strcmp(vpes, "1") == 0)
        return;

    const struct run spread = RUN_VZSIM("--threads", "per-vpe", "--deterministic", MACHINE);
    cr_assert_eq(spread.status, 0, "on a thread for each VPE:\n%s%s", spread.out, spread.err);
    cr_assert_str_eq(result_string(spread.result, "simulated/state_hash"),
                     result_string(alone.result, "simulated/state_hash"));
    const struct run free_running = RUN_VZSIM("--threads", "per-vpe", "--max-cycles", "100000000", MACHINE);
    cr_assert_eq(free_running.status, 0, "running freely:\n%s%s", free_running.out, free_running.err);
#undef MACHINE
}

#define ON(suite, name, ...)                                                                                           \
    Test(suite, name)                                                                                                  \
    {                                                                                                                  \
        check_case(#name, __VA_ARGS__);                                                                                \
    }
#define ON_ONE_VPE(suite, name)  ON(suite, name, "1", "1", "4", "cpu.mt=on")
#define ON_TWO_VPES(suite, name) ON(suite, name, "1", "2", "2", "cpu.mt=on")

/* clang-format off */
ON_TWO_VPES(registers, reset_runs_only_tc_0_of_vpe_0)
ON_TWO_VPES(registers, mvpconf_describes_the_core_and_is_read_only)
ON_TWO_VPES(registers, only_a_master_vpe_writes_the_configuration)
ON_TWO_VPES(registers, vpeconf1_and_tcbind_need_vpc)
ON_TWO_VPES(registers, xtc_changes_only_while_the_vpe_is_inactive)
ON_TWO_VPES(registers, registers_keep_only_their_writable_fields)
ON_TWO_VPES(registers, tcstatus_shows_the_same_bits_as_status_and_entryhi)
ON_TWO_VPES(registers, dt_is_set_by_retiring_outside_a_handler)
ON_TWO_VPES(registers, tcrestart_names_the_branch_while_its_slot_is_next)
ON_TWO_VPES(registers, writing_tcrestart_clears_the_link)
ON_TWO_VPES(registers, halting_a_tc_in_wait_rewinds_it)

ON_TWO_VPES(transfer, each_tc_has_its_own_registers)
ON_TWO_VPES(transfer, the_rest_of_cp0_belongs_to_the_vpe)
ON(transfer, mftr_and_mttr_reach_the_fpu_and_coprocessor_2, "1", "2", "2", "cpu.cop2=on")
ON_TWO_VPES(transfer, a_tc_that_does_not_exist_reads_all_ones)
ON_TWO_VPES(transfer, another_vpes_tc_is_out_of_reach_without_mvp)

ON_ONE_VPE(issue, a_tc_issues_only_when_activated_and_not_halted)
ON_ONE_VPE(issue, runnable_tcs_take_equal_turns_without_yield)
ON_ONE_VPE(issue, dmt_leaves_only_its_own_tc_running)
ON_ONE_VPE(issue, dvpe_stops_the_other_tcs_of_its_own_vpe)
ON_ONE_VPE(issue, the_tc_that_takes_an_exception_runs_alone_as_xtc)
ON_ONE_VPE(issue, an_interrupt_goes_to_a_tc_without_ixmt)
ON_ONE_VPE(issue, wait_blocks_only_its_own_tc)
ON_ONE_VPE(issue, sc_fails_only_when_another_tc_stored_to_the_line)
ON_ONE_VPE(issue, tcs_lose_no_atomic_addition)
ON_ONE_VPE(issue, an_nmi_goes_to_a_tc_that_can_run_its_handler)

ON_ONE_VPE(fork, fork_starts_a_free_tc_and_yield_0_frees_it)
ON_ONE_VPE(fork, fork_and_yield_are_unprivileged_and_the_child_inherits_ksu)
ON_ONE_VPE(fork, fork_overflows_without_a_free_tc)
ON_ONE_VPE(fork, yield_0_underflows_without_another_dynamic_thread)
ON_ONE_VPE(fork, yield_minus_1_lets_others_run_and_minus_2_does_not)
ON_ONE_VPE(fork, yield_gives_the_inputs_that_yqmask_lets_through)
ON_ONE_VPE(fork, a_positive_yield_waits_for_any_qualifier_that_it_names)
ON_ONE_VPE(fork, a_qualifier_outside_yqmask_is_invalid)
ON_ONE_VPE(fork, ysi_intercepts_the_yield_of_a_dirty_tc)

ON_TWO_VPES(itc, tag_operations_configure_itc_only_with_errctl_itc)
ON_TWO_VPES(itc, the_grain_spaces_the_cells_and_the_mask_bounds_them)
ON_TWO_VPES(itc, itc_hides_the_memory_beneath_it)
ON_TWO_VPES(itc, a_fifo_holds_four_words_in_order)
ON_TWO_VPES(itc, bypass_reads_the_oldest_and_replaces_the_newest)
ON_TWO_VPES(itc, control_sets_the_flags_and_empty_zeroes_the_count)
ON_TWO_VPES(itc, sc_fails_when_its_push_is_dropped)
ON_TWO_VPES(itc, a_semaphore_counts_and_saturates)
ON_TWO_VPES(itc, either_kind_of_cell_serves_both_views)
ON_TWO_VPES(itc, bytes_and_halfwords_are_bus_errors)
ON_TWO_VPES(itc, the_t_bit_traps_the_gating_views)
ON_TWO_VPES(itc, a_blocked_access_waits_for_the_cell_to_change)
ON_TWO_VPES(itc, a_halted_tcs_blocked_access_has_had_no_effect)
ON_TWO_VPES(itc, an_interrupt_aborts_a_blocked_access_which_then_runs_afresh)
ON_TWO_VPES(itc, gsi_intercepts_a_dirty_tc_that_would_block)
ON_TWO_VPES(itc, a_pipeline_across_vpes_keeps_every_word_in_order)

ON_TWO_VPES(vpes, a_vpe_starts_at_tcrestart_when_evpe_runs)
ON_TWO_VPES(vpes, a_vpe_runs_only_while_activated)
ON_TWO_VPES(vpes, a_copied_count_keeps_step)
ON_TWO_VPES(vpes, dvpe_stops_a_sibling_before_the_next_instruction)
ON_TWO_VPES(vpes, dvpe_does_nothing_without_mvp)
ON_TWO_VPES(vpes, dvpe_is_a_lock_between_vpes)
ON_TWO_VPES(vpes, a_sibling_runs_between_one_evpe_and_the_next_dvpe)
ON_TWO_VPES(vpes, mttr_to_cause_interrupts_a_sibling_and_not_in_the_past)
ON_TWO_VPES(vpes, a_vpe_that_halted_itself_starts_again)
ON_TWO_VPES(vpes, a_tc_takes_its_registers_to_another_vpe)
ON(vpes, each_core_has_its_own_mt_state_which_its_reset_restores, "2", "2", "2", "cpu.mt=on")

ON_TWO_VPES(sharing, stlb_needs_vpc_and_gives_the_vpes_one_tlb)
ON(sharing, srsconf0_lends_a_tc_as_a_shadow_set, "1", "2", "2", "cpu.shadow_sets=3")

ON(guest, without_mt_its_instructions_are_reserved, "1", "1", "1", "cpu.mt=off")
ON_TWO_VPES(guest, the_other_mt_instructions_need_cp0_access)
ON_TWO_VPES(guest, a_guest_never_sees_mt)
ON_TWO_VPES(guest, only_the_tc_that_entered_a_guest_runs)
ON_TWO_VPES(guest, dvpe_and_tchalt_stop_a_guest_without_an_exit)
ON_TWO_VPES(guest, a_guest_reaches_itc_and_its_thread_exceptions_go_to_root)

/* clang-format on */

Test(cases, are_all_listed_here)
{
    const char *list = read_whole_file(SOURCE_DIR "/tests/mt/test_mt.c", NULL);
    char *names = text_of("%s", RUN_PROGRAM("grep", "-rhoP", "^CASE\\(\\K\\w+", SOURCE_DIR "/tests/mt/mips").out);
    cr_assert_str_not_empty(names);
    for (const char *name; *(name = strsep(&names, "\n"));)
        cr_expect(strstr(list, text_of(", %s)", name)) || strstr(list, text_of(", %s,", name)), "%s never runs", name);
}

Test(start, software_starts_1024_vpes)
{
    const struct run run =
        RUN_VZSIM("--cores", "64", "--vpes", "16", "--max-cycles", "100000000", TEST_ELF("mt_start_every_vpe"));
    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
    cr_assert_str_eq(run.out, "1024\n");
}

Test(start, a_sibling_is_not_reset_after_its_core_has_started_it)
{
    const struct run run = RUN_VZSIM("--cores", "4", "--vpes", "4", "--threads", "1", "--quantum", "10000",
                                     "--max-cycles", "1000000", TEST_ELF("mt_start_every_vpe"));
    cr_assert_str_eq(run.out, "16\n", "%s", run.err);
}

Test(start, a_core_starts_although_its_reset_outlasts_the_quantum)
{
    const struct run run =
        PASS_ON_BOTH_ENGINES("--cores", "2", "--vpes", "2", "--quantum", "50", "--set", "timing.exception=100",
                             "--max-cycles", "1000000", TEST_ELF("mt_start_every_vpe"));
    cr_assert_str_eq(run.out, "4\n");
}

Test(start, start_all_activates_each_vpe_and_its_first_tc)
{
    const struct run run = PASS_ON_BOTH_ENGINES("--cores", "2", "--vpes", "4", "--tcs", "3", "--start-all",
                                                TEST_ELF("mt_start_every_vpe"));
    cr_assert_str_eq(run.out, "8\n");
}

static const char *hash_of_chaos(const char *seed, const char *engine, const char *threads)
{
    enum { LIMIT_REACHED = 124 };
    const struct run run = RUN_VZSIM("--vpes", "4", "--tcs", "3", "--set", "cpu.shadow_sets=2", "--set",
                                     "jit.threshold=0", "--engine", engine, "--threads", threads, "--deterministic",
                                     "--max-cycles", "400000", TEST_ELF("mt_chaos"), "--", seed);
    cr_assert_eq(run.status, LIMIT_REACHED, "seed %s: %s", seed, run.err);
    return result_string(run.result, "simulated/state_hash");
}

Test(chaos, random_mt_operations_end_alike_on_any_engine_and_threads)
{
    for (uint32_t number = 0; number < 3; number++) {
        const char *seed = text_of("%u", number);
        const char *expected = hash_of_chaos(seed, "interp", "1");
        cr_assert_str_eq(hash_of_chaos(seed, "interp", "per-vpe"), expected, "seed %s", seed);
        if (jit_available())
            cr_assert_str_eq(hash_of_chaos(seed, "jit", "2"), expected, "seed %s", seed);
    }
}
