/* vzsim run */
#include "cli/options.h"
#include "cli/output_file.h"
#include "cli/screen.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* A signal handler has no other way to the machine. */
static _Atomic(struct vzsim *) signalled_machine;
static atomic_bool signalled;

bool run_was_signalled(void)
{
    return signalled;
}

static void on_signal(int number)
{
    struct vzsim *machine = atomic_load(&signalled_machine);
    signalled = true;
    if (machine)
        vzsim_stop(machine, STATUS_SIGNALLED + number);
}

/* These end the run in good order. The handler stays, so that a second one cannot cut the results short. */
static void catch_signals(struct vzsim *machine)
{
    struct sigaction hangup;
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    atomic_store(&signalled_machine, machine);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* Unless under nohup. */
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
}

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
    catch_signals(machine);
    if (debugger)
        complain("listening for gdb: target remote %s", debugger);
    const enum vzsim_outcome outcome = vzsim_run(machine, VZSIM_FOREVER, &error);
    struct vzsim_error loss;
    const bool whole = vzsim_finish(machine, &loss);
    atomic_store(&signalled_machine, NULL);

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

static int build_and_run(const struct request *request)
{
    struct vzsim_error error;
    struct vzsim *machine = NULL;
    int status = STATUS_USAGE;

    if (vzsim_settings_suit(request->settings, request->program, &error))
        machine = vzsim_create(request->settings, &error);
    const bool needs_no_program = request->dtb_dump && !request->program;
    if (machine && (needs_no_program || vzsim_load(machine, request->program, request->arguments, &error)))
        status = request->dtb_dump ? dump_device_tree(machine, request->dtb_dump) : run(machine, request);
    else
        complain("%s", error.message);
    vzsim_destroy(machine);
    return status;
}

static const char *file_in(const struct request *request, const char *key)
{
    const char *path = vzsim_settings_text(request->settings, key);
    return *path ? path : NULL;
}

static bool is_workload(const char *program)
{
    struct vzsim_item item;
    for (size_t i = 0; program && vzsim_describe(VZSIM_WORKLOADS, i, &item); i++)
        if (strcmp(item.name, program) == 0)
            return true;
    return false;
}

/* The library opens the log and the trace itself, and refuses a bad path for them then. */
static bool check_outputs(const struct request *request)
{
    const char *const results[] = {request->json, request->html, request->csv};
    const char *const outputs[] = {
        request->json,
        request->html,
        request->csv,
        request->dtb_dump,
        file_in(request, "log.file"),
        file_in(request, "trace.file"),
    };
    const char *const inputs[] = {
        is_workload(request->program) ? NULL : request->program,
        file_in(request, "boot.initrd"),
        file_in(request, "boot.dtb"),
        file_in(request, "boot.bios"),
        file_in(request, "boot.symbols"),
    };
    return output_files_differ(outputs, COUNT_OF(outputs)) &&
           output_files_spare(outputs, COUNT_OF(outputs), inputs, COUNT_OF(inputs)) &&
           output_files_spare(outputs, COUNT_OF(outputs), (const char *const *)request->inputs.list,
                              request->inputs.count) &&
           output_files_check(results, COUNT_OF(results));
}

int command_run(char **words)
{
    struct vzsim_error error;
    struct request request = {.settings = vzsim_settings_create(&error)};
    int status = STATUS_USAGE;

    if (!request.settings)
        complain("%s", error.message);
    else if (options_parse(&request, words) && check_outputs(&request))
        status = build_and_run(&request);
    request_finish(&request);
    return status;
}
