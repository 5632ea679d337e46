/* What the host may refuse. Each case gets a message and a status that is not 0. */
#include "tests/cli/expect.h"

#include <stdio.h>
#include <unistd.h>

static const char *const outputs[] = {"--json", "--html", "--csv", "--trace", "--log-file"};
enum { OUTPUTS = sizeof outputs / sizeof *outputs };

/* The log goes to the last file that is named for it. */
#define RUN_WITH_A_LOG(...) VZSIM("run", "-q", "--log", "all", "--log-file", "/dev/null", __VA_ARGS__)

Test(faults, an_unwritable_output_is_refused_before_the_run)
{
    for (size_t i = 0; i < OUTPUTS; i++) {
        expect_refusal(RUN_WITH_A_LOG(SUBJECT, outputs[i], scratch_path("absent/a")), "No such file");
        expect_refusal(RUN_WITH_A_LOG(SUBJECT, outputs[i], scratch_directory()), "Is a directory");
    }
}

Test(faults, a_full_disk_under_any_output_is_reported)
{
    for (size_t i = 0; i < OUTPUTS; i++) {
        const struct run run = RUN_WITH_A_LOG(SUBJECT, outputs[i], "/dev/full");
        cr_expect_eq(run.status, 125, "%s", outputs[i]);
        expect_words(run.err, "No space left on device");
    }
    cr_expect_eq(SHELL("\"$0\" run \"$1\" 2>/dev/full").status, 125);
}

Test(faults, no_output_replaces_an_input_or_another_output)
{
    const char *input = scratch_file("input", "[run]", 5);
    for (size_t i = 0; i < OUTPUTS; i++) {
        expect_refusal(RUN_WITH_A_LOG(input, outputs[i], input), "is an input");
        expect_refusal(
            RUN_WITH_A_LOG(SUBJECT, outputs[i], scratch_path("new"), outputs[(i + 1) % OUTPUTS], scratch_path("./new")),
            "is named twice");
    }
    expect_refusal(VZSIM("run", SUBJECT, "--config", input, "--json", input), "is an input");
    expect_refusal(VZSIM("run", SUBJECT, "--initrd", input, "--set", text_of("trace.file=%s", input)), "is an input");
    expect_refusal(VZSIM("run", "--load", text_of("%s@0x1000", input), "--dump-dtb", input), "is an input");
    cr_expect_str_eq(read_whole_file(input, NULL), "[run]");
}

Test(faults, a_refused_run_leaves_the_outputs_of_an_earlier_one)
{
    const char *old = scratch_file("old", "old", 3);
    for (size_t i = 0; i < OUTPUTS; i++) {
        expect_refusal(RUN_WITH_A_LOG(scratch_path("absent.elf"), outputs[i], old), "absent.elf");
        cr_expect_str_eq(read_whole_file(old, NULL), "old");
    }
}

Test(faults, the_console_does_not_leak_into_a_file_when_standard_output_is_closed)
{
    const struct run run = SHELL("\"$0\" run -q \"$1\" --trace \"$2/trace\" >&-");
    cr_expect_eq(run.status, 125);
    expect_words(run.err, "standard output: Bad file descriptor");
    cr_expect_null(strstr(read_whole_file(scratch_path("trace"), NULL), "hello"));
}

Test(faults, a_log_or_a_trace_that_nobody_reads_any_more_ends_the_run)
{
    static const char *const options[] = {"--log switches --log-file", "--trace"};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
        const struct run run =
            SHELL(text_of("\"$0\" run many-core --cores 1 --vpes 1 --timeout 60 --json \"$2/a.json\" %s /dev/fd/3 "
                          "-- --rounds 10000000 3>&1 >/dev/null | head -c 1",
                          options[i]));
        expect_words(run.err, "/dev/fd/3: Broken pipe");
        expect_words(read_whole_file(scratch_path("a.json"), NULL), "\"status\": 125");
    }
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

Test(faults, a_page_for_which_memory_ran_out_is_not_written_with_a_hole)
{
    const char *result = SOURCE_DIR "/tests/cli/breakdown.json";
    const char *page = scratch_path("page");
    cr_assert_eq(VZSIM("report", result, "--html", page).status, 0);
    const char *whole = read_whole_file(page, NULL);

    for (uint32_t nth = 1;; nth++) {
        remove(page);
        const struct run run = RUN_PROGRAM("env", "LD_PRELOAD=" BUILD_DIR "/tests/libcli_scarce_memory.so",
                                           text_of("REFUSE=%u", nth), VZSIM_PROGRAM, "report", result, "--html", page);
        if (!strstr(run.err, "refused")) {
            cr_expect_gt(nth, 2);
            break;
        }
        if (run.status == 0)
            cr_expect(strcmp(read_whole_file(page, NULL), whole) == 0, "refusal %u changed the page", nth);
        else
            cr_expect(strstr(run.err, "memory") && access(page, F_OK) != 0, "refusal %u: %s", nth, run.err);
    }
}

static int64_t peak_after(const char *deed, const char *cycles, const char *quantum)
{
    const struct run run = RUN_VZSIM(TEST_ELF("cli_greedy"), "--cores", "2", "--check", "--breakdown", "--set",
                                     "jit.cache_bytes=1M", "--set", "jit.threshold=0", "--max-cycles", cycles,
                                     "--quantum", quantum, "--threads", "1", "--", deed);
    cr_assert_str_eq(result_string(run.result, "simulated/outcome"), "cycle-limit");
    return result_integer(run.result, "host/peak_rss_bytes");
}

/* Each longer run makes a hundred thousand more translations or messages, of about a hundred bytes each. */
Test(faults, a_program_cannot_make_the_host_grow)
{
    cr_expect_lt(peak_after("code", "3M", "auto") - peak_after("code", "300k", "auto"), 4 << 20);
    cr_expect_lt(peak_after("messages", "5M", "auto") - peak_after("messages", "2M", "auto"), 4 << 20);
    cr_expect_lt(peak_after("messages", "5M", "1G") - peak_after("messages", "2M", "1G"), 4 << 20);
}

Test(faults, too_few_threads_are_reported)
{
    const struct run run =
        SHELL("ulimit -v 300000; \"$0\" run \"$1\" --memory 16M --engine interp --cores 1024 --threads per-vpe");
    cr_expect(run.status == 2 || run.status == 125, "%s", run.err);
    expect_words(run.err, "vzsim: the host ");
}
#endif

Test(faults, a_dash_is_standard_output_and_makes_no_file)
{
    const struct run_options here = {.directory = scratch_directory()};
    for (size_t i = 0; i < sizeof outputs / sizeof *outputs; i++) {
        const struct run run = run_program(
            ARGUMENTS(VZSIM_PROGRAM, "run", "--log", "instructions", "--max-cycles", "9", outputs[i], "-", SUBJECT),
            &here);
        cr_expect(run.status == 124 && run.out_size > 0, "%s: %s", outputs[i], run.err);
        cr_assert_neq(access(scratch_path("-"), F_OK), 0, "%s", outputs[i]);
    }
}
