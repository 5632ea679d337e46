#include "tests/support/qemu.h"

#include <criterion/criterion.h>

#include "tests/support/run.h"

const char *qemu_output(const char *cpu, const char *image, const char *const *arguments)
{
    if (RUN_PROGRAM("sh", "-c", "command -v qemu-system-mipsel").status != 0)
        cr_skip_test("qemu-system-mipsel is missing; install qemu-system-mips");

    const char *semihosting = "enable=on,arg=program";
    for (; arguments && *arguments; arguments++)
        semihosting = text_of("%s,arg=%s", semihosting, *arguments);
    const struct run run = RUN_PROGRAM("qemu-system-mipsel", "-M", "malta", "-cpu", cpu, "-nodefaults", "-display",
                                       "none", "-semihosting-config", semihosting, "-kernel", image);
    cr_assert_eq(run.status, 0, "%s", run.err);
    return run.err;
}
