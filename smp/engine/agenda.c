#include "smp/engine/agenda.h"

enum {
    LONGEST_QUANTUM = 1 << 18, /* of the adaptive kind: tens of microseconds, which hides the cost of meeting */
    SHORTEST_PER_VPE = 64,     /* its floor grows with the VPEs awake, as each one's turn has a fixed cost */
    HIGHEST_FLOOR = 2048,
    LONGEST_SOLITUDE = 1 << 20,
};

static struct vpe *vpe_numbered(const struct agenda *agenda, uint32_t id)
{
    return vpe_of(agenda->interconnect->ports[id]);
}

void agenda_init(struct agenda *agenda, struct interconnect *interconnect, const struct engine_config *config)
{
    agenda->interconnect = interconnect;
    agenda->adaptive = config->quantum == QUANTUM_AUTO;
    agenda->jittered = config->deterministic;
    agenda->longest = config->coherent ? config->coherent->interval : NEVER;
    agenda->rng.state = config->seed;
    agenda->quantum = agenda->adaptive ? interconnect->latency : config->quantum;
}

static bool sooner(struct sleeper a, struct sleeper b)
{
    return a.wakes != b.wakes ? a.wakes < b.wakes : a.id < b.id;
}

static void place(struct agenda *agenda, uint32_t position, struct sleeper sleeper)
{
    agenda->sleepers[position] = sleeper;
    agenda->position[sleeper.id] = position;
}

static void settle(struct agenda *agenda, uint32_t position, struct sleeper sleeper)
{
    const struct sleeper *heap = agenda->sleepers;
    for (; position > 1 && sooner(sleeper, heap[position / 2]); position /= 2)
        place(agenda, position, heap[position / 2]);
    for (uint32_t child = 2 * position; child <= agenda->sleeper_count; position = child, child *= 2) {
        if (child < agenda->sleeper_count && sooner(heap[child + 1], heap[child]))
            child++;
        if (!sooner(heap[child], sleeper))
            break;
        place(agenda, position, heap[child]);
    }
    place(agenda, position, sleeper);
}

static void file_sleeper(struct agenda *agenda, struct vpe *vpe)
{
    const uint32_t id = vpe->port.id;
    /* One that was woken by hand, not by a message, must not start in the others' past. */
    if (vpe_next_event(vpe) < agenda->start)
        vpe_sleep_until(vpe, agenda->start);
    const uint32_t position = agenda->position[id] ? agenda->position[id] : ++agenda->sleeper_count;
    settle(agenda, position, (struct sleeper){vpe_next_event(vpe), id});
}

static uint64_t first_waking(const struct agenda *agenda)
{
    return agenda->sleeper_count ? agenda->sleepers[1].wakes : NEVER;
}

static void wake_first(struct agenda *agenda)
{
    const uint32_t id = agenda->sleepers[1].id;
    const struct sleeper last = agenda->sleepers[agenda->sleeper_count--];
    if (agenda->sleeper_count)
        settle(agenda, 1, last);
    agenda->position[id] = 0;
    agenda->due[agenda->due_count++] = vpe_numbered(agenda, id);
}

void agenda_restart(struct agenda *agenda)
{
    agenda->due_count = agenda->sleeper_count = 0;
    for (uint32_t id = 0; id < agenda->interconnect->port_count; id++) {
        agenda->position[id] = 0;
        agenda->due[agenda->due_count++] = vpe_numbered(agenda, id);
    }
}

static void deliver_mail(struct agenda *agenda)
{
    if (!atomic_load_explicit(&agenda->interconnect->woken, memory_order_relaxed))
        return;
    for (struct port *port = atomic_exchange(&agenda->interconnect->woken, NULL); port; port = port->next_woken) {
        atomic_store_explicit(&port->woken, false, memory_order_relaxed);
        port_collect_mail(port);
        if (agenda->position[port->id])
            file_sleeper(agenda, vpe_of(port));
    }
}

uint64_t agenda_review(struct agenda *agenda)
{
    deliver_mail(agenda);
    uint64_t next = NEVER;
    uint32_t awake = 0;
    for (uint32_t i = 0; i < agenda->due_count; i++) {
        struct vpe *vpe = agenda->due[i];
        if (vpe->asleep) {
            file_sleeper(agenda, vpe);
        } else {
            agenda->due[awake++] = vpe;
            next = min_u64(next, vpe_now(vpe));
        }
    }
    agenda->due_count = awake;
    return max_u64(agenda->start, min_u64(next, first_waking(agenda)));
}

/* Short while VPEs keep finding that others have run ahead of them, and slowly longer while they leave each other be.
 */
static void adapt(struct agenda *agenda)
{
    atomic_bool *felt = &agenda->interconnect->skew_was_felt;
    if (atomic_load_explicit(felt, memory_order_relaxed)) {
        atomic_store_explicit(felt, false, memory_order_relaxed);
        agenda->quantum /= 4;
    } else {
        agenda->quantum = min_u64(agenda->quantum + agenda->quantum / 16 + 1, LONGEST_QUANTUM);
    }
    const uint32_t floor = min_u32(agenda->due_count * SHORTEST_PER_VPE, HIGHEST_FLOOR);
    agenda->quantum = max_u64(agenda->quantum, max_u32(floor, agenda->interconnect->latency));
}

void agenda_open(struct agenda *agenda, uint64_t start, uint64_t until)
{
    if (agenda->adaptive)
        adapt(agenda);
    uint64_t length = min_u64(agenda->quantum, agenda->longest);
    /* A race shows only if a quantum ends inside its window, so the seed moves the ends too. */
    if (agenda->jittered)
        length -= rng_next(&agenda->rng) % (length / 4 + 1);
    agenda->start = start;
    agenda->limit = start + min_u64(length, until - start);
    while (first_waking(agenda) < agenda->limit)
        wake_first(agenda);
    if (agenda->due_count == 1)
        agenda->limit =
            max_u64(agenda->limit,
                    min_u64(first_waking(agenda), min_u64(start + min_u64(LONGEST_SOLITUDE, agenda->longest), until)));
}

uint32_t agenda_serial_order(struct agenda *agenda, struct vpe **order)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < agenda->due_count; i++) {
        if (!agenda->due[i]->port.stalled)
            continue;
        const uint32_t position = rng_below(&agenda->rng, count + 1);
        order[count++] = order[position];
        order[position] = agenda->due[i];
    }
    return count;
}
