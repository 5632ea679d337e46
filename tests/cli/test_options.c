#include "tests/cli/expect.h"

Test(options, bad_usage_gets_one_line_and_status_2)
{
    expect_refusal(RUN_PROGRAM(VZSIM_PROGRAM), "give a command");
    expect_refusal(VZSIM("walk"), "unknown command 'walk'");
    expect_refusal(VZSIM("run"), "give an ELF file or a workload");
    expect_refusal(VZSIM("list", "colours"), "'colours'");
    expect_refusal(RUN_VZSIM(SUBJECT, "--rounds", "3"), "unknown option '--rounds'");
    expect_refusal(RUN_VZSIM(SUBJECT, "--a\nb"), "'--a?b'");
    expect_refusal(RUN_VZSIM(SUBJECT, "extra"), "go after --");
    expect_refusal(RUN_VZSIM(SUBJECT, "--cores"), "--cores needs a value");
    expect_refusal(RUN_VZSIM(SUBJECT, "--cores", "0"), "--cores: 0 is out of range; give 1 to 1024");
    expect_refusal(RUN_VZSIM(SUBJECT, "--engine", "kvm"), "auto, jit or interp");
    expect_refusal(RUN_VZSIM(SUBJECT, "--set", "cpu.msa"), "KEY=VALUE");
    expect_refusal(RUN_VZSIM(SUBJECT, "--config", "absent.ini"), "absent.ini: No such file");
    expect_refusal(RUN_VZSIM(SUBJECT, "-smp", "3,threads=2"), "-smp");
    expect_refusal(RUN_VZSIM(SUBJECT, "-smp", "2,threads=0"), "out of range");
}

Test(options, a_bad_image_gets_one_line_and_status_2)
{
    expect_refusal(RUN_VZSIM("world-swich"), "no such file or workload");
    expect_refusal(RUN_VZSIM(scratch_directory()), "Is a directory");
    expect_refusal(RUN_VZSIM(VZSIM_PROGRAM), "not MIPS");
    expect_refusal(RUN_VZSIM(scratch_file("cut.elf", read_whole_file(SUBJECT, NULL), 5000)), "cut short");
    expect_refusal(RUN_VZSIM(SUBJECT, "--memory", "1M"), "try --memory 2M");
}

Test(options, each_option_sets_its_key_and_beats_a_file)
{
    static const char file[] = "[machine]\ncores = 7\ntcs = 3\n";
    json_t *result =
        RUN_VZSIM("--cores=2", "--vpes", "2", SUBJECT, "--config", scratch_file("a.ini", file, strlen(file)),
                  "--deterministic", "--threads", "per-vpe", "--set", "cpu.dsp = 1")
            .result;
    cr_expect_eq(result_integer(result, "config/machine.cores"), 2);
    cr_expect_eq(result_integer(result, "config/machine.tcs"), 3);
    cr_expect_eq(result_integer(result, "config/cpu.dsp"), 1);
    cr_expect(json_is_true(result_at(result, "config/run.deterministic")));
    cr_expect_eq(result_integer(result, "host/threads"), 4);
}

Test(options, qemus_spellings_work)
{
    const struct run run =
        RUN_VZSIM("-smp", "6,threads=2", "-m", "64", "-cpu", "P5600", "-nographic", "-kernel", SUBJECT);
    cr_expect_eq(result_integer(run.result, "config/machine.cores"), 3);
    cr_expect_eq(result_integer(run.result, "config/machine.vpes"), 2);
    cr_expect_eq(result_integer(run.result, "config/machine.memory"), 64 << 20);
    cr_expect_str_eq(VZSIM("-smp", "2", "-kernel", SUBJECT).out, "hello\n");
}

Test(options, the_list_of_settings_is_a_file_that_changes_nothing)
{
    const struct run list = VZSIM("list", "settings");
    const struct run with = RUN_VZSIM(SUBJECT, "--config", scratch_file("all.ini", list.out, list.out_size));
    expect_words(list.out, "machine.cores");
    cr_assert_eq(with.status, 0, "%s", with.err);
    cr_expect(json_equal(result_at(with.result, "config"), result_at(RUN_VZSIM(SUBJECT).result, "config")));
}

Test(options, lists_name_the_presets_and_workloads)
{
    expect_words(VZSIM("list", "cpus").out, "\np5600 ");
    expect_words(VZSIM("list", "boards").out, "manycore ");
    expect_words(VZSIM("list").out, "  world-switch ");
}

/* The text without the backslashes that roff wants before its hyphens. */
static const char *read_manual_page(void)
{
    char *page = read_whole_file(SOURCE_DIR "/packaging/vzsim.1", NULL);
    char *to = page;
    for (const char *from = page; *from; from++)
        if (*from != '\\')
            *to++ = *from;
    *to = '\0';
    return page;
}

Test(options, every_option_of_the_help_is_in_the_manual_page_and_the_docs)
{
    const char *page = read_manual_page();
    const char *usage = read_whole_file(SOURCE_DIR "/docs/usage.md", NULL);
    const char *help = VZSIM("run", "--help").out;
    expect_words(help, "\n  --cores N");
    for (const char *line = help; (line = strstr(line, "\n  --")); line++) {
        const char *option = text_of("%.*s", (int)strcspn(line + 3, " "), line + 3);
        cr_expect_not_null(strstr(page, option), "packaging/vzsim.1 lacks %s", option);
        cr_expect_not_null(strstr(usage, option), "docs/usage.md lacks %s", option);
    }
}

Test(options, bash_completes_commands_options_and_names)
{
    static const char script[] =
        ". \"$1\"; try() { COMP_WORDS=(\"$0\" \"$@\"); COMP_CWORD=$#;"
        " _vzsim \"$0\" \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"; echo \"${COMPREPLY[*]}\"; };"
        " try li; try run --det; try run --cpu m; try run --set machine.v; try run wor";
    const struct run run = RUN_PROGRAM("bash", "-c", script, VZSIM_PROGRAM, SOURCE_DIR "/packaging/vzsim.bash");
    cr_expect_str_eq(run.out, "list\n--deterministic\nm5150\nmachine.vpes=\nworld-switch\n");
}
