/* vzsim.h: the instruments that stream out of a run. */
#include "perf/api.h"

bool api_open_streams(struct vzsim *machine, struct vzsim_error *error)
{
    const struct settings *settings = &machine->machine->settings;
    if (*settings->log.categories) {
        machine->log = log_open(machine->machine, error);
        if (!machine->log)
            return false;
    } else if (*settings->log.file) {
        return FAIL(error, "log.file is given, but nothing to log; add --log exceptions, or another category");
    }
    if (*settings->trace.file)
        machine->trace = trace_open(machine->machine, error);
    return machine->trace || !*settings->trace.file;
}

bool vzsim_finish(struct vzsim *machine, struct vzsim_error *error)
{
    if (machine->finished)
        return true;
    machine->finished = true;
    /* A register may still be written, and give rise to an event. */
    if (machine->machine)
        machine->machine->interconnect.observer_count = 0;
    const bool logged = !machine->log || log_close(machine->log, error);
    const bool traced = !machine->trace || trace_close(machine->trace, error);
    return logged && traced;
}
