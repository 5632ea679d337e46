/* One round of each benchmark, whose checksum the same source gives on the host. */
#include <criterion/criterion.h>
#include <glob.h>
#include <string.h>

#include "tests/support/engines.h"

#define BENCH_DIR BUILD_DIR "/perf/bench/"

Test(benchmarks, print_the_hosts_checksum_in_root_mode_and_as_guests)
{
    glob_t natives;

    cr_assert_eq(glob(BENCH_DIR "*.native", 0, NULL, &natives), 0);
    for (size_t i = 0; i < natives.gl_pathc; i++) {
        const char *native = natives.gl_pathv[i];
        const char *image = text_of("%.*s.elf", (int)(strrchr(native, '.') - native), native);
        const struct run expected = RUN_PROGRAM(native, "1");
        const struct run root = RUN_VZSIM(image, "--", "1");
        const struct run guest = RUN_VZSIM(image, "--", "guest", "1");

        cr_assert_eq(expected.status, 0, "%s: %s", native, expected.out);
        cr_expect_str_eq(root.out, expected.out, "%s: %s%s", image, root.out, root.err);
        cr_expect_str_eq(guest.out, expected.out, "%s as a guest: %s%s", image, guest.out, guest.err);
        cr_expect_gt(result_integer(guest.result, "simulated/instructions/guest"),
                     result_integer(guest.result, "simulated/instructions/root"));
    }
    globfree(&natives);
}

Test(benchmarks, of_the_privileged_architecture_pass_on_both_engines)
{
    PASS_ON_BOTH_ENGINES(BENCH_DIR "syscall.elf", "--", "1");
    PASS_ON_BOTH_ENGINES(BENCH_DIR "refill.elf", "--", "1");
    PASS_ON_BOTH_ENGINES(BENCH_DIR "asid.elf", "--", "1");
}

Test(benchmarks, of_exits_are_seen_as_hypercalls_and_as_switches)
{
    enum { CALLS = 100000 };
    const struct run hypercalls = PASS_ON_BOTH_ENGINES(BENCH_DIR "hypercall.elf", "--", "1");
    const struct run switches = PASS_ON_BOTH_ENGINES(BENCH_DIR "switch.elf", "--", "1");

    cr_expect_eq(result_integer(hypercalls.result, "simulated/latency/exit.hypercall/count"), CALLS);
    cr_expect_eq(result_integer(switches.result, "simulated/latency/switch/count"), CALLS);
}

Test(benchmarks, independent_work_has_one_checksum_however_it_is_shared)
{
    const char *image = BENCH_DIR "independent.elf";
    const struct run alone = RUN_VZSIM(image, "--", "12");
    const struct run shared = RUN_VZSIM("--cores", "5", image, "--", "12");

    cr_assert_eq(alone.status, 0);
    cr_assert_eq(shared.status, 0);
    cr_expect_str_eq(shared.out, alone.out);
}
