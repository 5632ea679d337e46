/* --check on a hypervisor that was written with no thought of it. */
#include "tests/support/linux_images.h"

#include <stdlib.h>
#include <sys/stat.h>

TestSuite(checked_kvm, .init = need_kvm_images);

static struct run expect_no_findings(const char *const *arguments)
{
    const struct run run = run_script(arguments, NULL);
    expect_words(run.out, "linux-kvm: passed");
    cr_expect_not_null(strstr(run.err, "--check made no findings"), "%s", run.err);
    cr_expect_gt(result_integer(run.result, "simulated/latency/switch/count"), 0);
    return run;
}

#define CROWDED "linux-kvm", "--cores", "2", "--deterministic"
#define GUESTS  "--", "--guests", "5"

Test(checked_kvm, finds_nothing_and_changes_nothing)
{
    const struct run checked = expect_no_findings(ARGUMENTS(CROWDED, "--check", GUESTS));
    const struct run plain = run_script(ARGUMENTS(CROWDED, GUESTS), NULL);
    expect_same_simulation(plain, checked);
}

Test(checked_kvm, finds_nothing_on_sibling_vpes_of_a_p5600)
{
    expect_no_findings(ARGUMENTS("linux-kvm", "--check", "--cores", "2", "--vpes", "2", "--cpu", "p5600", GUESTS));
}

Test(checked_kvm, finds_nothing_with_no_guestid)
{
    expect_no_findings(ARGUMENTS(CROWDED, "--check", "--set", "cpu.rad=on", "--", "--guests", "3"));
}

/* Makes a NOP of every MTGC0 to the register, in a copy of the images. */
static void plant_fault(uint32_t reg)
{
    enum { MTGC0 = 0x40600200, RT = 0x001f0000, RD_SHIFT = 11 };
    size_t size = 0;
    const char *initrd = cached_image("linux-kvm", "initrd");
    char *kernel = read_whole_file(cached_image("linux-kvm", "vmlinux"), &size);
    for (size_t at = 0; at + sizeof(uint32_t) <= size; at += sizeof(uint32_t)) {
        uint32_t word = 0;
        memcpy(&word, kernel + at, sizeof word);
        if ((word & ~(uint32_t)RT) == (MTGC0 | reg << RD_SHIFT))
            memset(kernel + at, 0, sizeof word);
    }
    cr_assert_eq(mkdir(scratch_path("linux-kvm"), S_IRWXU), 0);
    cr_assert_eq(symlink(initrd, scratch_path("linux-kvm/initrd")), 0);
    scratch_file("linux-kvm/vmlinux", kernel, size);
    cr_assert_eq(setenv("VZSIM_IMAGES", scratch_directory(), 1), 0);
}

Test(checked_kvm, finds_that_a_patched_kvm_does_not_restore_entryhi)
{
    enum { ENTRYHI = 10, STATUS_FINDINGS = 125 };
    plant_fault(ENTRYHI);
    const struct run run = RUN_VZSIM("linux-kvm", "--check", "--deterministic", "--cores", "1", "--max-cycles",
                                     "600000000", "--", "--guests", "3");
    cr_assert_eq(run.status, STATUS_FINDINGS, "%s", run.err);
    cr_expect_str_eq(result_string(run.result, "simulated/findings/0/subject"), "EntryHi");
}
