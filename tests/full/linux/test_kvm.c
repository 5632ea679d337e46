#include "tests/support/linux_images.h"
#include "vzsim.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

TestSuite(kvm, .init = need_kvm_images);

static struct run expect_pass(const char *const *arguments, int guests)
{
    const struct run run = run_script(arguments, NULL);
    for (int guest = 1; guest <= guests; guest++)
        expect_words(run.out, text_of("guest %d: passed", guest));
    expect_words(run.out, "linux-kvm: passed");
    return run;
}

Test(kvm, runs_a_guest_on_each_of_four_cores)
{
    const struct run run = expect_pass(ARGUMENTS("linux-kvm", "--cores", "4"), 4);
    cr_expect_eq(result_integer(run.result, "simulated/latency/exit.hypercall/count"), 4000);
}

Test(kvm, runs_on_the_interpreter)
{
    expect_pass(ARGUMENTS("linux-kvm", "--cores", "4", "--engine", "interp"), 4);
}

Test(kvm, repeats_itself_on_any_number_of_threads)
{
    const struct run one = expect_pass(ARGUMENTS("linux-kvm", "--deterministic", "--threads", "1"), 4);
    const struct run two = expect_pass(ARGUMENTS("linux-kvm", "--deterministic", "--threads", "2"), 4);
    expect_same_simulation(one, two);
}

Test(kvm, has_a_breakdown_by_the_kernels_functions_that_adds_up)
{
    const struct run run = expect_pass(ARGUMENTS("linux-kvm", "--cores", "1", "--breakdown"), 1);
    json_t *functions = result_at(run.result, "simulated/breakdown/exit.hypercall/functions");
    int64_t sum = 0;
    for (size_t i = 0; i < json_array_size(functions); i++)
        sum += result_integer(json_array_get(functions, i), "sum");
    cr_expect_eq(sum, result_integer(run.result, "simulated/latency/exit.hypercall/sum"));
    cr_expect_not_null(strstr(run.err, "kvm_mips_handle_exit"));
}

Test(kvm, switches_between_more_guests_than_cpus)
{
    const struct run run = expect_pass(ARGUMENTS("linux-kvm", "--cores", "4", "--", "--guests", "9"), 9);
    cr_expect_gt(result_integer(run.result, "simulated/latency/switch/count"), 0);
}

Test(kvm, tells_guests_apart_by_root_asid)
{
    expect_pass(ARGUMENTS("linux-kvm", "--cores", "4", "--set", "cpu.rad=on", "--", "--guests", "6"), 6);
}

Test(kvm, runs_on_sibling_vpes_of_a_p5600)
{
    expect_pass(ARGUMENTS("linux-kvm", "--cores", "2", "--vpes", "2", "--cpu", "p5600"), 4);
}

Test(kvm, starts_four_cores_and_uses_high_memory_on_malta)
{
    const char *tree = scratch_path("malta.dtb");
    cr_assert_eq(RUN_PROGRAM(VZSIM_PROGRAM, "run", "linux-kvm", "--board", "malta", "--dump-dtb", tree).status, 0);
    expect_pass(ARGUMENTS("linux-kvm", "--board", "malta", "--dtb", tree, "--", "--rounds", "1"), 4);
}

Test(kvm, fails_the_run_when_the_host_complains)
{
    const struct run run = RUN_VZSIM("linux-kvm", "--cores", "1", "--", "--guests", "none");
    cr_expect_eq(run.status, 1);
    expect_words(run.out, "FAILED: --guests");
}

enum { EXC_TLBL = 2, EXC_TLBS = 3, EXC_GE = 27, GUEST_CODES = 32, VECTOR_OFFSET = 0xfff };

/* By ExcCode, and from GUEST_CODES on by GExcCode. */
struct tally {
    _Atomic uint64_t exits[2 * GUEST_CODES];
    FILE *console;
};

/* KVM serves a refill in a few instructions of its own, and does not count it. */
static void count_exit(void *context, const struct vzsim_event *event)
{
    struct tally *tally = context;
    const struct vzsim_exception *cause = &event->exception;
    if ((cause->code != EXC_TLBL && cause->code != EXC_TLBS) || (cause->vector & VECTOR_OFFSET) != 0)
        tally->exits[cause->code == EXC_GE ? GUEST_CODES + cause->guest_code : cause->code]++;
}

static void keep_output(void *context, const uint8_t *bytes, size_t size)
{
    const struct tally *tally = context;
    fwrite(bytes, 1, size, tally->console);
}

static void run_tallied(struct tally *tally)
{
    struct vzsim_error error;
    struct vzsim_settings *settings = vzsim_settings_create(&error);
    cr_assert(vzsim_settings_suit(settings, "linux-kvm", &error));
    struct vzsim *machine = vzsim_create(settings, &error);
    cr_assert(machine && vzsim_load(machine, "linux-kvm", ARGUMENTS("--guests", "6"), &error), "%s", error.message);
    cr_assert(vzsim_on_event(machine, VZSIM_EVENT_BIT(VZSIM_EVENT_EXIT), count_exit, tally, &error));
    vzsim_set_console(machine, &(struct vzsim_console){.write = keep_output, .context = tally});
    cr_assert_eq(vzsim_run(machine, VZSIM_FOREVER, &error), VZSIM_POWERED_OFF);
    vzsim_destroy(machine);
    vzsim_settings_destroy(settings);
}

Test(kvm, counts_the_same_exits_as_the_simulator)
{
    static const char *const counters[2 * GUEST_CODES] = {[0] = " int_exits ",
                                                          [1] = " tlbmod_exits ",
                                                          [EXC_TLBL] = " tlbmiss_ld_exits ",
                                                          [EXC_TLBS] = " tlbmiss_st_exits ",
                                                          [11] = " cop_unusable_exits ",
                                                          [GUEST_CODES] = " vz_gpsi_exits ",
                                                          " vz_gsfc_exits ",
                                                          " vz_hc_exits "};
    char *output = NULL;
    size_t size = 0;
    struct tally tally = {.console = open_memstream(&output, &size)};
    run_tallied(&tally);
    fclose(tally.console);

    for (size_t cause = 0; cause < 2 * GUEST_CODES; cause++) {
        const char *line = counters[cause] ? strstr(output, counters[cause]) : NULL;
        const uint64_t counted = line ? strtoull(line + strlen(counters[cause]), NULL, 10) : 0;
        cr_expect_eq(tally.exits[cause], counted, "cause %zu: %ju exits, and KVM counts %ju", cause,
                     (uintmax_t)tally.exits[cause], (uintmax_t)counted);
        cr_expect(!counters[cause] || counted > 0, "no%s", counters[cause]);
    }
    free(output);
}
