/* vzsim report */
#include "cli/flags.h"
#include "cli/output_file.h"

#include <stdlib.h>

enum { HTML, CSV, FLAGS };

const struct flag report_flags[FLAGS + 1] = {
    [HTML] = {"html", "FILE", "write it as a page, and print nothing"},
    [CSV] = {"csv", "FILE", "write its figures as a table, and print nothing"},
};

static bool save_as(const char *result, enum vzsim_format format, const char *path)
{
    struct vzsim_error error;
    if (!path)
        return true;
    char *text = vzsim_render(result, format, &error);
    const bool saved = text ? output_file_write(path, text) : REFUSED(&error);
    free(text);
    return saved;
}

bool report_save(const char *result, const char *html, const char *csv)
{
    const bool page = save_as(result, VZSIM_HTML, html);
    return save_as(result, VZSIM_CSV, csv) && page;
}

int command_report(char **words)
{
    const char *values[FLAGS] = {NULL};
    if (!flags_parse(report_flags, words, values))
        return STATUS_USAGE;
    if (!words[0] || words[1]) {
        complain("report: give one result, as `vzsim run --json FILE` writes");
        return STATUS_USAGE;
    }
    const char *const paths[] = {words[0], values[HTML], values[CSV]};
    if (!output_files_differ(paths, COUNT_OF(paths)) || !output_files_check(values, FLAGS))
        return STATUS_USAGE;

    struct vzsim_error error;
    char *result = vzsim_read_result(words[0], &error);
    int status = STATUS_FAILED;
    if (!result || (!values[HTML] && !values[CSV]))
        status = print_or_complain(result ? vzsim_report(result, wants_style(stdout), &error) : NULL, &error);
    else if (report_save(result, values[HTML], values[CSV]))
        status = EXIT_SUCCESS;
    free(result);
    return status;
}
