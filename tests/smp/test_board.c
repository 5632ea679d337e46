#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <string.h>

#define PROBE(...) RUN_VZSIM(TEST_ELF("board_probe"), __VA_ARGS__)

Test(board, each_cpu_preset_has_its_prid_and_modules)
{
    cr_expect_str_eq(PROBE("--cpu", "p5600").out, "prid 0001a800 msa 1 dsp 0 mt 0 ram 256\n");
    cr_expect_str_eq(PROBE("--cpu", "m5150").out, "prid 0001a700 msa 0 dsp 1 mt 0 ram 256\n");
    cr_expect_str_eq(PROBE("--cpu", "interaptiv").out, "prid 0001a120 msa 0 dsp 1 mt 1 ram 256\n");
}

Test(board, a_second_vpe_or_tc_turns_mt_on_and_a_second_core_does_not)
{
    cr_expect_not_null(strstr(PROBE("--vpes", "2").out, "mt 1"));
    cr_expect_not_null(strstr(PROBE("--tcs", "2").out, "mt 1"));
    cr_expect_not_null(strstr(PROBE("--cores", "2").out, "mt 0"));
}

Test(board, power_off_gives_status_0)
{
    const struct run run = PROBE("--memory", "3968M");
    cr_assert_eq(run.status, 0, "%s", run.err);
    cr_assert_not_null(strstr(run.out, "ram 3968"));
    cr_assert_str_eq(result_string(run.result, "simulated/outcome"), "power-off");
}

Test(board, a_device_that_was_moved_is_gone_from_its_old_place)
{
    const struct run run = PROBE("--set", "board.uart_base=0x19000000", "--set", "board.unclaimed=zero");
    cr_assert_eq(run.status, 0);
    cr_assert_null(strchr(run.out, '\n'));
}

Test(board, overlaps_are_refused)
{
    static const char *const clashes[] = {"board.uart_base=0x1000", "board.cpc_base=0x1bdc8000",
                                          "board.rom_base=0x0f000000", "board.gic_base=0x1fc00000"};
    for (size_t i = 0; i < sizeof clashes / sizeof *clashes; i++) {
        const struct run run = PROBE("--set", clashes[i]);
        cr_expect_eq(run.status, 2, "%s", clashes[i]);
        cr_expect_not_null(strstr(run.err, "overlaps"), "%s", run.err);
    }
}
