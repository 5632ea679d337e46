/*
 * A VPE as the rest of the machine knows it: a clock, a mailbox, timers and interrupt wires.
 * A port belongs to the thread that is running its VPE. Other threads may only call port_send and port_revoke on it,
 * except in the serial phase, when nothing else runs.
 */
#ifndef INTERCONNECT_PORT_H
#define INTERCONNECT_PORT_H

#include "base/bits.h"
#include "base/spin.h"

#define NEVER UINT64_MAX

struct interconnect;
struct port;

/* Who else may be running, which decides what this VPE may touch. */
enum phase {
    PHASE_FREE,   /* others run; shared devices lock for themselves */
    PHASE_FROZEN, /* others run under --deterministic: nothing shared may change */
    PHASE_SERIAL, /* nobody else runs */
};

/* Things for the VPE to attend to before its next instruction. */
enum port_signal {
    SIGNAL_INPUTS = 1 << 0, /* `inputs` changed */
    SIGNAL_RESET = 1 << 1,  /* take a reset at `reset_vector` */
    SIGNAL_NMI = 1 << 2,
    SIGNAL_SOFT_RESET = 1 << 3,
    SIGNAL_BUS_ERROR = 1 << 4,
    SIGNAL_CACHE_ERROR = 1 << 5,
};

/* Interrupt sources inside the VPE, as bits. Each context has its own. */
enum local_source { LOCAL_TIMER = 1 << 0, LOCAL_PERF = 1 << 1, LOCAL_SW0 = 1 << 2, LOCAL_SW1 = 1 << 3 };

struct irq_request {
    uint8_t level; /* 0: the bus is idle */
    uint8_t guest_id;
    uint8_t shadow_set;
    uint16_t source; /* the controller's own name for it */
};

/* Driven by the interrupt controller, which then raises SIGNAL_INPUTS. */
struct irq_inputs {
    bool eic;
    uint8_t pins;      /* outside EIC mode: bit n is hardware line n */
    uint8_t routed;    /* outside EIC mode: root's local sources that come back through `pins`, not by their own wire */
    bool timer_masked; /* the controller would pass on nothing from root's timer */
    struct irq_request root_bus, guest_bus;
    uint32_t yield_qualifiers;
};

/* Driven by the VPE, which then calls port_outputs_changed. */
struct irq_outputs {
    uint8_t guest_id;       /* GuestCtl1.ID in EIC mode, the only one that routes by it; else 0 */
    uint8_t root, guest;    /* enum local_source */
    bool guest_keeps_local; /* root has hidden EIC mode from the guest, whose sources then use their own wires */
};

/* Something that happens to a VPE at a cycle of its own clock. The owner embeds it; all zeroes is idle. */
struct port_timer {
    void (*fire)(struct port *port, struct port_timer *timer);
    bool shared; /* `fire` changes shared state or sends, so it must wait out PHASE_FROZEN */
    uint64_t due;
    uint64_t order;    /* breaks ties the same way in every run */
    uint32_t position; /* in the port's queue; 0 when idle */
};

struct queued_timer {
    uint64_t due;
    struct port_timer *timer;
    bool is_letter; /* the port owns it; any other may be gone by the time the port is finished */
};

struct message {
    void (*deliver)(struct port *port, const struct message *message); /* runs on the target's thread */
    void *device;
    bool shared; /* as for a timer */
    uint64_t data[3];
    /* Filled in by the port. */
    uint32_t sender;
    uint64_t sent;
    uint64_t late; /* cycles by which the target had already run past the arrival */
};

/* Which of a page's fast entries a VPE must give up. */
enum revoke { REVOKE_STORES = 1 << 0, REVOKE_LOADS = 1 << 1, REVOKE_FETCHES = 1 << 2, REVOKE_ALL = 7 };
enum { REVOKE_QUEUE = 64 };
#define EVERY_FRAME UINT32_MAX

struct revocation {
    uint32_t frame;
    uint32_t what; /* enum revoke */
};

struct port {
    /* The clock is deadline - budget, so that running code counts one number down. */
    int64_t budget;
    uint64_t deadline;
    uint64_t limit; /* the end of the quantum being run, or last run */
    bool alone;     /* all others sleep, so `limit` lies far ahead and must come closer once one may wake */

    struct interconnect *interconnect;
    uint32_t id; /* EBase.CPUNum */
    uint32_t core;
    const struct bus_region *core_region; /* a device of its own core, which comes before the bus; or NULL */
    enum phase phase;
    bool stalled; /* the current instruction or timer must be tried again in the serial phase */

    bool clocked; /* the power controller lets it run; follow a change with port_yield */
    uint32_t reset_vector;
    uint64_t core_resets; /* how many resets of its whole core have reached it */
    uint32_t signals;     /* enum port_signal */
    struct irq_inputs inputs;
    struct irq_outputs outputs;

    struct queued_timer *timers; /* a binary heap, from index 1 */
    uint32_t timer_count, timer_capacity;
    uint64_t sequence;
    uint32_t letters_sent; /* in this turn */

    /* Under the coherent timing model, else NULL: for each line, a bit for each enum access that hits in L1. */
    uint8_t *line_rights;
    uintptr_t line_rights_by_host; /* the same, to be indexed by the line's host address */

    void (*drop_entries)(struct port *port, struct revocation revocation);

    /* Written by other threads. */
    _Alignas(HOST_LINE) _Atomic(struct letter *) mailbox;
    atomic_bool woken;
    struct port *next_woken;
    atomic_bool running;
    _Atomic uint32_t revocation_count;
    struct spinlock revocation_lock;
    struct revocation revocations[REVOKE_QUEUE];
};

void port_init(struct port *port, struct interconnect *interconnect, uint32_t id, uint32_t core);
void port_finish(struct port *port);

/* During an instruction, this is the cycle at which it began plus the costs charged since. */
static inline uint64_t port_now(const struct port *port)
{
    return port->deadline - (uint64_t)port->budget;
}

/* Moves the point at which running code returns to the VPE's main loop. The clock stays. */
static inline void port_set_deadline(struct port *port, uint64_t deadline)
{
    port->budget += (int64_t)(deadline - port->deadline);
    port->deadline = deadline;
}

static inline void port_stop_by(struct port *port, uint64_t cycle)
{
    if (cycle < port->deadline)
        port_set_deadline(port, cycle);
}

/* Returns to the main loop after the current instruction. */
static inline void port_yield(struct port *port)
{
    port_stop_by(port, port_now(port));
}

static inline void port_signal(struct port *port, enum port_signal signal)
{
    port->signals |= (uint32_t)signal;
    port_yield(port);
}

/* Gives up on the current instruction, which must have had no effect yet, until the serial phase. Returns false. */
static inline bool port_stall(struct port *port)
{
    port->stalled = true;
    port_yield(port);
    return false;
}

/* Whether shared state may change now. If not, the VPE is stalled. */
static inline bool port_may_share(struct port *port)
{
    return port->phase != PHASE_FROZEN || port_stall(port);
}

/* Whether every other VPE is parked between instructions, so that its state may be touched. If not, it is stalled. */
bool port_rendezvous(struct port *port);

void port_outputs_changed(struct port *port);

/* Arming an armed timer moves it. A cycle in the past means now. */
void port_timer_arm(struct port *port, struct port_timer *timer, uint64_t due);
void port_timer_cancel(struct port *port, struct port_timer *timer);

/*
 * Delivers a message after the interconnect's latency, or at once if `to` is `from`. Messages take effect in the order
 * of their senders' clocks, which need not be the order of the calls. In PHASE_FROZEN, only to oneself.
 */
void port_send(struct port *from, struct port *to, struct message message);

/* The cycles that a message takes from one VPE to another. Any thread. */
uint32_t port_latency(const struct port *from, const struct port *to);

/* Has the engine look at a sleeping VPE again, after a rendezvous has changed its state or armed its timers. */
void port_wake(struct port *port);

/* For the VPE's main loop and the engine. */
void port_collect_mail(struct port *port);
bool port_fire_timers(struct port *port); /* false when one of them stalled the VPE */

static inline uint64_t port_next_timer(const struct port *port)
{
    return port->timer_count ? port->timers[1].due : NEVER;
}

/* Any thread. The VPE obeys before its next instruction if it is parked, and at its next poll if it is running. */
void port_revoke(struct port *port, struct revocation revocation);
void port_obey_revocations(struct port *port);

#endif
