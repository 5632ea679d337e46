/* The workloads at full length, and on the largest machine. */
#include <criterion/criterion.h>

#include "tests/support/workload.h"

static void all_pass(const char *cores, const char *vpes, const char *threads)
{
    static const char *const names[] = {"world-switch", "eic-stress", "many-core"};

    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++)
        workload_passed(run_vzsim(ARGUMENTS("--cores", cores, "--vpes", vpes, "--threads", threads, names[i]),
                                  &(struct run_options){.seconds = 3600}));
}

Test(scale, all_pass_at_16_vpes)
{
    all_pass("8", "2", "auto");
}

Test(scale, all_pass_at_64_vpes_with_a_thread_each)
{
    all_pass("32", "2", "per-vpe");
}

Test(scale, all_pass_at_1024_vpes)
{
    all_pass("1024", "1", "auto");
    all_pass("64", "16", "auto");
}

Test(scale, all_pass_at_1024_vpes_with_a_thread_each)
{
    all_pass("512", "2", "per-vpe");
}

/* The period is far shorter than a handler, so most raises merge, which keeps the run to minutes. */
static int64_t peak_memory_for(int64_t raises)
{
    struct run run =
        workload_passed(run_vzsim(ARGUMENTS("--cores", "8", "eic-stress", "--", "--guests", "255", "--period", "100",
                                            "--interrupts", text_of("%lld", (long long)raises)),
                                  &(struct run_options){.seconds = 3600}));
    cr_assert_geq(interrupt_count(run, "raised"), raises);
    return result_integer(run.result, "host/peak_rss_bytes");
}

Test(scale, a_hundred_million_interrupts_to_255_guests_take_no_more_memory_than_a_million)
{
    const int64_t few = peak_memory_for(1000000);
    cr_assert_lt(peak_memory_for(100000000), few + few / 4);
}
