#include "tests/cli/expect.h"

#include <signal.h>

static void expect_ending(struct run run, int status, const char *outcome)
{
    cr_assert_eq(run.status, status, "%s", run.err);
    cr_expect_eq(result_integer(run.result, "simulated/status"), status);
    cr_expect_str_eq(result_string(run.result, "simulated/outcome"), outcome);
    expect_words(run.err, text_of("(status %d)", status));
}

Test(endings, the_status_is_the_programs_own_and_only_its_console_is_on_standard_output)
{
    const struct run run = RUN_VZSIM(SUBJECT, "--", "fail");
    expect_ending(run, 42, "exit");
    cr_expect_str_eq(run.out, "hello\n");
    cr_expect_str_empty(RUN_VZSIM(SUBJECT, "--quiet").err);
}

Test(endings, a_program_starts_with_bev_and_without_erl_and_its_instructions_are_counted)
{
    const struct run run = RUN_VZSIM(TEST_ELF("cli_counted"));
    expect_ending(run, 4, "exit");
    cr_expect_eq(result_integer(run.result, "simulated/instructions/root"), 9);
    cr_expect_eq(result_integer(run.result, "simulated/cycles"), 9);
}

Test(endings, the_cycle_limit_is_exact)
{
    const struct run run = RUN_VZSIM(SUBJECT, "--max-cycles", "12345", "--", "spin");
    expect_ending(run, 124, "cycle-limit");
    cr_expect_eq(result_integer(run.result, "simulated/cycles"), 12345);
}

Test(endings, the_time_limit_gives_124)
{
    expect_ending(RUN_VZSIM(SUBJECT, "--timeout", "0.05", "--", "spin"), 124, "time-limit");
}

Test(endings, ctrl_c_and_sigterm_give_whole_results)
{
    const char *const *spin = ARGUMENTS(SUBJECT, "--", "spin");
    expect_ending(run_vzsim(spin, &(struct run_options){.signal = SIGINT}), 130, "stopped");
    expect_ending(run_vzsim(spin, &(struct run_options){.signal = SIGTERM}), 143, "stopped");
}

Test(endings, ctrl_c_completes_every_other_output_too)
{
    const char *const *spin = ARGUMENTS(SUBJECT, "--html", scratch_path("page"), "--csv", scratch_path("table"),
                                        "--trace", scratch_path("trace"), "--log", "all", "--log-to", "9", "--log-file",
                                        scratch_path("log"), "--", "spin");
    expect_ending(run_vzsim(spin, &(struct run_options){.signal = SIGINT}), 130, "stopped");
    expect_words(read_whole_file(scratch_path("page"), NULL), "</html>");
    expect_words(read_whole_file(scratch_path("table"), NULL), "program,row,");
    expect_words(read_whole_file(scratch_path("log"), NULL), "vpe0");
    expect_words(read_whole_file(scratch_path("trace"), NULL), "\"complete\":true}}\n");
}

Test(endings, a_machine_that_sleeps_for_good_says_where)
{
    const struct run run = RUN_VZSIM(SUBJECT, "--cores", "2", "--vpes", "2", "--", "sleep");
    expect_ending(run, 125, "asleep");
    expect_words(run.err, "VPEs 0-3    waiting at 0x");
    expect_words(run.err, "(doze+0x");
}

Test(endings, an_exception_with_no_handler_is_named)
{
    const struct run run = RUN_VZSIM(TEST_ELF("cli_unhandled"), "--cores", "2");
    expect_ending(run, 125, "asleep");
    expect_words(run.err, "after an Address Error on a load or fetch at 0x80100004 (_start+0x4), address 0x80000001");
    expect_words(run.err, "VPE 1       not started");
}

Test(endings, start_all_starts_every_vpe_at_the_entry_point)
{
    const struct run run = RUN_VZSIM(TEST_ELF("cli_unhandled"), "--cores", "2", "--vpes", "2", "--start-all");
    expect_words(run.err, "VPEs 0-3    found no code in the boot ROM, after an Address Error");
}

Test(progress, a_terminal_gets_a_line_that_is_erased_before_the_report)
{
    const char *screen = scratch_path("screen");
    const char *command = text_of("'%s' run '%s' --timeout 200 -- mute &\n"
                                  "until grep -q MIPS '%s'; do kill -0 $! || exit; sleep 0.05; done; kill $!; wait",
                                  VZSIM_PROGRAM, SUBJECT, screen);
    const struct run run =
        RUN_PROGRAM("env", "SHELL=/bin/sh", "TERM=xterm", "NO_COLOR=1", "script", "-qefc", command, screen);
    expect_words(run.out, " MIPS\r\033[K\r\ncli_subject.elf was stopped");
}

Test(progress, a_file_gets_no_line)
{
    const struct run run =
        RUN_PROGRAM("env", "TERM=xterm", VZSIM_PROGRAM, "run", SUBJECT, "--timeout", "0.7", "--", "mute");
    cr_expect_eq(run.status, 124);
    cr_expect_null(strchr(run.err, '\033'));
}
