#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <unistd.h>

#define CALLS(...) RUN_VZSIM(TEST_ELF("uhi_calls"), "--max-cycles", "1M", "--", __VA_ARGS__)

Test(uhi, arguments_arrive_as_typed_after_the_bare_name_of_the_program)
{
    cr_assert_str_eq(CALLS("a b", "", "--cores", "\xc3\xa9").out, "<uhi_calls.elf><a b><><--cores><\xc3\xa9>");
}

Test(uhi, no_call_reaches_a_host_file)
{
    const char *existing = scratch_file("existing", "x", 1);
    const char *absent = scratch_path("absent");
    cr_assert_str_eq(CALLS("files", existing, absent).out, "[-1 2][-1 2][-1 1][-1 9][-1 9]");
    cr_assert_str_eq(read_whole_file(existing, NULL), "x");
    cr_assert_neq(access(absent, F_OK), 0);
}

Test(uhi, the_standard_streams_are_one_character_device)
{
    cr_assert_str_eq(CALLS("streams").out, "[2 0]abc[3 0]%s -7 %d[8 0][-1 29][0 0]2");
}

Test(uhi, an_unknown_call_or_a_bad_pointer_gives_einval)
{
    const struct run run = CALLS("blunders");
    cr_assert_str_eq(run.out, "[-1 22][-1 22][-1 22][-1 22][-1 22][-1 22]");
    cr_assert_eq(run.status, 0);
}

Test(uhi, assert_reports_and_aborts)
{
    const struct run run = CALLS("assert");
    cr_assert_str_eq(run.out, "a.c:12: assertion failed: x > 0\n");
    cr_assert_eq(run.status, 134);
}

Test(uhi, a_guest_cannot_make_the_exit_call)
{
    const struct run run = CALLS("guest");
    cr_assert_gt(result_integer(run.result, "simulated/instructions/guest"), 0);
    cr_assert_neq(run.status, 77);
}
