/* What the host may refuse. Each case gets a message and a status that is not 0. */
#include "tests/cli/expect.h"

Test(faults, an_unwritable_result_is_refused_before_the_run)
{
    expect_refusal(VZSIM("run", SUBJECT, "--json", scratch_path("absent/a.json")), "cannot be written: No such file");
    expect_refusal(VZSIM("run", SUBJECT, "--json", scratch_directory()), "cannot be written: Is a directory");
}

Test(faults, a_result_that_does_not_fit_leaves_the_old_one_and_no_draft)
{
    scratch_file("a.json", "old", 3);
    const struct run run = SHELL("ulimit -f 1; \"$0\" run -q --engine interp \"$1\" --json \"$2/a.json\"");
    cr_expect_eq(run.status, 125);
    expect_words(run.err, "a.json: was not written: File too large");
    cr_expect_str_eq(read_whole_file(scratch_path("a.json"), NULL), "old");
    cr_expect_null(strstr(RUN_PROGRAM("ls", "-A", scratch_directory()).out, ".vzsim-"));
}

Test(faults, a_result_goes_through_a_link_or_a_pipe_without_replacing_it)
{
    const struct run run = SHELL("cd \"$2\" && : >real && ln -s real link && mkfifo pipe &&"
                                 "\"$0\" run -q \"$1\" --json link && { \"$0\" run -q \"$1\" --json pipe & } &&"
                                 "grep -c schema real pipe && wait && test -L link -a -p pipe");
    cr_expect_eq(run.status, 0, "%s", run.err);
    expect_words(run.out, "real:1\npipe:1\n");
}

Test(faults, a_full_standard_output_is_reported)
{
    const struct run run = SHELL("\"$0\" run \"$1\" >/dev/full");
    cr_expect_eq(run.status, 125);
    expect_words(run.err, "standard output: No space left on device");
    cr_expect_eq(SHELL("\"$0\" list settings >/dev/full").status, 125);
}

Test(faults, a_closed_pipe_ends_the_run_with_its_result)
{
    const struct run run = SHELL("\"$0\" run \"$1\" --json \"$2/a.json\" -- chatter | head -n 1");
    expect_words(run.err, "standard output: Broken pipe");
    expect_words(read_whole_file(scratch_path("a.json"), NULL), "\"status\": 125");
}

/* The shell holds the pipe's other end, and reads one line of it. */
#define STOP_READING(options)                                                                                          \
    "mkfifo \"$2/pipe\"; \"$0\" run \"$1\" --json \"$2/a.json\" " options " -- chatter >\"$2/pipe\" &"                 \
    "exec 3<\"$2/pipe\"; read -r line <&3;"

Test(faults, the_time_limit_ends_a_run_whose_output_nobody_reads)
{
    cr_expect_eq(SHELL(STOP_READING("--timeout 1") "wait $!").status, 124);
    expect_words(read_whole_file(scratch_path("a.json"), NULL), "\"status\": 124");
}

Test(faults, a_signal_ends_a_run_whose_output_nobody_reads)
{
    cr_expect_eq(SHELL(STOP_READING("") "sleep 1; kill $!; wait $!").status, 143);
    expect_words(read_whole_file(scratch_path("a.json"), NULL), "\"status\": 143");
}

/* A sanitizer needs more address space than any limit leaves. */
#ifndef VZSIM_SANITIZED
Test(faults, too_little_memory_is_reported)
{
    expect_refusal(SHELL("ulimit -v 500000; \"$0\" run \"$1\" --memory 2G"), "out of memory");
}

Test(faults, too_few_threads_are_reported)
{
    const struct run run =
        SHELL("ulimit -v 300000; \"$0\" run \"$1\" --memory 16M --engine interp --cores 1024 --threads per-vpe");
    cr_expect(run.status == 2 || run.status == 125, "%s", run.err);
    expect_words(run.err, "vzsim: the host ");
}
#endif
