/* For tests that boot what workloads/linux/build-images.sh made. Without it, they are skipped. */
#ifndef TESTS_SUPPORT_LINUX_IMAGES_H
#define TESTS_SUPPORT_LINUX_IMAGES_H

#include "smp/load/image_cache.h"
#include "tests/support/expect.h"

#include <criterion/criterion.h>
#include <string.h>
#include <unistd.h>

static inline const char *cached_image(const char *folder, const char *name)
{
    char path[PATH_MAX];
    image_cache_path(path, folder, name);
    if (access(path, R_OK) != 0)
        cr_skip_test("there is no %s; run workloads/linux/build-images.sh", path);
    return text_of("%s", path);
}

/* For a suite's .init. */
static inline void need_kvm_images(void)
{
    cached_image("linux-kvm", "initrd");
}

/* Types `script` at the console, and expects a good end with no complaint from the kernel. */
static inline struct run run_script(const char *const *arguments, const char *script)
{
    const char *const *complaints = ARGUMENTS("WARNING:", "BUG:", "Call Trace:", "Kernel panic", "detected stall");
    const struct run run = run_vzsim(arguments, &(struct run_options){.input = script, .seconds = 1200});
    cr_assert_eq(run.status, 0, "%s%s", run.out, run.err);
    for (; *complaints; complaints++)
        cr_expect_null(strstr(run.out, *complaints), "'%s' is in:\n%s", *complaints, run.out);
    return run;
}

#endif
