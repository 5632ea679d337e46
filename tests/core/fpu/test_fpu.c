/* The FPU's rules on both engines, and its results and MSA's against QEMU. */
#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/engines.h"
#include "tests/support/qemu.h"

#define DIFFERENTIAL TEST_ELF("float_differential")

Test(fpu, keeps_its_rules_with_2008_nans)
{
    PASS_ON_BOTH_ENGINES("--set", "cpu.nan2008=1", TEST_ELF("fpu_cases"));
}

Test(fpu, keeps_its_rules_with_legacy_nans)
{
    PASS_ON_BOTH_ENGINES("--set", "cpu.nan2008=0", TEST_ELF("fpu_cases"));
}

static void assert_same_lines(const char *ours, const char *theirs)
{
    cr_assert_not_null(strstr(ours, "\ndone\n"), "the program did not finish");
    while (*ours) {
        const int length = (int)strcspn(ours, "\n") + 1;
        cr_assert(strncmp(ours, theirs, (size_t)length) == 0,
                  "we print %.*sand the peer %.*s\nRun both with --verbose 1.", length, ours,
                  (int)strcspn(theirs, "\n"), theirs);
        ours += length;
        theirs += length;
    }
}

static void compare_with_qemu(const char *qemu_cpu, const char *nan2008, const char *msa, const char *fr)
{
    const struct run ours = PASS_ON_BOTH_ENGINES("--set", nan2008, "--set", msa, DIFFERENTIAL, "--", "--fr", fr);
    assert_same_lines(ours.out, qemu_output(qemu_cpu, DIFFERENTIAL, ARGUMENTS("--fr", fr)));
}

Test(float_differential, fpu_and_msa_agree_with_qemu)
{
    compare_with_qemu("P5600", "cpu.nan2008=1", "cpu.msa=1", "1");
}

Test(float_differential, a_legacy_fpu_agrees_with_qemu)
{
    compare_with_qemu("24Kf", "cpu.nan2008=0", "cpu.msa=0", "1");
}

Test(float_differential, paired_registers_agree_with_qemu)
{
    compare_with_qemu("24Kf", "cpu.nan2008=0", "cpu.msa=0", "0");
}

static void compare_engines(const char *nan2008, const char *fr)
{
    const struct run interpreted = RUN_VZSIM("--engine", "interp", "--set", nan2008, DIFFERENTIAL, "--", "--wild", "1",
                                             "--fr", fr, "--words", "4");
    const struct run translated = RUN_VZSIM("--set", "jit.threshold=0", "--set", nan2008, DIFFERENTIAL, "--", "--wild",
                                            "1", "--fr", fr, "--words", "4");
    assert_same_lines(translated.out, interpreted.out);
}

Test(float_differential, the_engines_agree_even_where_qemu_is_no_guide)
{
    compare_engines("cpu.nan2008=0", "1");
    compare_engines("cpu.nan2008=1", "0");
}
