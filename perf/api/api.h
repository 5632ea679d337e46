/* What stands behind the handles of vzsim.h, for the files that implement it. */
#ifndef PERF_API_API_H
#define PERF_API_API_H

#include "perf/breakdown/breakdown.h"
#include "perf/breakdown/residency.h"
#include "perf/check/check.h"
#include "perf/probes/probes.h"
#include "perf/streams/log.h"
#include "perf/streams/trace.h"
#include "smp/machine.h"

struct vzsim_settings {
    struct settings settings;
};

struct vzsim {
    struct machine *machine;
    struct probes *probes;
    struct check *check; /* NULL unless it is asked for */
    struct breakdown *breakdown;
    struct residency *residency;
    struct log *log;
    struct trace *trace;
    bool loaded, streaming, started, finished;

    /* Of the runs so far. */
    enum vzsim_outcome outcome;
    int status;
    double seconds;

    _Atomic int stop_status; /* one more than vzsim_stop was given, until a run has obeyed it */
    vzsim_progress_fn *on_progress;
    void *progress_context;

    /* The user's devices and alarms. The lock is recursive, and held around their callbacks. */
    pthread_mutex_t device_lock;
    bool running;
    struct user_device *devices;
    struct alarm *alarms;
};

/* Those that the settings ask for. The debugger must be the first inspector, so that others see what it changes. */
bool api_open_debugger(struct vzsim *machine, struct vzsim_error *error);
bool api_open_streams(struct vzsim *machine, struct vzsim_error *error);

/* After the VPEs have gone. */
void api_free_devices(struct vzsim *machine);

static inline bool api_check_vpe(const struct vzsim *machine, uint32_t vpe, struct vzsim_error *error)
{
    const uint32_t count = machine_vpe_count(machine->machine);
    return vpe < count || FAIL(error, "there is no VPE %u; the last is %u", vpe, count - 1);
}

static inline bool api_check_unstarted(const struct vzsim *machine, const char *function, struct vzsim_error *error)
{
    return !machine->started || FAIL(error, "%s must come before the first run", function);
}

#endif
