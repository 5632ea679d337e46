/* Each instrument has a test that it changes nothing. This one has them all at once. */
#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <string.h>
#include <unistd.h>

/* $0 is vzsim, $1 the workload's ELF file, and the rest are options. gdb stops in root, steps, looks and lets go. */
static const char session[] =
    "elf=$1; shift\n"
    "\"$0\" run \"$@\" --json result.json --breakdown --check --html page.html --trace trace.json \\\n"
    "    --gdb ./socket -S --log all --log-file log --log-from 300000 --log-to 310000 2>report &\n"
    "while [ ! -s report ]; do sleep 0.05; done\n"
    "gdb-multiarch -nx -batch \"$elf\" -ex 'target remote ./socket' -ex 'break *context_load' -ex 'ignore 1 10' \\\n"
    "    -ex continue -ex 'stepi 150' -ex 'info threads' -ex 'monitor tlb' -ex continue -ex delete -ex continue \\\n"
    "    -ex continue\n"
    "wait\n";

static void expect_in_file(const char *name, const char *text)
{
    cr_expect_not_null(strstr(read_whole_file(scratch_path(name), NULL), text), "%s has no '%s'", name, text);
}

Test(instruments, all_at_once_change_no_simulated_result)
{
#define OPTIONS                                                                                                        \
    "--deterministic", "--cores", "2", "--vpes", "2", "--max-cycles", "600000", "--timeout", "200", "world-switch"
    static const char vzsim[] = VZSIM_PROGRAM;
    static const char elf[] = WORKLOAD_ELF("world-switch");
    json_t *plain = result_at(RUN_VZSIM(OPTIONS).result, "simulated");
    const struct run run = run_program(ARGUMENTS("sh", "-c", session, vzsim, elf, OPTIONS),
                                       &(struct run_options){.directory = scratch_directory()});
    cr_assert_eq(access(scratch_path("result.json"), F_OK), 0, "%s%s", run.out, run.err);
    json_t *watched = result_at(parse_json(read_whole_file(scratch_path("result.json"), NULL)), "simulated");

    cr_expect_not_null(strstr(run.out, "Breakpoint 1, context_load"), "%s%s", run.out, run.err);
    expect_in_file("report", "--check made no findings");
    expect_in_file("report", "Breakdown of switch");
    expect_in_file("page.html", "context_load");
    expect_in_file("trace.json", "root: HC");
    expect_in_file("log", "eret");

    cr_expect_gt(result_integer(plain, "latency/switch/count"), 10);
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach (plain, name, member)
        cr_expect(json_equal(member, json_object_get(watched, name)), "%s differs", name);
}
