/* Placement, on hosts that hwloc makes up. Processors are numbered through each core, then each package. */
#include <criterion/criterion.h>

#include "smp/engine/placement.h"

#define TWO_NODES "package:2 [numa] core:4 pu:2"

static struct placement *plan(const char *host, const char *allowed, uint32_t workers)
{
    hwloc_topology_t topology = NULL;
    hwloc_cpuset_t set = hwloc_bitmap_alloc();
    cr_assert(hwloc_topology_init(&topology) == 0 && hwloc_topology_set_synthetic(topology, host) == 0 &&
              hwloc_topology_load(topology) == 0 && hwloc_bitmap_list_sscanf(set, allowed) == 0);
    struct placement *placement = placement_plan(topology, set, workers);
    hwloc_bitmap_free(set);
    cr_assert(placement);
    return placement;
}

static void expect_worker(const struct placement *placement, uint32_t worker, const char *processors, const char *nodes)
{
    char text[64];
    hwloc_nodeset_t set = hwloc_bitmap_alloc();
    hwloc_bitmap_list_snprintf(text, sizeof text, placement_processors(placement, worker));
    cr_expect_str_eq(text, processors);
    placement_nodes(placement, worker, set);
    hwloc_bitmap_list_snprintf(text, sizeof text, set);
    cr_expect_str_eq(text, nodes);
    hwloc_bitmap_free(set);
}

Test(placement, neighbours_share_a_node_and_their_memory_lies_there)
{
    struct placement *placement = plan(TWO_NODES, "0-15", 4);
    expect_worker(placement, 0, "0-3", "0");
    expect_worker(placement, 1, "4-7", "0");
    expect_worker(placement, 2, "8-11", "1");
    expect_worker(placement, 3, "12-15", "1");
    placement_destroy(placement);
}

Test(placement, no_two_workers_share_a_core_while_one_is_free)
{
    struct placement *placement = plan("package:1 [numa] core:3 pu:2", "0-5", 3);
    expect_worker(placement, 0, "0-1", "0");
    expect_worker(placement, 1, "2-3", "0");
    expect_worker(placement, 2, "4-5", "0");
    placement_destroy(placement);
}

Test(placement, stays_within_the_allowed_processors)
{
    struct placement *placement = plan(TWO_NODES, "9,12", 2);
    expect_worker(placement, 0, "9", "1");
    expect_worker(placement, 1, "12", "1");
    placement_destroy(placement);
}
