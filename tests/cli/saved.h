/* Results with figures that can be added up in the head. The second has every optional part, and awkward names. */
#ifndef TESTS_CLI_SAVED_H
#define TESTS_CLI_SAVED_H

#include "tests/cli/expect.h"

#define SAVED      SOURCE_DIR "/tests/cli/schema1.json"
#define SAVED_FULL SOURCE_DIR "/tests/cli/breakdown.json"

/* A scratch file with what a jq filter makes of a result. */
static inline const char *edited(const char *name, const char *path, const char *filter)
{
    const struct run run = RUN_PROGRAM("jq", filter, path);
    cr_assert_eq(run.status, 0, "%s", run.err);
    return scratch_file(name, run.out, run.out_size);
}

#endif
