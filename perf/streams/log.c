#include "perf/streams/log.h"

#include "base/reserve.h"
#include "perf/streams/log_filter.h"
#include "perf/streams/log_text.h"
#include "perf/streams/sink.h"

#include <inttypes.h>

enum { LINE_BYTES_AT_MOST = 1024, HELD_BYTES = 4 * LINE_BYTES_AT_MOST };

static const uint32_t category_events[LOG_CATEGORIES] = {
    [LOG_EXCEPTIONS] = VZSIM_EVENT_BIT(VZSIM_EVENT_EXCEPTION),
    [LOG_SWITCHES] = VZSIM_EVENT_BIT(VZSIM_EVENT_EXIT) | VZSIM_EVENT_BIT(VZSIM_EVENT_ENTRY) |
                     VZSIM_EVENT_BIT(VZSIM_EVENT_SLEEP) | VZSIM_EVENT_BIT(VZSIM_EVENT_WAKE),
    [LOG_INTERRUPTS] = VZSIM_EVENT_BIT(VZSIM_EVENT_RAISE) | VZSIM_EVENT_BIT(VZSIM_EVENT_CLEAR) |
                       VZSIM_EVENT_BIT(VZSIM_EVENT_TAKE) | VZSIM_EVENT_BIT(VZSIM_EVENT_OWNER) |
                       VZSIM_EVENT_BIT(VZSIM_EVENT_LATE),
    [LOG_DEVICES] = VZSIM_EVENT_BIT(VZSIM_EVENT_DEVICE),
};

/* The instruction that a VPE is in. Its line comes once it has ended, so the lines of its events are held till then. */
struct running {
    _Alignas(HOST_LINE) bool logged;
    uint64_t cycle;
    uint32_t world, pc, word;
    struct registers before;
    struct text held;
    char held_bytes[HELD_BYTES];
};

struct log {
    const struct machine *machine;
    struct log_filter filter;
    struct sink sink;
    struct running running[MAX_VPES];
};

static uint32_t world_of(const struct vpe *vpe)
{
    return vpe->in_guest ? vpe_resident_guest(vpe) : WORLD_ROOT;
}

static void begin_line(struct text *line, uint64_t cycle, uint32_t vpe, uint32_t world)
{
    text_add(line, "%10" PRIu64 " vpe%-2u ", cycle, vpe);
    text_add(line, world == WORLD_ROOT ? "root    " : "guest%-2u ", world);
}

/* Even one that was cut short. */
static void end_line(struct text *line)
{
    line->bytes[line->length++] = '\n';
}

static void release_held(struct log *log, struct running *running)
{
    if (running->held.length)
        sink_write(&log->sink, running->held.bytes, running->held.length);
    running->held.length = 0;
}

/* An interrupt concerns its owner, whoever is running. */
static bool concerns_wanted_guest(const struct log *log, const struct vzsim_event *event)
{
    const bool has_source = (VZSIM_EVENT_BIT(event->kind) & category_events[LOG_INTERRUPTS]) != 0;
    if (!has_source || event->kind == VZSIM_EVENT_LATE)
        return false;
    const uint32_t owner = event->interrupt.source >= VZSIM_SOURCE_GUEST ? event->guest : event->interrupt.owner;
    return log->filter.worlds[owner ? owner : WORLD_ROOT];
}

static void observe(void *context, const struct vzsim_event *event)
{
    struct log *log = context;
    struct running *running = &log->running[event->vpe];
    const struct vpe *vpe = machine_vpe(log->machine, event->vpe);
    const uint32_t world = world_of(vpe);
    if (!log->filter.vpes[event->vpe] || !log_filter_spans(&log->filter, event->cycle, event->cycle) ||
        !(log->filter.worlds[world] || concerns_wanted_guest(log, event)))
        return;

    char bytes[LINE_BYTES_AT_MOST];
    struct text line = TEXT_IN(bytes);
    begin_line(&line, event->cycle, event->vpe, world);
    log_describe_event(&line, event, vpe);
    if (!running->logged) {
        end_line(&line);
        sink_write(&log->sink, line.bytes, line.length);
        return;
    }
    if (running->held.length + line.length + sizeof "\n" > HELD_BYTES)
        release_held(log, running);
    text_add(&running->held, "%s\n", line.bytes);
}

static bool wants(void *context, struct vpe *vpe)
{
    const struct log *log = context;
    return log->filter.vpes[vpe->port.id] && log_filter_spans(&log->filter, vpe_now(vpe), vpe->port.deadline);
}

static bool before(void *context, struct vpe *vpe, uint32_t word)
{
    struct log *log = context;
    struct running *running = &log->running[vpe->port.id];
    running->cycle = vpe_now(vpe);
    running->world = world_of(vpe);
    running->logged =
        log->filter.worlds[running->world] && log_filter_spans(&log->filter, running->cycle, running->cycle);
    if (running->logged) {
        running->pc = vpe->pc;
        running->word = word;
        running->held = TEXT_IN(running->held_bytes);
        registers_take(&running->before, vpe);
    }
    return true;
}

static void after(void *context, struct vpe *vpe, enum step step)
{
    struct log *log = context;
    struct running *running = &log->running[vpe->port.id];
    if (!running->logged)
        return;
    running->logged = false;
    /* One that stalled or took no time has not happened, and will be tried again. */
    if (step != STEP_ABORT || (!vpe->port.stalled && vpe_now(vpe) != running->cycle)) {
        char bytes[LINE_BYTES_AT_MOST];
        struct text line = TEXT_IN(bytes);
        begin_line(&line, running->cycle, vpe->port.id, running->world);
        log_describe_instruction(&line, running->pc, running->word, step, &running->before, vpe);
        end_line(&line);
        sink_write(&log->sink, line.bytes, line.length);
    }
    release_held(log, running);
}

static bool attach(struct log *log, struct machine *machine, struct vzsim_error *error)
{
    struct observer observer = {.notify = observe, .context = log};
    for (size_t i = 0; i < LOG_CATEGORIES; i++)
        observer.kinds |= bits_if(log->filter.categories[i], category_events[i]);
    if (log->filter.categories[LOG_INSTRUCTIONS])
        inspect_add(&machine->cpu.inspectors, (struct inspector){wants, before, after, log});
    return interconnect_observe(&machine->interconnect, observer) || FAIL(error, "the log: too many event callbacks");
}

struct log *log_open(struct machine *machine, struct vzsim_error *error)
{
    struct log *log = reserve(sizeof *log);
    if (!log) {
        (void)OUT_OF_MEMORY(error);
        return NULL;
    }
    log->machine = machine;
    if (log_filter_init(&log->filter, &machine->settings, error) && attach(log, machine, error) &&
        sink_open(&log->sink, machine->settings.log.file, UINT64_MAX, error)) {
        /* At a stop, the log must be up to date. */
        if (machine->gdb)
            setvbuf(log->sink.file, NULL, _IOLBF, 0);
        return log;
    }
    unreserve(log, sizeof *log);
    return NULL;
}

bool log_is_deserted(const struct log *log)
{
    return sink_is_deserted(&log->sink);
}

bool log_close(struct log *log, struct vzsim_error *error)
{
    const bool written = sink_close(&log->sink, "", error);
    unreserve(log, sizeof *log);
    return written;
}
