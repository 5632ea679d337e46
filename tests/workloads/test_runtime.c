#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/workload.h"

static FILE *expected;

#define SHOW(...) fprintf(expected, __VA_ARGS__)
#include "tests/workloads/library_cases.h"

Test(runtime, formats_divides_and_moves_as_the_hosts_c_library_does)
{
    char *text = NULL;
    size_t size = 0;
    expected = open_memstream(&text, &size);
    show_library_cases();
    fclose(expected);
    cr_assert_str_eq(RUN_VZSIM(TEST_ELF("runtime_library")).out, text);
    free(text);
}

Test(runtime, starts_every_vpe_once_from_reset_and_under_start_all)
{
    static const struct {
        int cores, vpes, tcs;
    } shapes[] = {{1, 1, 1}, {3, 1, 1}, {1, 16, 1}, {2, 4, 3}, {20, 2, 1}};
    const char *image = TEST_ELF("runtime_smp");

    for (size_t i = 0; i < 2 * sizeof shapes / sizeof shapes[0]; i++) {
        const int cores = shapes[i / 2].cores;
        const int vpes = shapes[i / 2].vpes;
        struct run run = RUN_VZSIM("--cores", text_of("%d", cores), "--vpes", text_of("%d", vpes), "--tcs",
                                   text_of("%d", shapes[i / 2].tcs), "--set",
                                   i % 2 ? "machine.start_all=on" : "machine.start_all=off", image);
        cr_assert_str_eq(run.out, text_of("%d x %d, sum %d\n", cores, vpes, cores * vpes * (cores * vpes - 1) / 2));
    }
}

Test(options, help_lists_the_workloads_own_and_the_hypervisors)
{
    static const char *const own[][2] = {
        {"world-switch", "--iterations"}, {"eic-stress", "--interrupts"}, {"many-core", "--rounds"}};

    for (size_t i = 0; i < sizeof own / sizeof own[0]; i++) {
        struct run run = RUN_VZSIM(own[i][0], "--", "--help");
        cr_assert_eq(run.status, 0);
        cr_assert(strstr(run.out, own[i][1]) && strstr(run.out, "skip-hilo"), "%s", run.out);
    }
}

Test(options, a_bad_one_gets_one_line_and_status_2)
{
    static const char *const cases[][3] = {
        {"--storm", "1", "no such option"},
        {"--guests", "256", "from 1 to 255"},
        {"--guests", "0", "from 1 to 255"},
        {"--guests", "1x", "'1x'"},
        {"--seed", "4294967296", "from 0 to 4294967295"},
        {"--fault", "typo", "one of none, drop-irq"},
        {"--seed=1", "--guests", "missing"},
        {"--guests=255", "--sources=2", "lower --guests or --sources"},
        {"--registers", "shadow", "--cpu m5150"},
    };

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct run run = RUN_VZSIM("eic-stress", "--", cases[i][0], cases[i][1]);
        cr_assert_eq(run.status, 2, "%s", run.out);
        cr_assert(strstr(run.out, cases[i][2]) && strchr(run.out, '\n') == run.out + run.out_size - 1, "%s", run.out);
    }
}

Test(runtime, says_when_ram_is_too_small)
{
    struct run run = RUN_VZSIM("--memory", "14M", "world-switch");
    cr_assert(run.status == 2 && strstr(run.out, "raise --memory"), "%s%s", run.out, run.err);
}
