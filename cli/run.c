/* vzsim run */
#include "cli/options.h"
#include "cli/output_file.h"
#include "cli/screen.h"
#include "cli/signals.h"

#include <stdlib.h>

static bool print_report(const char *result)
{
    struct vzsim_error error;
    char *report = vzsim_report(result, wants_style(stderr), &error);
    if (!report)
        return REFUSED(&error);
    const bool printed = fprintf(stderr, "\n%s", report) >= 0;
    free(report);
    return printed;
}

static bool give_results(const struct vzsim *machine, const struct request *request)
{
    if (request->quiet && !request->json && !request->html && !request->csv)
        return true;

    struct vzsim_error error;
    char *result = vzsim_result(machine, &error);
    if (!result)
        return REFUSED(&error);
    const bool printed = request->quiet || print_report(result);
    const bool written = !request->json || output_file_write(request->json, result);
    const bool saved = report_save(result, request->html, request->csv);
    free(result);
    return printed && written && saved;
}

static int run(struct vzsim *machine, const struct request *request)
{
    struct vzsim_error error;
    struct screen screen;
    const char *debugger = vzsim_debugger_address(machine);

    screen_attach(&screen, machine, request->quiet || debugger);
    signals_stop(machine);
    if (debugger)
        complain("listening for gdb: target remote %s", debugger);
    const enum vzsim_outcome outcome = vzsim_run(machine, VZSIM_FOREVER, &error);
    struct vzsim_error loss;
    const bool whole = vzsim_finish(machine, &loss);
    signals_stop(NULL);

    const bool shown = screen_finish(&screen);
    if (outcome == VZSIM_HOST_FAILED)
        complain("%s", error.message);
    if (!whole)
        complain("%s", loss.message);
    const bool cut_short = outcome == VZSIM_TIME_LIMIT || outcome == VZSIM_STOPPED;
    return give_results(machine, request) && whole && (shown || cut_short) ? vzsim_status(machine) : STATUS_FAILED;
}

static int dump_device_tree(const struct vzsim *machine, const char *path)
{
    struct vzsim_error error;
    size_t size = 0;
    void *tree = vzsim_device_tree(machine, &size, &error);
    const bool written = tree ? output_file_write_bytes(path, tree, size) : REFUSED(&error);
    free(tree);
    return written ? EXIT_SUCCESS : STATUS_USAGE;
}

int command_run(char **words)
{
    struct request request;
    struct vzsim *machine = NULL;
    int status = STATUS_USAGE;

    if (request_init(&request) && options_parse(&request, words) && request_check_outputs(&request))
        machine = request_build(&request);
    if (machine)
        status = request.dtb_dump ? dump_device_tree(machine, request.dtb_dump) : run(machine, &request);
    vzsim_destroy(machine);
    request_finish(&request);
    return status;
}
