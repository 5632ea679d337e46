#include "interconnect/port.h"

#include <stdlib.h>
#include <string.h>

#include "interconnect/coherence.h"
#include "interconnect/interconnect.h"

/* A message on its way: first in the mailbox, then among the timers. */
struct letter {
    struct port_timer timer;
    struct message message;
    struct letter *next;
};

/* At one cycle, a port's own timers go first, then letters by sender. */
enum { ORDER_SENDER_SHIFT = 52, MOST_LETTERS_IN_A_TURN = 4096 };

void port_init(struct port *port, struct interconnect *interconnect, uint32_t id, uint32_t core)
{
    *port = (struct port){.interconnect = interconnect, .id = id, .core = core, .phase = PHASE_SERIAL};
}

static void open_letter(struct port *port, struct port_timer *timer)
{
    struct letter *letter = CONTAINER_OF(timer, struct letter, timer);
    letter->message.deliver(port, &letter->message);
    free(letter);
}

void port_finish(struct port *port)
{
    for (struct letter *letter = atomic_load(&port->mailbox), *next = NULL; letter; letter = next) {
        next = letter->next;
        free(letter);
    }
    for (uint32_t i = 1; i <= port->timer_count; i++)
        if (port->timers[i].is_letter)
            free(CONTAINER_OF(port->timers[i].timer, struct letter, timer));
    free(port->timers);
}

void port_outputs_changed(struct port *port)
{
    const struct interconnect *interconnect = port->interconnect;
    if (interconnect->outputs_changed)
        interconnect->outputs_changed(interconnect->controller, port);
}

static bool earlier(const struct queued_timer *a, const struct queued_timer *b)
{
    return a->due != b->due ? a->due < b->due : a->timer->order < b->timer->order;
}

static void place(struct port *port, uint32_t position, struct queued_timer entry)
{
    port->timers[position] = entry;
    entry.timer->position = position;
}

/* Puts an entry into the hole at `position`, or wherever above or below it the heap's order requires. */
static void settle(struct port *port, uint32_t position, struct queued_timer entry)
{
    const struct queued_timer *heap = port->timers;
    for (; position > 1 && earlier(&entry, &heap[position / 2]); position /= 2)
        place(port, position, heap[position / 2]);
    for (uint32_t child = 2 * position; child <= port->timer_count; position = child, child *= 2) {
        if (child < port->timer_count && earlier(&heap[child + 1], &heap[child]))
            child++;
        if (!earlier(&heap[child], &entry))
            break;
        place(port, position, heap[child]);
    }
    place(port, position, entry);
}

static bool enqueue(struct port *port, struct port_timer *timer)
{
    if (port->timer_count + 1 >= port->timer_capacity) {
        const uint32_t capacity = max_u32(16, 2 * port->timer_capacity);
        struct queued_timer *timers = realloc(port->timers, capacity * sizeof *timers);
        if (!timers) {
            port_halt(port, HALT_NO_MEMORY, 0);
            return false;
        }
        port->timers = timers;
        port->timer_capacity = capacity;
    }
    settle(port, ++port->timer_count, (struct queued_timer){timer->due, timer, timer->fire == open_letter});
    port_stop_by(port, timer->due);
    return true;
}

void port_timer_cancel(struct port *port, struct port_timer *timer)
{
    const uint32_t position = timer->position;
    if (!position)
        return;
    timer->position = 0;
    if (position != port->timer_count--)
        settle(port, position, port->timers[port->timer_count + 1]);
}

void port_timer_arm(struct port *port, struct port_timer *timer, uint64_t due)
{
    port_timer_cancel(port, timer);
    timer->due = due;
    timer->order = port->sequence++;
    if (due != NEVER)
        enqueue(port, timer);
}

bool port_fire_timers(struct port *port)
{
    while (port_next_timer(port) <= port_now(port)) {
        struct port_timer *timer = port->timers[1].timer;
        if (timer->shared && !port_may_share(port))
            return false;
        port_timer_cancel(port, timer);
        timer->fire(port, timer);
    }
    return true;
}

static void tell_engine(struct port *port)
{
    if (atomic_exchange(&port->woken, true))
        return;
    _Atomic(struct port *) *list = &port->interconnect->woken;
    port->next_woken = atomic_load(list);
    while (!atomic_compare_exchange_weak(list, &port->next_woken, port)) {
    }
}

void port_wake(struct port *port)
{
    port_signal(port, SIGNAL_INPUTS);
    tell_engine(port);
}

static void end_turn_by(struct port *port, uint64_t cycle)
{
    port->limit = min_u64(port->limit, cycle);
    port_stop_by(port, port->limit);
}

static void expect_company(struct port *port, uint64_t cycle)
{
    if (port->alone)
        end_turn_by(port, cycle);
}

bool port_rendezvous(struct port *port)
{
    if (port->phase != PHASE_SERIAL)
        return port_stall(port);
    expect_company(port, port_now(port) + port->interconnect->latency);
    return true;
}

uint32_t port_latency(const struct port *from, const struct port *to)
{
    const struct coherence *coherence = from->interconnect->coherence;
    return from->interconnect->latency + (coherence ? coherence_travel(coherence, from->core, to->core) : 0);
}

void port_send(struct port *from, struct port *to, struct message message)
{
    message.sender = from->id;
    message.sent = port_now(from);
    message.late = 0;
    if (to == from) {
        message.deliver(to, &message);
        return;
    }
    struct letter *letter = malloc(sizeof *letter);
    if (!letter) {
        port_halt(from, HALT_NO_MEMORY, 0);
        return;
    }
    const uint64_t due = message.sent + port_latency(from, to);
    const uint64_t order = (uint64_t)(from->id + 1) << ORDER_SENDER_SHIFT | from->sequence++;
    *letter = (struct letter){
        .timer = {.fire = open_letter, .shared = message.shared, .due = due, .order = order},
        .message = message,
        .next = atomic_load(&to->mailbox),
    };
    while (!atomic_compare_exchange_weak(&to->mailbox, &letter->next, letter)) {
    }
    tell_engine(to);
    expect_company(from, due);
    /* Letters pile up until their targets run, which in a long quantum could take all the host's memory. */
    if (++from->letters_sent >= MOST_LETTERS_IN_A_TURN)
        end_turn_by(from, due);
}

void port_collect_mail(struct port *port)
{
    if (!atomic_load_explicit(&port->mailbox, memory_order_relaxed))
        return;
    /* A costly instruction may end past the limit, but none begins there, so nothing due in between was missed. */
    const uint64_t horizon = min_u64(port_now(port), port->limit);
    for (struct letter *letter = atomic_exchange(&port->mailbox, NULL), *next = NULL; letter; letter = next) {
        next = letter->next;
        if (letter->timer.due < horizon) {
            letter->message.late = port_now(port) - letter->timer.due;
            atomic_store_explicit(&port->interconnect->skew_was_felt, true, memory_order_relaxed);
        }
        if (!enqueue(port, &letter->timer))
            free(letter);
    }
}

void port_revoke(struct port *port, struct revocation revocation)
{
    spin_lock(&port->revocation_lock);
    uint32_t count = atomic_load_explicit(&port->revocation_count, memory_order_relaxed);
    if (count == REVOKE_QUEUE) {
        count = 0;
        revocation = (struct revocation){EVERY_FRAME, REVOKE_ALL};
    }
    port->revocations[count] = revocation;
    atomic_store(&port->revocation_count, count + 1);
    spin_unlock(&port->revocation_lock);
}

void port_obey_revocations(struct port *port)
{
    if (LIKELY(!atomic_load(&port->revocation_count)))
        return;
    struct revocation revocations[REVOKE_QUEUE];
    spin_lock(&port->revocation_lock);
    const uint32_t count = atomic_exchange(&port->revocation_count, 0);
    memcpy(revocations, port->revocations, count * sizeof revocations[0]);
    spin_unlock(&port->revocation_lock);
    for (uint32_t i = 0; i < count; i++)
        port->drop_entries(port, revocations[i]);
}
