/* vzsim.h: making, loading and running a machine. */
#include "perf/api/api.h"

#include "perf/api/ticker.h"
#include "smp/gdb/gdb.h"

#include <stdlib.h>
#include <string.h>

enum { STATUS_MASK = 0xff, STATUS_LIMIT = 124, STATUS_FAILED = 125, MILLISECONDS = 1000 };

/* The status of HALT_REQUESTED. */
enum request { REQUEST_STOP, REQUEST_PAUSE, REQUEST_TIME_LIMIT };

const char *vzsim_version(void)
{
    return VZSIM_VERSION;
}

static bool start_check(struct vzsim *machine, struct vzsim_error *error)
{
    if (!machine->machine->settings.check.enabled)
        return true;
    machine->check = check_attach(machine->machine, machine->probes, error);
    return machine->check;
}

static bool attach_breakdown(struct vzsim *machine, struct vzsim_error *error)
{
    if (!machine->machine->settings.run.breakdown)
        return true;
    machine->breakdown = breakdown_attach(machine->machine, machine->probes);
    machine->residency = residency_attach(machine->machine);
    return (machine->breakdown && machine->residency) || OUT_OF_MEMORY(error);
}

struct vzsim *vzsim_create(const struct vzsim_settings *settings, struct vzsim_error *error)
{
    struct vzsim *machine = calloc(1, sizeof *machine);
    if (!machine) {
        (void)OUT_OF_MEMORY(error);
        return NULL;
    }
    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&machine->device_lock, &recursive);
    pthread_mutexattr_destroy(&recursive);

    machine->machine = machine_create(&settings->settings, error);
    if (machine->machine) {
        machine->probes = probes_attach(&machine->machine->interconnect);
        if ((machine->probes || OUT_OF_MEMORY(error)) && api_open_debugger(machine, error) &&
            start_check(machine, error) && attach_breakdown(machine, error))
            return machine;
    }
    vzsim_destroy(machine);
    return NULL;
}

void vzsim_destroy(struct vzsim *machine)
{
    struct vzsim_error unheard;
    if (!machine)
        return;
    vzsim_finish(machine, &unheard);
    check_destroy(machine->check);
    breakdown_destroy(machine->breakdown);
    residency_destroy(machine->residency);
    if (machine->probes)
        probes_destroy(machine->probes);
    if (machine->machine)
        machine_destroy(machine->machine);
    api_free_devices(machine);
    pthread_mutex_destroy(&machine->device_lock);
    free(machine);
}

uint32_t vzsim_vpe_count(const struct vzsim *machine)
{
    return machine_vpe_count(machine->machine);
}

static enum vzsim_outcome conclude(struct vzsim *machine, enum vzsim_outcome outcome, int status)
{
    machine->outcome = outcome;
    machine->status = status;
    return outcome;
}

/* Only once the program is known to be good, as it empties the files of an earlier run. */
static bool open_streams(struct vzsim *machine, struct vzsim_error *error)
{
    if (machine->streaming)
        return true;
    machine->streaming = true;
    if (api_open_streams(machine, error))
        return true;
    conclude(machine, VZSIM_HOST_FAILED, STATUS_FAILED);
    return false;
}

bool vzsim_load(struct vzsim *machine, const char *program, const char *const *arguments, struct vzsim_error *error)
{
    if (machine->loaded)
        return FAIL(error, "a machine is loaded only once; make another");
    if (!api_check_unstarted(machine, "vzsim_load", error))
        return false;
    machine->loaded = true;
    return machine_boot(machine->machine, program, arguments, error) && open_streams(machine, error);
}

void *vzsim_device_tree(const struct vzsim *machine, size_t *size, struct vzsim_error *error)
{
    struct file tree;
    if (!handover_make_tree(&machine->machine->handover, &machine->machine->settings, &tree, error)) {
        free(tree.bytes);
        return NULL;
    }
    *size = tree.size;
    return tree.bytes;
}

void vzsim_set_console(struct vzsim *machine, const struct vzsim_console *console)
{
    machine->machine->console.host = *console;
}

void vzsim_on_progress(struct vzsim *machine, vzsim_progress_fn *notify, void *context)
{
    machine->on_progress = notify;
    machine->progress_context = context;
}

bool vzsim_on_event(struct vzsim *machine, uint32_t kinds, vzsim_event_fn *notify, void *context,
                    struct vzsim_error *error)
{
    return api_check_unstarted(machine, "vzsim_on_event", error) &&
           (interconnect_observe(&machine->machine->interconnect, (struct observer){kinds, notify, context}) ||
            FAIL(error, "the machine has too many event callbacks; let one serve several kinds"));
}

void vzsim_stop(struct vzsim *machine, int status)
{
    int none = 0;
    atomic_compare_exchange_strong(&machine->stop_status, &none, (status & STATUS_MASK) + 1);
    interconnect_halt(&machine->machine->interconnect, HALT_REQUESTED, REQUEST_STOP);
}

void vzsim_pause(struct vzsim *machine, uint32_t vpe)
{
    if (machine->running && vpe < vzsim_vpe_count(machine))
        port_halt(machine->machine->interconnect.ports[vpe], HALT_REQUESTED, REQUEST_PAUSE);
}

int vzsim_status(const struct vzsim *machine)
{
    const bool judged = machine->check && machine->outcome != VZSIM_PAUSED && machine->outcome != VZSIM_STOPPED;
    return judged && check_has_findings(machine->check) ? STATUS_FAILED : machine->status;
}

static void tick(void *context, double seconds)
{
    struct vzsim *machine = context;
    const uint64_t timeout = machine->machine->settings.run.timeout;
    const struct engine_progress reached = engine_progress(machine->machine->engine);
    struct vzsim_progress progress = {reached.cycles, reached.instructions, machine->seconds + seconds, false};

    progress.out_of_time = timeout != SETTING_NONE && progress.seconds * MILLISECONDS >= (double)timeout;
    if (progress.out_of_time)
        interconnect_halt(&machine->machine->interconnect, HALT_REQUESTED, REQUEST_TIME_LIMIT);
    if ((machine->log && log_is_deserted(machine->log)) || (machine->trace && trace_is_deserted(machine->trace)))
        vzsim_stop(machine, STATUS_FAILED);
    if (machine->on_progress)
        machine->on_progress(machine->progress_context, &progress);
}

/* Returns 0, or the errno with which the host refused a thread. */
static int run_timed(struct vzsim *machine, uint64_t until)
{
    const bool needs_ticks = machine->on_progress || machine->log || machine->trace ||
                             machine->machine->settings.run.timeout != SETTING_NONE;
    struct ticker ticker = {.tick = needs_ticks ? tick : NULL, .context = machine};
    int refusal = ticker_start(&ticker);
    if (refusal)
        return refusal;

    if (!machine->started && machine->machine->settings.gdb.wait)
        gdb_await(machine->machine->gdb);
    machine->started = machine->running = true;
    refusal = engine_run(machine->machine->engine, until);
    machine->running = false;
    machine->seconds += ticker_stop(&ticker);
    return refusal;
}

static enum vzsim_outcome conclude_request(struct vzsim *machine, enum request request)
{
    if (request == REQUEST_PAUSE)
        return conclude(machine, VZSIM_PAUSED, 0);
    if (request == REQUEST_TIME_LIMIT)
        return conclude(machine, VZSIM_TIME_LIMIT, STATUS_LIMIT);
    return conclude(machine, VZSIM_STOPPED, (atomic_exchange(&machine->stop_status, 0) - 1) & STATUS_MASK);
}

static enum vzsim_outcome conclude_halt(struct vzsim *machine, bool at_limit, struct vzsim_error *error)
{
    const struct interconnect *interconnect = &machine->machine->interconnect;
    const int32_t status = interconnect_halt_status(interconnect);

    switch (interconnect_halted(interconnect)) {
    case HALT_EXIT:
        return conclude(machine, VZSIM_EXITED, status & STATUS_MASK);
    case HALT_POWER_OFF:
        return conclude(machine, VZSIM_POWERED_OFF, 0);
    case HALT_RESET:
        return conclude(machine, VZSIM_RESET, (int)machine->machine->settings.board.reset_status);
    case HALT_ASLEEP:
        return conclude(machine, VZSIM_ASLEEP, STATUS_FAILED);
    case HALT_REQUESTED:
        return conclude_request(machine, (enum request)status);
    case HALT_NO_MEMORY:
        (void)OUT_OF_MEMORY(error);
        return conclude(machine, VZSIM_HOST_FAILED, STATUS_FAILED);
    default:
        return at_limit ? conclude(machine, VZSIM_CYCLE_LIMIT, STATUS_LIMIT) : conclude(machine, VZSIM_PAUSED, 0);
    }
}

static bool can_go_on(enum vzsim_outcome outcome)
{
    return outcome == VZSIM_PAUSED || outcome == VZSIM_ASLEEP || outcome == VZSIM_STOPPED;
}

enum vzsim_outcome vzsim_run(struct vzsim *machine, uint64_t until, struct vzsim_error *error)
{
    struct interconnect *interconnect = &machine->machine->interconnect;
    const uint64_t max_cycles = machine->machine->settings.run.max_cycles;
    const uint64_t limit = max_cycles == SETTING_NONE ? NEVER : max_cycles;

    error_set(error, "the run has ended");
    if (machine->finished || !can_go_on(machine->outcome) || !open_streams(machine, error))
        return machine->outcome;
    atomic_store(&interconnect->halt, HALT_NONE);
    if (atomic_load(&machine->stop_status))
        return conclude_request(machine, REQUEST_STOP);

    const int refusal = run_timed(machine, min_u64(until, limit));
    if (!refusal)
        return conclude_halt(machine, limit <= until, error);
    error_set(error, "the host refused a thread: %s; try fewer --threads, or raise `ulimit -u` and `ulimit -v`",
              strerror(refusal));
    return conclude(machine, VZSIM_HOST_FAILED, STATUS_FAILED);
}
