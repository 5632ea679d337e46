/* vzsim.h: the debugger, the log and the trace. */
#include "perf/api/api.h"
#include "smp/gdb/gdb.h"

enum { STATUS_KILLED = 137 };

static void kill_run(void *machine)
{
    vzsim_stop(machine, STATUS_KILLED);
}

const char *vzsim_debugger_address(const struct vzsim *machine)
{
    return machine->machine->gdb ? gdb_address(machine->machine->gdb) : NULL;
}

static void dismiss_debugger(struct vzsim *machine, struct gdb *gdb)
{
    if (machine->outcome == VZSIM_ASLEEP)
        gdb_post_mortem(gdb, "nothing can ever run again");
    else if (machine->outcome == VZSIM_CYCLE_LIMIT)
        gdb_post_mortem(gdb, "it has reached --max-cycles");
    gdb_close(gdb, vzsim_status(machine));
}

bool api_open_debugger(struct vzsim *machine, struct vzsim_error *error)
{
    return !*machine->machine->settings.gdb.listen || gdb_open(machine->machine, kill_run, machine, error);
}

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
    if (machine->machine && machine->machine->gdb)
        dismiss_debugger(machine, machine->machine->gdb);
    /* A register may still be written, and give rise to an event. */
    if (machine->machine)
        interconnect_drop_observers(&machine->machine->interconnect);
    const bool logged = !machine->log || log_close(machine->log, error);
    const bool traced = !machine->trace || trace_close(machine->trace, error);
    return logged && traced;
}
