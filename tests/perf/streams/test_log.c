#include "tests/support/expect.h"
#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static const char one_guest[] = TEST_ELF("one_guest");
static const char hello[] = WORKLOAD_ELF("hello");

#define LOG_OF(...) log_of(ARGUMENTS("--log-file", scratch_path("log"), __VA_ARGS__), NULL)

static char *log_of(const char *const *arguments, json_t **result)
{
    const struct run run = run_vzsim(arguments, NULL);
    cr_assert_not_null(run.result, "%s", run.err);
    if (result)
        *result = run.result;
    return read_whole_file(scratch_path("log"), NULL);
}

static int64_t count(const char *text, const char *words)
{
    int64_t found = 0;
    const char *end = text + strlen(text);
    for (; (text = memmem(text, (size_t)(end - text), words, strlen(words))); text++)
        found++;
    return found;
}

Test(log, an_instruction_has_its_disassembly_and_writes_and_then_its_events)
{
    expect_in_order(LOG_OF("--log", "all", one_guest),
                    ARGUMENTS("0 vpe0  root ", "2408005a  addiu t0, zero, 90", " t0=0000005a\n", "sb t0, 1023(t1)\n",
                              "write ", "+0x7 (180003ff) = 5a\n", " t2=0000005a\n", "read ", " GuestCtl1=00030003\n",
                              "eret", " Status=00000000\n", "guest3  entry at", " s0=00000007\n", "hypcall 0x5",
                              "(not retired)", "exit for HC", "exception HC"));
}

Test(log, an_exception_names_its_rule_and_its_tlb_step)
{
    const char *log = LOG_OF("--log", "exceptions", one_guest);
    expect_in_order(log, ARGUMENTS("guest3  exception HC at", "(hypcall 0x5), to root", "guest3  exception TLBL at",
                                   "address 04000000, to root", "step 2, root TLB: no TLB entry matches\n"));
    cr_expect_eq(count(log, "\n"), 2);
}

Test(log, filters_choose_guests_cycles_and_vpes)
{
    const char *guest = LOG_OF("--log", "instructions", "--log-guests", "3", one_guest);
    cr_expect_eq(count(guest, "\n"), 6, "%s", guest);
    cr_expect_eq(count(guest, " guest3 "), 6);
    cr_expect_eq(count(LOG_OF("--log", "instructions", "--log-guests", "root,4-9", one_guest), " guest3 "), 0);

    const char *cycles = LOG_OF("--log", "instructions", "--log-from", "1", "--log-to", "2", one_guest);
    expect_in_order(cycles, ARGUMENTS("1 vpe0", "lui t1", "2 vpe0", "sb t0"));
    cr_expect_eq(count(cycles, "\n"), 2);

    const char *vpes = LOG_OF("--log", "all", "--log-vpes", "1-2", "--cores", "4", hello);
    cr_expect(count(vpes, " vpe1 ") && count(vpes, " vpe2 "));
    cr_expect_eq(count(vpes, " vpe1 ") + count(vpes, " vpe2 "), count(vpes, "\n"));
}

/* The VPEs spin on locks and stall on each other's pages. */
Test(log, has_one_line_for_each_instruction_retired_and_each_raise)
{
    json_t *result = NULL;
    const char *log = log_of(
        ARGUMENTS("--log-file", scratch_path("log"), "--log", "instructions", "--deterministic", "--cores", "2", hello),
        &result);
    cr_expect_eq(count(log, "\n") - count(log, "(not retired)"),
                 result_integer(result, "simulated/instructions/root") +
                     result_integer(result, "simulated/instructions/guest"));

    log = LOG_OF("--log", "interrupts", "--cores", "2", hello);
    cr_expect_eq(count(log, "raise guest timer"), 2, "%s", log);
    cr_expect_eq(count(log, "take guest timer"), 2);
}

#define SHORT_RUN      "--deterministic", "--cores", "2", "--max-cycles", "1500000"
#define SIMULATED(...) result_at(RUN_VZSIM(SHORT_RUN, __VA_ARGS__).result, "simulated")

Test(log, and_trace_change_no_simulated_result)
{
    static const char *const workloads[] = {"eic-stress", "many-core"};
    for (size_t i = 0; i < 2; i++) {
        const json_t *plain = SIMULATED(workloads[i]);
        cr_assert_not_null(plain);
        cr_expect(json_equal(plain, SIMULATED("--trace", "/dev/null", workloads[i])));
        cr_expect(json_equal(plain, SIMULATED("--log", "exceptions,switches,interrupts,devices", "--log-file",
                                              "/dev/null", workloads[i])));
        /* Every instruction is inspected, though few are printed. */
        cr_expect(json_equal(plain, SIMULATED("--log", "all", "--log-guests", "200", "--log-file", "/dev/null",
                                              "--trace", "/dev/null", workloads[i])));
        cr_expect(json_equal(plain, SIMULATED("--log", "instructions", "--log-vpes", "1", "--log-from", "900000",
                                              "--log-to", "950000", "--log-file", "/dev/null", workloads[i])));
    }
}

Test(log, changes_no_cycle_of_the_coherent_model)
{
    cr_expect(json_equal(SIMULATED("--timing", "coherent", "many-core"),
                         SIMULATED("--timing", "coherent", "--log", "all", "--log-guests", "200", "many-core")));
}

Test(log, of_a_spinning_vpe_heeds_the_time_limit_within_a_long_quantum)
{
    static const uint32_t branch_to_itself[] = {0x1000ffff, 0};
    const char *image = scratch_file("spin.bin", branch_to_itself, sizeof branch_to_itself);
    const struct run run = RUN_VZSIM("--log", "instructions", "--log-file", "/dev/null", "--quantum", "1000000000",
                                     "--timeout", "0.1", "--entry", "0x80100000", image);
    cr_expect_eq(run.status, 124, "%s", run.err);
    cr_expect_lt(result_integer(run.result, "simulated/cycles"), 1000000000);
}

Test(log, bad_settings_get_one_line)
{
    static const char *const cases[][3] = {
        {"--log", "exception", "there is no 'exception'"},
        {"--log-vpes", "1", "log.vpes: cannot hold '1'"},
        {"--log-guests", "3-1", "cannot hold '3-1'"},
        {"--log-guests", "256", "cannot hold '256'"},
        {"--log-to", "4", "log.from is after log.to"},
        {"--log-file", "/no/such/log", "/no/such/log: No such"},
        {"--trace", "/no/such/trace", "/no/such/trace: No such"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const struct run run = RUN_VZSIM("--log", "all", "--log-from", "5", cases[i][0], cases[i][1], one_guest);
        cr_expect_eq(run.status, 2);
        cr_expect(strstr(run.err, cases[i][2]) && count(run.err, "\n") == 1, "%s", run.err);
    }
}

Test(log, a_full_disk_fails_the_run_but_keeps_its_result)
{
    const struct run run = RUN_VZSIM("--log", "all", "--log-file", "/dev/full", one_guest);
    cr_expect_eq(run.status, 125);
    cr_expect_not_null(strstr(run.err, "/dev/full: No space left"));
    cr_expect_eq(result_integer(run.result, "simulated/status"), 7);
}
