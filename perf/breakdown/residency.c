/* A timeline has a fixed number of slots. When time outgrows it, neighbours are added up, so it stays exact. */
#include "perf/breakdown/residency.h"

#include "base/reserve.h"
#include "perf/result/pieces.h"
#include "perf/result/result.h"

#include <stdlib.h>

enum { SLOTS_OF_MANY = 128, MANY_VPES = 64 };

/* What a VPE is doing: running a guest, by its number, or one of these. */
enum { IN_ROOT = UINT8_MAX + 1, ASLEEP, OCCUPANTS };

struct timeline {
    _Alignas(HOST_LINE) uint32_t world; /* a guest, or IN_ROOT */
    bool awake;
    uint32_t shift; /* a slot has 2^shift cycles */
    uint64_t since;
    uint64_t *cycles[OCCUPANTS]; /* by slot; each is allocated for its first cycle */
    uint64_t interrupts[IN_ROOT + 1];
};

struct residency {
    struct machine *machine;
    uint32_t vpe_count, slots;
    struct timeline vpes[MAX_VPES];
};

static uint32_t occupant_of(const struct timeline *timeline)
{
    return timeline->awake ? timeline->world : ASLEEP;
}

/* The narrowest slots that reach the cycle `end`. */
static uint32_t shift_for(const struct residency *residency, uint64_t end, uint32_t shift)
{
    while (end && (end - 1) >> shift >= residency->slots)
        shift++;
    return shift;
}

static void add_span(uint64_t *cycles, uint32_t shift, uint64_t from, uint64_t to)
{
    while (from < to) {
        const uint64_t slot = from >> shift;
        const uint64_t end = min_u64(to, (slot + 1) << shift);
        cycles[slot] += end - from;
        from = end;
    }
}

static void widen(struct timeline *timeline, uint32_t slots, uint32_t shift)
{
    for (uint32_t occupant = 0; occupant < OCCUPANTS; occupant++) {
        uint64_t *cycles = timeline->cycles[occupant];
        for (uint64_t slot = 1; cycles && slot < slots; slot++) {
            cycles[slot >> (shift - timeline->shift)] += cycles[slot];
            cycles[slot] = 0;
        }
    }
    timeline->shift = shift;
}

/* False when the host has no room. */
static bool advance(const struct residency *residency, struct timeline *timeline, uint64_t now)
{
    uint64_t **cycles = &timeline->cycles[occupant_of(timeline)];
    const uint32_t shift = shift_for(residency, now, timeline->shift);
    if (shift != timeline->shift)
        widen(timeline, residency->slots, shift);
    if (!*cycles)
        *cycles = calloc(residency->slots, sizeof **cycles);
    if (!*cycles)
        return false;
    add_span(*cycles, shift, timeline->since, now);
    timeline->since = max_u64(timeline->since, now);
    return true;
}

static void observe(void *context, const struct vzsim_event *event)
{
    struct residency *residency = context;
    struct timeline *timeline = &residency->vpes[event->vpe];
    if (event->kind == VZSIM_EVENT_TAKE) {
        timeline->interrupts[event->interrupt.guest ? event->guest : IN_ROOT]++;
        return;
    }
    if (!advance(residency, timeline, event->cycle))
        interconnect_halt(&residency->machine->interconnect, HALT_NO_MEMORY, 0);
    if (event->kind == VZSIM_EVENT_SLEEP || event->kind == VZSIM_EVENT_WAKE)
        timeline->awake = event->kind == VZSIM_EVENT_WAKE;
    else
        timeline->world = event->kind == VZSIM_EVENT_ENTRY ? event->guest : IN_ROOT;
}

struct residency *residency_attach(struct machine *machine)
{
    struct residency *residency = reserve(sizeof *residency);
    const uint32_t kinds = VZSIM_EVENT_BIT(VZSIM_EVENT_EXIT) | VZSIM_EVENT_BIT(VZSIM_EVENT_ENTRY) |
                           VZSIM_EVENT_BIT(VZSIM_EVENT_SLEEP) | VZSIM_EVENT_BIT(VZSIM_EVENT_WAKE) |
                           VZSIM_EVENT_BIT(VZSIM_EVENT_TAKE);
    if (!residency || !interconnect_observe(&machine->interconnect, (struct observer){kinds, observe, residency})) {
        residency_destroy(residency);
        return NULL;
    }
    residency->machine = machine;
    residency->vpe_count = machine_vpe_count(machine);
    residency->slots = residency->vpe_count > MANY_VPES ? SLOTS_OF_MANY : RESULT_SLOTS;
    for (uint32_t id = 0; id < residency->vpe_count; id++)
        residency->vpes[id].world = IN_ROOT;
    return residency;
}

void residency_destroy(struct residency *residency)
{
    for (uint32_t id = 0; residency && id < residency->vpe_count; id++)
        for (uint32_t occupant = 0; occupant < OCCUPANTS; occupant++)
            free(residency->vpes[id].cycles[occupant]);
    unreserve(residency, sizeof *residency);
}

/* The slots that all VPEs share in a result. */
struct grid {
    uint64_t end;
    uint32_t shift, slots;
};

/* A sleeper's clock stands where it fell asleep, so its last span reaches to the machine's end. */
static void gather(const struct residency *residency, uint32_t id, uint32_t occupant, struct grid grid,
                   uint64_t cycles[RESULT_SLOTS])
{
    const struct timeline *timeline = &residency->vpes[id];
    for (uint64_t slot = 0; timeline->cycles[occupant] && slot < residency->slots; slot++)
        cycles[slot >> (grid.shift - timeline->shift)] += timeline->cycles[occupant][slot];
    if (occupant == occupant_of(timeline))
        add_span(cycles, grid.shift, timeline->since,
                 timeline->awake ? vpe_now(machine_vpe(residency->machine, id)) : grid.end);
}

static json_t *counts_json(const uint64_t *counts, uint32_t length)
{
    json_t *array = json_array();
    for (uint32_t i = 0; i < length; i++)
        array = with_element(array, json_integer((json_int_t)counts[i]));
    return array;
}

static json_t *timeline_json(const struct residency *residency, uint32_t id, struct grid grid)
{
    const struct timeline *timeline = &residency->vpes[id];
    uint64_t root[RESULT_SLOTS] = {0};
    uint64_t asleep[RESULT_SLOTS] = {0};
    uint64_t guests[RESULT_SLOTS] = {0};
    uint64_t longest[RESULT_SLOTS] = {0};
    uint32_t top[RESULT_SLOTS] = {0};

    gather(residency, id, IN_ROOT, grid, root);
    gather(residency, id, ASLEEP, grid, asleep);
    for (uint32_t guest = 0; guest < IN_ROOT; guest++) {
        if (!timeline->cycles[guest] && guest != timeline->world)
            continue;
        uint64_t cycles[RESULT_SLOTS] = {0};
        gather(residency, id, guest, grid, cycles);
        for (uint32_t slot = 0; slot < grid.slots; slot++) {
            guests[slot] += cycles[slot];
            top[slot] = cycles[slot] > longest[slot] ? guest : top[slot];
            longest[slot] = max_u64(longest[slot], cycles[slot]);
        }
    }

    json_t *tops = json_array();
    for (uint32_t slot = 0; slot < grid.slots; slot++)
        tops = with_element(tops, longest[slot] ? json_integer(top[slot]) : json_null());
    return json_pack("{s:o, s:o, s:o, s:o}", "root", counts_json(root, grid.slots), "guest",
                     counts_json(guests, grid.slots), "asleep", counts_json(asleep, grid.slots), "top_guest", tops);
}

json_t *residency_json(const struct residency *residency)
{
    struct grid grid = {.end = machine_cycles(residency->machine)};
    for (uint32_t id = 0; id < residency->vpe_count; id++)
        grid.end = max_u64(grid.end, residency->vpes[id].since);
    grid.shift = shift_for(residency, grid.end, 0);
    grid.slots = grid.end ? (uint32_t)((grid.end - 1) >> grid.shift) + 1 : 0;

    json_t *vpes = json_array();
    for (uint32_t id = 0; id < residency->vpe_count; id++)
        vpes = with_element(vpes, timeline_json(residency, id, grid));
    return json_pack("{s:I, s:o}", "slot_cycles", (json_int_t)1 << grid.shift, "vpes", vpes);
}

static bool took_interrupts(const struct residency *residency, uint32_t guest)
{
    for (uint32_t id = 0; id < residency->vpe_count; id++)
        if (residency->vpes[id].interrupts[guest])
            return true;
    return false;
}

json_t *residency_interrupts_json(const struct residency *residency)
{
    uint32_t worlds[IN_ROOT + 1] = {IN_ROOT};
    uint32_t count = 1;
    json_t *columns = json_pack("[s]", "root");
    for (uint32_t guest = 0; guest < IN_ROOT; guest++) {
        if (took_interrupts(residency, guest)) {
            worlds[count++] = guest;
            columns = with_element(columns, json_sprintf("%u", guest));
        }
    }

    json_t *vpes = json_array();
    for (uint32_t id = 0; id < residency->vpe_count; id++) {
        uint64_t taken[IN_ROOT + 1];
        for (uint32_t column = 0; column < count; column++)
            taken[column] = residency->vpes[id].interrupts[worlds[column]];
        vpes = with_element(vpes, counts_json(taken, count));
    }
    return json_pack("{s:o, s:o}", "columns", columns, "vpes", vpes);
}
