#include "tests/support/linux_images.h"

static struct run run_shell(const char *script)
{
    return run_script(ARGUMENTS("--cpu", "interaptiv", "--cores", "8", "--vpes", "2", "--memory", "1G", "--set",
                                "board.clock=100M", cached_image("debian", "vmlinuz-mips32r2el"), "--initrd",
                                cached_image("debian", "shell-initrd"), "--append", "panic=-1"),
                      script);
}

Test(stock_generic, runs_stress_ng_and_hotplug_on_16_cpus)
{
    const struct run run =
        run_shell("online() { echo \"$1:\" $(cat /sys/devices/system/cpu/online); }\n"
                  "switch() { to=$1; shift; for n; do echo $to >/sys/devices/system/cpu/cpu$n/online; done; }\n"
                  "stress() { stress-ng --verify --metrics-brief \"$@\"; echo \"$1 status\" $?; }\n"
                  "online booted\n"
                  "stress --cpu 16 --cpu-ops 160\n"
                  "stress --vm 16 --vm-bytes 16M --vm-ops 4000\n"
                  "stress --futex 8 --futex-ops 8000\n"
                  "switch 0 1 2 3 6 15; online thinned\n"
                  "switch 1 1 2 3 6 15; online restored\n"
                  "stress --switch 8 --switch-ops 40000\n"
                  "sleep 1; exit\n");
    expect_words(run.out, "booted: 0-15\r\n");
    expect_words(run.out, "thinned: 0,4-5,7-14\r\n");
    expect_words(run.out, "restored: 0-15\r\n");
    for (const char *const *name = ARGUMENTS("cpu", "vm", "futex", "switch"); *name; name++)
        expect_words(run.out, text_of("--%s status 0\r\n", *name));
}
