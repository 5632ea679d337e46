#include "cli/request.h"

#include "cli/output_file.h"

#include <stdlib.h>
#include <string.h>

bool request_init(struct request *request)
{
    struct vzsim_error error;
    *request = (struct request){.settings = vzsim_settings_create(&error)};
    return request->settings || REFUSED(&error);
}

void request_finish(struct request *request)
{
    vzsim_settings_destroy(request->settings);
    free(request->loads);
    words_finish(&request->inputs);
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
bool request_check_outputs(const struct request *request)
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

struct vzsim *request_build(const struct request *request)
{
    struct vzsim_error error;
    struct vzsim *machine = NULL;
    const bool needs_no_program = request->dtb_dump && !request->program;

    if (vzsim_settings_suit(request->settings, request->program, &error))
        machine = vzsim_create(request->settings, &error);
    if (machine && (needs_no_program || vzsim_load(machine, request->program, request->arguments, &error)))
        return machine;
    complain("%s", error.message);
    vzsim_destroy(machine);
    return NULL;
}
