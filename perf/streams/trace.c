/*
 * One of the format's microseconds stands for a cycle. The marks that arrows join lie strictly inside their cycle, so
 * that they nest in a slice whatever the order of the file. Every name is ours, so none needs escaping.
 */
#include "perf/streams/trace.h"

#include "base/reserve.h"
#include "core/names.h"
#include "perf/streams/sink.h"

#include <inttypes.h>

enum { RECORD_BYTES = 640, OWN_SOURCES = VZSIM_SOURCES - VZSIM_SOURCE_LOCAL };

/* The format's processes: one has a track for each VPE, the other for each shared source that a device raises. */
enum { GROUP_VPES = 1, GROUP_SOURCES };

#define TRACED_EVENTS                                                                                                  \
    (VZSIM_EVENT_BIT(VZSIM_EVENT_EXIT) | VZSIM_EVENT_BIT(VZSIM_EVENT_ENTRY) | VZSIM_EVENT_BIT(VZSIM_EVENT_SLEEP) |     \
     VZSIM_EVENT_BIT(VZSIM_EVENT_WAKE) | VZSIM_EVENT_BIT(VZSIM_EVENT_RAISE) | VZSIM_EVENT_BIT(VZSIM_EVENT_TAKE))

/* Where a source's latest raise is marked. */
struct mark {
    uint64_t cycle;
    uint32_t group, track; /* no group: it is not in the trace */
};

struct shared_source {
    struct spinlock lock;
    struct mark raise;
    bool named;
};

/* One VPE, and the slice that it is in. */
struct track {
    _Alignas(HOST_LINE) bool awake, in_guest;
    uint8_t guest;
    const char *exit; /* why root is running, or NULL */
    uint64_t since;
    uint32_t pc;
    uint64_t arrows;
    struct mark raises[OWN_SOURCES];
};

struct trace {
    const struct machine *machine;
    struct sink sink;
    uint64_t from, to;
    struct shared_source sources[VZSIM_SOURCE_LOCAL];
    struct track tracks[MAX_VPES];
};

static void begin_record(struct text *text, char phase, uint32_t group, uint32_t track)
{
    text_add(text, ",\n{\"ph\":\"%c\",\"pid\":%u,\"tid\":%u,", phase, group, track);
}

static void name_track(struct text *text, uint32_t group, uint32_t track)
{
    begin_record(text, 'M', group, track);
    text_add(text, "\"name\":\"thread_name\",\"args\":{\"name\":\"%s %u\"}}", group == GROUP_VPES ? "VPE" : "source",
             track);
}

static void end_slice(struct trace *trace, uint32_t vpe, uint64_t cycle)
{
    const struct track *track = &trace->tracks[vpe];
    const uint64_t start = max_u64(track->since, trace->from);
    const uint64_t end = min_u64(cycle, trace->to);
    if (!track->awake || start >= end)
        return;

    char bytes[RECORD_BYTES];
    struct text text = TEXT_IN(bytes);
    begin_record(&text, 'X', GROUP_VPES, vpe);
    text_add(&text, "\"ts\":%" PRIu64 ",\"dur\":%" PRIu64 ",", start, end - start);
    if (track->in_guest)
        text_add(&text, "\"cat\":\"guest\",\"name\":\"guest %u\",\"args\":{\"pc\":\"%08x\"}}", track->guest, track->pc);
    else if (track->exit)
        text_add(&text, "\"cat\":\"root\",\"name\":\"root: %s\",\"args\":{\"guest\":%u,\"guest_pc\":\"%08x\"}}",
                 track->exit, track->guest, track->pc);
    else
        text_add(&text, "\"cat\":\"root\",\"name\":\"root\"}");
    sink_write(&trace->sink, text.bytes, text.length);
}

static void change_slice(struct trace *trace, const struct vzsim_event *event)
{
    struct track *track = &trace->tracks[event->vpe];
    end_slice(trace, event->vpe, event->cycle);
    track->since = max_u64(track->since, event->cycle);
    track->pc = event->pc;
    track->exit = NULL;
    if (event->kind == VZSIM_EVENT_SLEEP || event->kind == VZSIM_EVENT_WAKE) {
        track->awake = event->kind == VZSIM_EVENT_WAKE;
        return;
    }
    track->guest = event->guest;
    track->in_guest = event->kind == VZSIM_EVENT_ENTRY;
    if (!track->in_guest)
        track->exit = exception_mnemonic(event->exception.code, event->exception.guest_code);
}

static bool is_traced(const struct trace *trace, uint64_t cycle)
{
    return cycle >= trace->from && cycle < trace->to;
}

/* A raise takes the first half of its cycle, and a take the second. */
static void add_mark(struct text *text, struct mark mark, const struct vzsim_event *event)
{
    const bool raise = event->kind == VZSIM_EVENT_RAISE;
    begin_record(text, 'X', mark.group, mark.track);
    text_add(text, "\"ts\":%" PRIu64 ".%c,\"dur\":0.3,\"cat\":\"interrupt\",\"name\":\"%s ", mark.cycle,
             raise ? '1' : '5', raise ? "raise" : "take");
    text_add_source(text, event->interrupt.source);
    text_add(text, "\",\"args\":{\"owner\":%u,\"level\":%u}}", event->interrupt.owner, event->interrupt.level);
}

static void add_arrow(struct text *text, uint64_t id, struct mark from, struct mark to)
{
    static const char rest[] = "\"cat\":\"interrupt\",\"name\":\"interrupt\"}";
    begin_record(text, 's', from.group, from.track);
    text_add(text, "\"ts\":%" PRIu64 ".2,\"id\":%" PRIu64 ",%s", from.cycle, id, rest);
    begin_record(text, 'f', to.group, to.track);
    text_add(text, "\"ts\":%" PRIu64 ".6,\"id\":%" PRIu64 ",\"bp\":\"e\",%s", to.cycle, id, rest);
}

static void note_raise(struct trace *trace, const struct vzsim_event *event, struct mark *latest, struct text *text)
{
    const struct vzsim_interrupt *interrupt = &event->interrupt;
    *latest = (struct mark){0};
    if (!is_traced(trace, event->cycle))
        return;
    *latest = (struct mark){event->cycle, GROUP_VPES, interrupt->ipi ? interrupt->sender : event->vpe};
    if (interrupt->source < VZSIM_SOURCE_LOCAL && !interrupt->ipi) {
        *latest = (struct mark){event->cycle, GROUP_SOURCES, interrupt->source};
        if (!trace->sources[interrupt->source].named)
            name_track(text, GROUP_SOURCES, interrupt->source);
        trace->sources[interrupt->source].named = true;
    }
    add_mark(text, *latest, event);
}

static void note_take(struct trace *trace, const struct vzsim_event *event, struct mark raise, struct text *text)
{
    const struct mark handler = {event->cycle, GROUP_VPES, event->vpe};
    /* When root takes a guest's source, hardware passes the request on in GRIPL. */
    if (event->interrupt.eic && event->interrupt.owner && !event->interrupt.guest)
        trace->tracks[event->vpe].raises[VZSIM_SOURCE_GRIPL - VZSIM_SOURCE_LOCAL] = raise;
    if (!is_traced(trace, event->cycle))
        return;
    add_mark(text, handler, event);
    if (raise.group && raise.cycle <= event->cycle)
        add_arrow(text, ++trace->tracks[event->vpe].arrows * MAX_VPES + event->vpe, raise, handler);
}

static void note_interrupt(struct trace *trace, const struct vzsim_event *event)
{
    const uint32_t source = event->interrupt.source;
    struct shared_source *shared = source < VZSIM_SOURCE_LOCAL ? &trace->sources[source] : NULL;
    struct mark *latest = shared ? &shared->raise : &trace->tracks[event->vpe].raises[source - VZSIM_SOURCE_LOCAL];
    char bytes[RECORD_BYTES];
    struct text text = TEXT_IN(bytes);

    if (shared)
        spin_lock(&shared->lock);
    if (event->kind == VZSIM_EVENT_TAKE)
        note_take(trace, event, *latest, &text);
    else if (!event->interrupt.merged)
        note_raise(trace, event, latest, &text);
    if (text.length)
        sink_write(&trace->sink, text.bytes, text.length);
    if (shared)
        spin_unlock(&shared->lock);
}

static void observe(void *context, const struct vzsim_event *event)
{
    struct trace *trace = context;
    if (trace->sink.full)
        return;
    if (event->kind == VZSIM_EVENT_RAISE || event->kind == VZSIM_EVENT_TAKE)
        note_interrupt(trace, event);
    else
        change_slice(trace, event);
}

static void write_head(struct trace *trace)
{
    static const char head[] =
        "{\"traceEvents\":[\n{\"ph\":\"M\",\"pid\":1,\"name\":\"process_name\",\"args\":{\"name\":\"VPEs\"}},\n"
        "{\"ph\":\"M\",\"pid\":2,\"name\":\"process_name\",\"args\":{\"name\":\"Interrupt sources\"}}";
    sink_write(&trace->sink, head, sizeof head - 1);
    for (uint32_t vpe = 0; vpe < machine_vpe_count(trace->machine); vpe++) {
        char bytes[RECORD_BYTES];
        struct text text = TEXT_IN(bytes);
        name_track(&text, GROUP_VPES, vpe);
        sink_write(&trace->sink, text.bytes, text.length);
    }
}

static bool attach(struct trace *trace, struct machine *machine, struct vzsim_error *error)
{
    const struct trace_settings *settings = &machine->settings.trace;
    trace->machine = machine;
    trace->from = settings->from;
    trace->to = settings->to == SETTING_NONE ? NEVER : settings->to + 1;
    if (trace->from >= trace->to)
        return FAIL(error, "trace.from is after trace.to, so nothing would be traced");
    if (!interconnect_observe(&machine->interconnect, (struct observer){TRACED_EVENTS, observe, trace}))
        return FAIL(error, "the trace: too many event callbacks");
    /* The last record is kept room for. */
    return sink_open(&trace->sink, settings->file, settings->limit - RECORD_BYTES, error);
}

struct trace *trace_open(struct machine *machine, struct vzsim_error *error)
{
    struct trace *trace = reserve(sizeof *trace);
    if (!trace) {
        (void)OUT_OF_MEMORY(error);
        return NULL;
    }
    if (!attach(trace, machine, error)) {
        unreserve(trace, sizeof *trace);
        return NULL;
    }
    write_head(trace);
    return trace;
}

bool trace_is_deserted(const struct trace *trace)
{
    return sink_is_deserted(&trace->sink);
}

bool trace_close(struct trace *trace, struct vzsim_error *error)
{
    for (uint32_t vpe = 0; vpe < machine_vpe_count(trace->machine); vpe++)
        end_slice(trace, vpe, vpe_now(machine_vpe(trace->machine, vpe)));

    char bytes[RECORD_BYTES];
    struct text last = TEXT_IN(bytes);
    if (trace->sink.full)
        text_add(&last, ",\n{\"ph\":\"M\",\"pid\":1,\"name\":\"process_name\","
                        "\"args\":{\"name\":\"VPEs (cut short by trace.limit)\"}}");
    text_add(&last, "\n],\"otherData\":{\"unit\":\"a microsecond is a cycle\",\"complete\":%s}}\n",
             trace->sink.full ? "false" : "true");
    const bool written = sink_close(&trace->sink, last.bytes, error);
    unreserve(trace, sizeof *trace);
    return written;
}
