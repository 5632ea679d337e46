/* Debian's own kernel and firmware on Malta. A script's answers differ from its text, which the console echoes too. */
#include "tests/support/linux_images.h"

/* The shell is a legacy-NaN program, and there is no ieee754=relaxed. */
Test(stock_malta, kernel_reaches_the_installers_shell_on_two_vpes)
{
#ifdef VZSIM_SANITIZED
    cr_skip_test("five billion instructions are too many under a sanitizer");
#endif
    const struct run run =
        run_script(ARGUMENTS("--board", "malta", "--vpes", "2", cached_image("debian", "vmlinuz-4kc-malta"), "--initrd",
                             cached_image("debian", "installer-initrd.gz"), "--append", "rdinit=/bin/sh panic=-1"),
                   "mount -t sysfs sysfs /sys\n"
                   "echo online: $(cat /sys/devices/system/cpu/online), $((6 * 7)); sleep 1; poweroff -f\n");
    expect_words(run.out, "CPU frequency 320.00 MHz");
    expect_words(run.out, "BusyBox v");
    expect_words(run.out, "online: 0-1, 42");
    cr_expect_not_null(strstr(run.err, "powered off"), "%s", run.err);
}

Test(stock_malta, u_boot_takes_commands)
{
    const struct run run =
        run_script(ARGUMENTS("--board", "malta", "--max-cycles", "1G", "--bios", cached_image("debian", "u-boot.bin")),
                   "mw 80100000 12345678; md a0100000 1; pci; reset\n");
    expect_words(run.out, "maltael # ");
    expect_words(run.out, "a0100000: 12345678");
    expect_words(run.out, "0x8086     0x7113");
}
