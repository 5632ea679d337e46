#include "tests/cli/expect.h"

#include <stdlib.h>
#include <unistd.h>

#define SWEEP(...) VZSIM("sweep", "--out", scratch_path("out"), __VA_ARGS__)
#define HYPERCALLS "world-switch", "--cores", "1", "--vpes", "1", "--", "--only", "hypercall", "--iterations", "8"

static char *in_folder(const char *name)
{
    return read_whole_file(scratch_path(text_of("out/%s", name)), NULL);
}

static json_t *point(int number)
{
    return parse_json(in_folder(text_of("points/%d.json", number)));
}

/* The least cycles of a hypercall, from the table's line for a value. */
static long least_at(const char *value, long *count)
{
    const char *start = text_of("\n%s,,exit.hypercall,", value);
    char *rest = strstr(in_folder("sweep.csv"), start);
    cr_assert_not_null(rest);
    *count = strtol(rest + strlen(start), &rest, 10);
    return strtol(strchr(rest + 1, ',') + 1, NULL, 10);
}

Test(sweep, latency_follows_the_swept_value_and_seeds_add_up)
{
    long count = 0;
    const struct run run = SWEEP("--vary", "timing.eret=10,110", "--seeds", "1,2", HYPERCALLS);
    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
    /* An exit has one ERET. */
    cr_expect_eq(least_at("110", &count), least_at("10", &count) + 100);
    cr_expect_eq(count, 2 * result_integer(point(0), "simulated/latency/exit.hypercall/count"));
    expect_words(in_folder("sweep.html"), "Latency against timing.eret");
    expect_words(in_folder("sweep.html"), "<h3>exit.hypercall</h3><svg");
}

Test(sweep, lists_and_ranges_span_the_grid)
{
    static const int expected[] = {7, 1, 3, 9, 20, 25};
    cr_assert_eq(SWEEP("--vary", "timing.eret=7,1..10:x3,20..29:5", SUBJECT).status, 0);
    for (int i = 0; i < 6; i++)
        cr_expect_eq(result_integer(point(i), "config/timing.eret"), expected[i]);
    cr_expect_neq(access(scratch_path("out/points/6.json"), F_OK), 0);
}

Test(sweep, a_failing_point_is_listed_with_a_command_that_replays_it)
{
    static const char awkward[] = "it's $(exit 9) `exit 9` \"*\" %n;";
    const struct run run = SWEEP("--vary", "ending=pass,fail", "--seeds", "5", SUBJECT, "--", "{ending}", awkward);
    static const char heading[] = "Point 1 ended with status 42. To replay it:\n";
    cr_expect_eq(run.status, 1);
    expect_words(run.out, "1 of 2 points passed");
    const char *line = strstr(run.out, heading);
    cr_assert_not_null(line, "%s", run.out);
    line += strlen(heading);

    const char *options = strstr(line, " run ") + strlen(" run ");
    const char *command =
        text_of("%.*s --json \"$0\" %.*s", (int)(options - line), line, (int)strcspn(options, "\n"), options);
    cr_expect_eq(RUN_PROGRAM("sh", "-c", command, scratch_path("replay.json")).status, 42);
    json_t *replay = parse_json(read_whole_file(scratch_path("replay.json"), NULL));
    cr_expect_str_eq(result_string(replay, "program/2"), awkward);
    cr_expect_eq(result_integer(replay, "config/run.seed"), 5);
    cr_expect(json_equal(result_at(replay, "simulated"), result_at(point(1), "simulated")));
}

Test(sweep, another_status_can_pass)
{
    cr_expect_eq(SWEEP("--seeds", "1", "--max-cycles", "9", SUBJECT).status, 1);
    cr_expect_eq(SWEEP("--seeds", "1", "--max-cycles", "9", SUBJECT, "--pass", "124").status, 0);
}

/* Sends a signal to a sweep of three points while the second runs. */
static struct run interrupt(const char *signal)
{
    return SHELL(text_of("cd \"$2\"; rm -f out/points/1.log\n"
                         "\"$0\" sweep --out out --jobs 1 --vary e=a,spin,b --timeout 200 \"$1\" -- {e} &\n"
                         "until grep -qs hello out/points/1.log; do kill -0 $! || exit; sleep 0.05; done\n"
                         "kill -%s $!; wait $!; status=$?; flock out true; exit $status",
                         signal));
}

Test(sweep, it_resumes_at_the_point_that_was_interrupted)
{
    cr_assert_eq(interrupt("KILL").status, 128 + 9);
    scratch_file("out/points/0.log", "kept", 4);

    const struct run again = interrupt("TERM");
    cr_expect_eq(again.status, 128 + 15);
    expect_words(again.err, "Resuming: 1 of 3 points are done");
    cr_expect_str_eq(in_folder("points/0.log"), "kept");
    cr_expect_neq(access(scratch_path("out/points/1.status"), F_OK), 0);
    cr_expect_neq(access(scratch_path("out/points/2.log"), F_OK), 0);
}

Test(sweep, a_resumed_sweep_gives_what_a_whole_one_does)
{
    const struct run whole = SWEEP("--vary", "timing.eret=1,2", HYPERCALLS);
    scratch_file("out/points/1.json", "{", 1);
    expect_words(SWEEP("--vary", "timing.eret=1,2", HYPERCALLS).err, "points/1.status to run that point again");
    scratch_file("out/points/1.status", "", 0);
    const struct run resumed = SWEEP("--vary", "timing.eret=1,2", HYPERCALLS);
    cr_expect_eq(resumed.status, 0);
    cr_expect_str_eq(resumed.out, whole.out);
}

Test(sweep, it_does_not_resume_another_sweep_or_another_build)
{
    size_t size = 0;
    const char *bytes = read_whole_file(SUBJECT, &size);
    const char *image = scratch_file("hv.elf", bytes, size);
    cr_assert_eq(SWEEP("--seeds", "1", image).status, 0);
    expect_refusal(SWEEP("--seeds", "2", image), "holds a sweep of other options");
    expect_refusal(SWEEP("--seeds", "1", scratch_file("hv.elf", bytes, size + 1)), "files that have changed");
}

Test(sweep, swept_values_stay_text)
{
    cr_assert_eq(SWEEP("--vary", "x==<b>", "--vary", "y=<u>", "--append", "{x}{y}", HYPERCALLS).status, 0);
    expect_words(in_folder("sweep.csv"), "\n\"'=<b>\",y=<u>,exit.hypercall,");
    expect_words(in_folder("sweep.html"), ">=&#60;b&#62;<");
    expect_words(in_folder("sweep.html"), ">y=&#60;u&#62;<");
}

Test(sweep, a_bad_grid_is_refused_before_anything_is_made)
{
    expect_refusal(SWEEP(SUBJECT), "nothing varies");
    expect_refusal(SWEEP("--vary", "machine.cores=1,0", SUBJECT), "machine.cores");
    expect_refusal(SWEEP("--vary", "cores=1", SUBJECT), "{cores} is in none");
    expect_refusal(SWEEP("--seeds", "9..1", SUBJECT), "is no range");
    expect_refusal(SWEEP("--seeds", "1..1001", "--vary", "timing.eret=1..1000", SUBJECT), "more than 1000000 points");
    expect_refusal(SWEEP("--seeds", "1", "--trace", scratch_path("trace"), SUBJECT), "is for a single run");
    expect_refusal(SWEEP("--seeds", "1", "--set", text_of("trace.file=%s", scratch_path("trace")), SUBJECT),
                   "is for a single run");
    expect_refusal(SWEEP("--seeds", "1", "--via", "mail", SUBJECT), "give local, parallel or slurm");
    expect_refusal(SWEEP("--seeds", "1", scratch_path("none.elf")), "none.elf");
    cr_expect_neq(access(scratch_path("out"), F_OK), 0);
}
