/* vzsim merge */
#include "cli/flags.h"
#include "cli/output_file.h"

#include <stdlib.h>

enum { JSON, FLAGS };

const struct flag merge_flags[FLAGS + 1] = {
    [JSON] = {"json", "FILE", "write the sum here, not to standard output"},
};

/* Takes over `sum`, which is NULL at first. Complains if it gives NULL. */
static char *add_file(char *sum, const char *path)
{
    struct vzsim_error error;
    char *result = vzsim_read_result(path, &error);
    char *merged = sum && result ? vzsim_merge(sum, result, &error) : result;
    if (!result)
        complain("%s", error.message);
    else if (!merged)
        complain("%s: cannot be added: %s", path, error.message);
    if (sum)
        free(result);
    free(sum);
    return merged;
}

int command_merge(char **words)
{
    const char *values[FLAGS] = {NULL};
    if (!flags_parse(merge_flags, words, values) || !output_files_check(values, FLAGS))
        return STATUS_USAGE;
    if (!words[0]) {
        complain("merge: give the results to add up, as `vzsim run --json FILE` writes them");
        return STATUS_USAGE;
    }
    char *sum = NULL;
    for (; *words; words++) {
        sum = add_file(sum, *words);
        if (!sum)
            return STATUS_USAGE;
    }
    if (!values[JSON])
        return print_or_complain(sum, NULL);
    const bool written = output_file_write(values[JSON], sum);
    free(sum);
    return written ? EXIT_SUCCESS : STATUS_FAILED;
}
