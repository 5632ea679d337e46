/* All that VPEs share. The machine fills it in before the run; the functions here may be called from any thread. */
#ifndef INTERCONNECT_INTERCONNECT_H
#define INTERCONNECT_INTERCONNECT_H

#include "interconnect/bus.h"
#include "interconnect/memory.h"
#include "vzsim_event.h"

enum { MAX_VPES = 1024, MAX_OBSERVERS = 12 };
enum { NARROW_VPES = 32 }; /* the most that the standard size fields of the GCR and the GIC describe */

struct observer {
    uint32_t kinds; /* VZSIM_EVENT_BIT */
    vzsim_event_fn *notify;
    void *context;
};

/* Why a run ended. */
enum halt {
    HALT_NONE,
    HALT_EXIT, /* the program's own, with a status */
    HALT_POWER_OFF,
    HALT_RESET,
    HALT_CYCLE_LIMIT,
    HALT_ASLEEP,    /* nothing can ever run again */
    HALT_REQUESTED, /* by the host: a time limit, a signal, a debugger */
    HALT_NO_MEMORY, /* the host has run out */
};

struct interconnect {
    struct memory memory;
    struct bus bus;
    struct coherence *coherence; /* NULL under the flat timing model */

    struct port *ports[MAX_VPES];
    uint32_t port_count, vpes_per_core;
    uint32_t latency; /* cycles that a message takes; at least 1 */

    /* The interrupt controller hears here that a port's outputs changed. It may be called in PHASE_FROZEN. */
    void (*outputs_changed)(void *controller, struct port *port);
    /*
     * And here that a port is about to take a request: in EIC mode that of event->interrupt.source, otherwise those on
     * `pins`. It emits `event` for each. If another VPE has taken the request back, it corrects the inputs instead
     * and returns false.
     */
    bool (*taking)(void *controller, struct port *port, uint8_t pins, struct vzsim_event *event);
    void *controller;

    /* The processor's: an event stamped with a port's number, clock, PC and resident guest. */
    struct vzsim_event (*stamp)(struct port *port, enum vzsim_event_kind kind);

    /* For each kind of event, those who want it; each list ends with a NULL `notify`. */
    struct observer observers[VZSIM_EVENT_KINDS][MAX_OBSERVERS + 1];

    _Atomic uint64_t halt; /* the first reason given, with its status in the high half */

    /* For the engine: ports with new mail, and whether a shorter quantum would have served some VPE better. */
    _Alignas(HOST_LINE) _Atomic(struct port *) woken;
    atomic_bool skew_was_felt;
};

static inline uint32_t interconnect_cores(const struct interconnect *interconnect)
{
    return interconnect->port_count / interconnect->vpes_per_core;
}

/* Ends the run. The first reason stands. Safe in a signal handler. */
void interconnect_halt(struct interconnect *interconnect, enum halt reason, int32_t status);

/* The same from a device or an instruction: this VPE runs nothing after the current instruction. */
void port_halt(struct port *port, enum halt reason, int32_t status);

static inline enum halt interconnect_halted(const struct interconnect *interconnect)
{
    return (enum halt)(uint32_t)atomic_load_explicit(&interconnect->halt, memory_order_relaxed);
}

static inline int32_t interconnect_halt_status(const struct interconnect *interconnect)
{
    return (int32_t)(atomic_load_explicit(&interconnect->halt, memory_order_relaxed) >> 32);
}

/* Before the run. False, with nothing done, when a kind has too many. */
bool interconnect_observe(struct interconnect *interconnect, struct observer observer);
void interconnect_drop_observers(struct interconnect *interconnect);

/* Lets a source of events skip building those that nobody wants. */
static inline bool interconnect_observed(const struct interconnect *interconnect, enum vzsim_event_kind kind)
{
    return interconnect->observers[kind][0].notify != NULL;
}

static inline void interconnect_emit(const struct interconnect *interconnect, const struct vzsim_event *event)
{
    for (const struct observer *observer = interconnect->observers[event->kind]; observer->notify; observer++)
        observer->notify(observer->context, event);
}

/* For a message that raises an interrupt or starts a core: tells observers if it came late. */
static inline void port_report_lateness(struct port *port, const struct message *message)
{
    if (!message->late)
        return;
    struct vzsim_event event = port->interconnect->stamp(port, VZSIM_EVENT_LATE);
    event.late = message->late;
    interconnect_emit(port->interconnect, &event);
}

#endif
