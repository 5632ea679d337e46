/* What VPEs see of each other's stores. The programs check themselves; tests/full/races runs them for longer. */
#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/run.h"

/* Each way in which the engine lets VPEs meet. It hands a short quantum to one thread alone. */
static const char *const modes[][2] = {
    {"run.threads=2", "jit.threshold=0"},        {"run.threads=2", "run.quantum=20000"},
    {"run.threads=2", "run.engine=interp"},      {"run.threads=1", "run.quantum=37"},
    {"run.threads=2", "run.deterministic=true"},
};

static void pass_in_every_mode(const char *image, const char *cores, const char *vpes, const char *last_words)
{
    for (size_t i = 0; i < sizeof modes / sizeof modes[0]; i++) {
        const struct run run = RUN_VZSIM("--timeout", "120", "--cores", cores, "--vpes", vpes, "--set", modes[i][0],
                                         "--set", modes[i][1], image);
        cr_expect(run.status == 0 && strstr(run.out, last_words), "with %s and %s, status %d:\n%s%s", modes[i][0],
                  modes[i][1], run.status, run.out, run.err);
    }
}

Test(litmus, mp_sb_lb_2_2w_and_corr_show_no_forbidden_outcome)
{
    pass_in_every_mode(TEST_ELF("races_litmus"), "2", "1", "CoRR+SYNC");
}

Test(litmus, iriw_shows_no_forbidden_outcome)
{
    pass_in_every_mode(TEST_ELF("races_litmus"), "2", "2", "IRIW+SYNC");
}

Test(litmus, sb_shows_all_three_interleaved_outcomes_when_vpes_take_short_turns)
{
    const char *image = TEST_ELF("races_litmus");
    const struct run run = RUN_VZSIM("--cores", "2", "--threads", "1", "--deterministic", "--quantum", "3", image, "--",
                                     "--rounds", "4000");

    cr_expect(strstr(run.out, "SB+SYNC: 3 outcomes, relaxed 0\n"), "%s", run.out);
}

Test(ll_sc, is_exact_between_cores)
{
    pass_in_every_mode(TEST_ELF("races_exact_links"), "2", "1", "");
}

Test(ll_sc, is_exact_between_the_vpes_of_a_core)
{
    pass_in_every_mode(TEST_ELF("races_exact_links"), "1", "2", "");
}

Test(ll_sc, a_contended_lock_excludes_and_makes_progress)
{
    pass_in_every_mode(TEST_ELF("races_contention"), "4", "2", "");
}

Test(ll_sc, a_stack_without_tags_survives_a_b_a)
{
    pass_in_every_mode(TEST_ELF("races_lock_free_stack"), "4", "1", "");
}

Test(rewritten_code, is_seen_by_other_vpes_after_synci_and_an_ipi)
{
    pass_in_every_mode(TEST_ELF("races_rewritten_code"), "3", "1", "");
}

Test(rewritten_code, is_seen_by_its_writer_while_another_vpe_rewrites_the_same_page)
{
    const char *image = TEST_ELF("races_shared_code_page");
    const struct run run = RUN_VZSIM("--timeout", "120", "--cores", "2", "--threads", "per-vpe", "--quantum", "1000000",
                                     "--set", "jit.threshold=0", image);

    cr_expect_eq(run.status, 0, "%s%s", run.out, run.err);
}
