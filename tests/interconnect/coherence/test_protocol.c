/* The coherent timing model, driven through bare ports. Each cost is worked out from the settings below. */
#include <criterion/criterion.h>
#include <stdlib.h>

#include "base/rng.h"
#include "interconnect/coherence.h"
#include "interconnect/interconnect.h"

enum { L2 = 12, MEMORY = 100, TRANSFER = 20, HOP = 4, MESSAGE = 50 };
enum { MOST_PORTS = 18, WAYS = 2, SETS = 64, WAY_BYTES = SETS * LINE_BYTES };

static struct interconnect machine;
static struct port ports[MOST_PORTS];

/* Nine cores make a 3 x 3 mesh. Line n has its home at core n mod 9. */
static void build(uint32_t cores, uint32_t vpes, enum topology topology)
{
    const struct cache_geometry l1 = {WAYS * WAY_BYTES, WAYS};
    const struct coherence_config config = {.l2 = {8 * WAY_BYTES, 1},
                                            .l2_cycles = L2,
                                            .memory_cycles = MEMORY,
                                            .transfer_cycles = TRANSFER,
                                            .topology = topology,
                                            .hop_cycles = HOP};
    machine.port_count = cores * vpes;
    machine.vpes_per_core = vpes;
    machine.latency = MESSAGE;
    for (uint32_t id = 0; id < machine.port_count; id++) {
        port_init(&ports[id], &machine, id, id / vpes);
        machine.ports[id] = &ports[id];
    }
    cr_assert(memory_init(&machine.memory, 1 << 20, machine.ports, false));
    cr_assert(coherence_create(&machine, &config, l1, l1));
}

static void take_down(void)
{
    coherence_destroy(machine.coherence);
    memory_finish(&machine.memory);
}

TestSuite(caches, .fini = take_down);

static void merge(void)
{
    for (uint32_t id = 0; id < machine.port_count; id++)
        coherence_gather(machine.coherence, &ports[id]);
    coherence_merge(machine.coherence);
}

static uint32_t touch(uint32_t vpe, uint32_t place, enum access access)
{
    return coherence_hits(&ports[vpe], place, access) ? 0 : coherence_miss(&ports[vpe], place, access, 0);
}

/* An access in a quantum of its own. */
static uint32_t cost(uint32_t vpe, uint32_t place, enum access access)
{
    const uint32_t cycles = touch(vpe, place, access);
    merge();
    return cycles;
}

static const struct coherence_counts *counts(void)
{
    return &coherence_summary(machine.coherence)->counts;
}

Test(caches, a_cold_line_comes_from_memory_and_then_hits)
{
    build(9, 1, TOPOLOGY_MESH);
    cr_assert_eq(cost(0, 0, ACCESS_LOAD), L2 + MEMORY);
    cr_assert_eq(cost(0, LINE_BYTES - 1, ACCESS_LOAD), 0);
    cr_assert_eq(coherence_state(machine.coherence, 0, 0), MESI_EXCLUSIVE);
    cr_assert_eq(cost(0, 0, ACCESS_STORE), 0);
    cr_assert_eq(coherence_state(machine.coherence, 0, 0), MESI_MODIFIED);
    cr_assert_eq(cost(0, 0, ACCESS_FETCH), L2, "the instruction cache is another, behind the same L2");
}

Test(caches, a_miss_goes_to_its_home_and_back)
{
    build(9, 1, TOPOLOGY_MESH);
    cr_assert_eq(cost(0, 1 * LINE_BYTES, ACCESS_LOAD), 2 * 1 * HOP + L2 + MEMORY);
    cr_assert_eq(cost(0, 8 * LINE_BYTES, ACCESS_LOAD), 2 * 4 * HOP + L2 + MEMORY);
    cr_assert_eq(port_latency(&ports[0], &ports[3]), MESSAGE + 1 * HOP);
    cr_assert_eq(port_latency(&ports[2], &ports[6]), MESSAGE + 4 * HOP);
}

Test(caches, on_a_bus_everything_is_one_hop_away)
{
    build(9, 1, TOPOLOGY_BUS);
    cr_assert_eq(cost(0, 8 * LINE_BYTES, ACCESS_LOAD), 2 * HOP + L2 + MEMORY);
    cr_assert_eq(port_latency(&ports[2], &ports[6]), MESSAGE + HOP);
}

Test(caches, a_modified_line_is_transferred_and_written_back)
{
    build(9, 1, TOPOLOGY_MESH);
    cost(8, 0, ACCESS_STORE);
    cr_assert_eq(cost(1, 0, ACCESS_LOAD), 2 * 1 * HOP + L2 + 2 * 4 * HOP + TRANSFER);
    cr_assert_eq(coherence_state(machine.coherence, 1, 0), MESI_SHARED);
    cr_assert_eq(coherence_state(machine.coherence, 8, 0), MESI_SHARED);
    cr_assert_eq(cost(3, 0, ACCESS_LOAD), 2 * 1 * HOP + L2, "a shared line comes from the L2");
    cr_assert(counts()->transfers == 1 && counts()->writebacks == 1 && counts()->invalidations == 0);
}

Test(caches, a_store_waits_for_the_farthest_sharer_to_be_invalidated)
{
    build(9, 1, TOPOLOGY_MESH);
    cost(0, 0, ACCESS_LOAD);
    cost(1, 0, ACCESS_LOAD);
    cost(5, 0, ACCESS_LOAD);
    cr_assert_eq(cost(0, 0, ACCESS_STORE), L2 + 2 * 3 * HOP);
    cr_assert(counts()->upgrades == 1 && counts()->invalidations == 2);
    cr_assert_not(coherence_hits(&ports[5], 0, ACCESS_LOAD));
}

Test(caches, the_first_line_into_a_full_set_is_the_first_out)
{
    build(1, 1, TOPOLOGY_MESH);
    for (uint32_t way = 0; way <= WAYS; way++)
        cost(0, way * WAY_BYTES, ACCESS_LOAD);
    cr_assert_eq(cost(0, WAY_BYTES, ACCESS_LOAD), 0);
    cr_assert_eq(cost(0, 0, ACCESS_LOAD), L2);
    cost(0, 8 * WAY_BYTES + WAY_BYTES, ACCESS_LOAD);
    cr_assert_eq(cost(0, WAY_BYTES, ACCESS_LOAD), L2 + MEMORY, "that pushed it out of the L2");
}

Test(caches, siblings_share_an_l1_from_the_next_quantum)
{
    build(1, 2, TOPOLOGY_MESH);
    cost(0, 0, ACCESS_STORE);
    cr_assert_eq(cost(1, 0, ACCESS_STORE), 0);
    for (uint32_t way = 1; way <= WAYS; way++)
        cost(1, way * WAY_BYTES, ACCESS_LOAD);
    cr_assert_eq(cost(0, 0, ACCESS_LOAD), L2, "its sibling pushed it out");
}

Test(caches, the_most_contended_lines_come_first)
{
    build(2, 1, TOPOLOGY_MESH);
    for (uint32_t line = 1; line <= 2 * CONTENDED_LINES; line++)
        for (uint32_t turn = 0; turn <= line; turn++)
            cost(turn % 2, line * LINE_BYTES, ACCESS_STORE);
    for (uint32_t i = 0; i < CONTENDED_LINES; i++) {
        const struct contended_line *entry = &coherence_summary(machine.coherence)->contended[i];
        cr_assert(entry->line == 2 * CONTENDED_LINES - i && entry->count == entry->line);
    }
}

static void check_invariants(uint32_t place)
{
    uint32_t holders = 0;
    uint32_t owners = 0;
    for (uint32_t id = 0; id < machine.port_count; id++) {
        const enum mesi state = coherence_state(machine.coherence, ports[id].core, place);
        cr_assert_eq(coherence_hits(&ports[id], place, ACCESS_LOAD), state != MESI_INVALID);
        cr_assert_eq(coherence_hits(&ports[id], place, ACCESS_STORE), state == MESI_MODIFIED);
        holders += id % 2 && state != MESI_INVALID;
        owners += id % 2 && state >= MESI_EXCLUSIVE;
    }
    cr_assert(owners == 0 || holders == 1, "a modified or exclusive line has one holder");
}

Test(caches, the_mesi_invariants_hold_after_any_quantum)
{
    enum { PLACES = 12 };
    struct rng rng = {1};
    build(9, 2, TOPOLOGY_MESH);
    for (uint32_t quantum = 0; quantum < 500; quantum++) {
        for (uint32_t left = rng_below(&rng, 40); left; left--) {
            const uint32_t vpe = rng_below(&rng, MOST_PORTS);
            ports[vpe].deadline += rng_below(&rng, 10);
            touch(vpe, rng_below(&rng, PLACES) * WAY_BYTES / 2, (enum access)rng_below(&rng, 3));
        }
        merge();
        for (uint32_t i = 0; i < PLACES; i++)
            check_invariants(i * WAY_BYTES / 2);
    }
    cr_assert(counts()->invalidations > 0 && counts()->upgrades > 0 && counts()->writebacks > 0);
}
