#include <criterion/criterion.h>

#include "tests/support/engines.h"
#include "tests/support/expect.h"

struct counts {
    int64_t raised, delivered, merged, withdrawn, pending, lost, duplicated, misrouted;
};

struct history {
    const char *name; /* a case of mips/outcomes.c */
    struct counts counts;
    const char *row; /* the one irq. row that has samples, if it is checked */
    int64_t samples;
};

static struct counts counts_of(const struct run *run)
{
    return (struct counts){interrupt_count(*run, "raised"),     interrupt_count(*run, "delivered"),
                           interrupt_count(*run, "merged"),     interrupt_count(*run, "withdrawn"),
                           interrupt_count(*run, "pending"),    interrupt_count(*run, "lost"),
                           interrupt_count(*run, "duplicated"), interrupt_count(*run, "misrouted")};
}

static const char *counts_text(struct counts c)
{
    return text_of(
        "raised %ld delivered %ld merged %ld withdrawn %ld pending %ld lost %ld duplicated %ld misrouted %ld",
        (long)c.raised, (long)c.delivered, (long)c.merged, (long)c.withdrawn, (long)c.pending, (long)c.lost,
        (long)c.duplicated, (long)c.misrouted);
}

static void expect_histories(const struct history *histories)
{
    for (const struct history *history = histories; history->name; history++) {
        const struct run run = RUN_VZSIM(TEST_ELF("probe_outcomes"), "--", history->name);
        const char *actual = counts_text(counts_of(&run));
        cr_expect_eq(run.status, 0, "%s: %s", history->name, run.out);
        cr_expect_str_eq(actual, counts_text(history->counts), "%s: %s", history->name, actual);
        if (history->row)
            cr_expect_eq(sample_count(run, history->row), history->samples, "%s", history->name);
    }
}

/* clang-format off */
#define EXPECT_HISTORIES(...) expect_histories((const struct history[]){__VA_ARGS__, {0}})

Test(audit, follows_each_raise_to_one_end)
{
    EXPECT_HISTORIES(
        {"taken_twice_and_merged",          {.raised = 2, .delivered = 1, .merged = 1}, "irq.root", 1},
        {"never_taken",                     {.raised = 1, .pending = 1},                "irq.root", 0},
        {"level_dropped_and_timer_rearmed", {.raised = 2, .withdrawn = 2},              "irq.root", 0},
        {"cleared_unseen",                  {.raised = 1, .lost = 1},                   "irq.root", 0},
        {"served_in_a_handler",             {.raised = 1, .delivered = 1},              "irq.root", 0},
        {"served_by_polling",               {.raised = 1, .delivered = 1},              "irq.root", 0});
}

Test(audit, accepts_each_way_of_passing_an_interrupt_on)
{
    EXPECT_HISTORIES(
        {"direct",                            {.raised = 1, .delivered = 1},               "irq.direct", 1},
        {"left_pending_for_the_guest_bus",    {.raised = 1, .delivered = 1},               "irq.nonresident", 1},
        {"left_pending_and_in_gripl",         {.raised = 1, .delivered = 1},               "irq.nonresident", 1},
        {"acknowledged_and_carried",          {.raised = 1, .delivered = 1},               "irq.nonresident", 1},
        {"level_dropped_by_root_and_carried", {.raised = 1, .delivered = 1},               "irq.nonresident", 1},
        {"saved_and_restored",                {.raised = 2, .delivered = 2},               "irq.nonresident", 2},
        {"still_put_aside_at_the_end",        {.raised = 3, .delivered = 2, .pending = 1}, "irq.nonresident", 2},
        {"queued_deeply",                     {.raised = 200, .delivered = 200},           NULL, 0},
        {"polled_by_root_and_injected",       {.raised = 1, .delivered = 1},               "irq.nonresident", 1},
        {"renumbered_on_the_way",             {.raised = 1, .delivered = 1},               "irq.nonresident", 1},
        {"injected_and_restored",             {.raised = 1, .delivered = 1},               "irq.injected", 1},
        {"injected_and_taken_back",           {.raised = 1, .withdrawn = 1},               "irq.injected", 0},
        {"injected_at_a_sources_level",       {.raised = 4, .delivered = 4},               "irq.injected", 3},
        {"forwarded_at_a_sources_level",      {.raised = 3, .delivered = 3},               "irq.injected", 1});
}

Test(audit, follows_lines_across_switches)
{
    EXPECT_HISTORIES(
        {"vip_restored_before_and_after_its_handler", {.raised = 1, .delivered = 1}, "irq.injected", 1},
        {"vip_raised_twice",                          {.raised = 2, .delivered = 2}, "irq.injected", 2},
        {"timer_saved_and_restored",                  {.raised = 1, .delivered = 1}, "irq.nonresident", 1},
        {"timer_injected_under_changing_guestids",    {.raised = 2, .delivered = 2}, "irq.injected", 2},
        {"passed_through",                            {.raised = 1, .delivered = 1}, "irq.direct", 1});
}

Test(audit, catches_each_fault)
{
    EXPECT_HISTORIES(
        {"dropped_by_root",                        {.raised = 1, .lost = 1},                                 NULL, 0},
        {"dropped_by_a_root_that_restores_others", {.raised = 3, .delivered = 2, .lost = 1},                 NULL, 0},
        {"overwritten_by_the_next",                {.raised = 2, .delivered = 1, .lost = 1},                 NULL, 0},
        {"injection_overwritten_by_the_gic",       {.raised = 3, .delivered = 2, .lost = 1},                 NULL, 0},
        {"injected_again",                         {.raised = 2, .delivered = 2, .duplicated = 1},           NULL, 0},
        {"gripl_left_behind_a_running_handler",    {.raised = 1, .delivered = 1, .duplicated = 1},           NULL, 0},
        {"carried_to_the_wrong_guest",             {.raised = 1, .lost = 1, .misrouted = 1},                 NULL, 0},
        {"injected_into_the_wrong_guest_later",    {.raised = 2, .delivered = 1, .lost = 1, .misrouted = 1}, NULL, 0},
        {"passed_through_to_the_wrong_guest",      {.raised = 1, .pending = 1, .misrouted = 1},              NULL, 0});
}
/* clang-format on */

#define STORM_ON_QUEUEING                                                                                              \
    "--cores", "2", "--set", "storm.sources=12", "--set", "storm.route=on", "--set", "storm.first_guest=1", "--set",   \
        "storm.guests=3", "--set", "storm.maps=2", "--set", "storm.start=100000", "--set", "storm.period=1000",        \
        "--set", "storm.jitter=900", "--set", "storm.limit=300", "--quantum", "2000", TEST_ELF("probe_queueing")

static void expect_a_clean_storm(const struct run *run)
{
    const struct counts counts = counts_of(run);
    cr_assert_eq(run->status, 0, "%s", run->err);
    cr_expect(counts.raised == 12 * INT64_C(300) && counts.delivered + counts.merged == counts.raised && !counts.lost &&
                  !counts.duplicated && !counts.misrouted,
              "%s", counts_text(counts));
    cr_expect_gt(sample_count(*run, "irq.injected"), 0, "no interrupt moved between VPEs");
}

Test(audit, finds_nothing_wrong_with_a_hypervisor_that_queues_across_vpes)
{
    const struct run run = RUN_VZSIM("--threads", "2", STORM_ON_QUEUEING);
    expect_a_clean_storm(&run);
}

Test(audit, gives_the_same_result_on_any_number_of_threads)
{
    const struct run one = RUN_VZSIM("--deterministic", "--threads", "1", STORM_ON_QUEUEING);
    const struct run two = RUN_VZSIM("--deterministic", "--threads", "2", STORM_ON_QUEUEING);
    expect_a_clean_storm(&one);
    expect_same_simulation(one, two);
}
