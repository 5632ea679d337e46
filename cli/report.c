/* vzsim report */
#include "cli/cli.h"

#include <stdlib.h>

int command_report(char **words)
{
    if (!words[0] || words[1]) {
        complain("report: give one result, as `vzsim run --json FILE` writes");
        return STATUS_USAGE;
    }
    struct vzsim_error error;
    char *result = vzsim_read_result(words[0], &error);
    char *report = result ? vzsim_report(result, wants_style(stdout), &error) : NULL;
    free(result);
    if (!report) {
        complain("%s", error.message);
        return STATUS_USAGE;
    }
    fputs(report, stdout);
    free(report);
    return finish_output();
}
