#include "smp/engine/placement.h"

#include <limits.h>
#include <stdlib.h>

struct placement {
    hwloc_topology_t topology;
    hwloc_cpuset_t allowed;
    uint32_t workers;
    hwloc_cpuset_t shares[];
};

struct placement *placement_plan(hwloc_topology_t topology, hwloc_const_cpuset_t allowed, uint32_t workers)
{
    struct placement *placement = calloc(1, sizeof *placement + workers * sizeof(hwloc_cpuset_t));
    if (!placement) {
        hwloc_topology_destroy(topology);
        return NULL;
    }
    placement->topology = topology;
    placement->workers = workers;
    placement->allowed = hwloc_bitmap_dup(allowed);
    if (placement->allowed && hwloc_topology_restrict(topology, allowed, 0) == 0) {
        hwloc_obj_t root = hwloc_get_root_obj(topology);
        if (hwloc_distrib(topology, &root, 1, placement->shares, workers, INT_MAX, 0) == 0)
            return placement;
    }
    placement_destroy(placement);
    return NULL;
}

struct placement *placement_create(uint32_t workers)
{
    hwloc_topology_t topology = NULL;
    if (workers < 2 || hwloc_topology_init(&topology) != 0)
        return NULL;
    struct placement *placement = NULL;
    hwloc_cpuset_t allowed = hwloc_bitmap_alloc();
    /* With more workers than processors, the host's scheduler does better than any fixed plan. */
    if (allowed && hwloc_topology_load(topology) == 0 &&
        hwloc_get_cpubind(topology, allowed, HWLOC_CPUBIND_THREAD) == 0 && hwloc_bitmap_weight(allowed) >= (int)workers)
        placement = placement_plan(topology, allowed, workers);
    else
        hwloc_topology_destroy(topology);
    hwloc_bitmap_free(allowed);
    return placement;
}

void placement_destroy(struct placement *placement)
{
    if (!placement)
        return;
    for (uint32_t i = 0; i < placement->workers; i++)
        hwloc_bitmap_free(placement->shares[i]);
    hwloc_bitmap_free(placement->allowed);
    hwloc_topology_destroy(placement->topology);
    free(placement);
}

hwloc_const_cpuset_t placement_processors(const struct placement *placement, uint32_t worker)
{
    return placement->shares[worker];
}

void placement_nodes(const struct placement *placement, uint32_t worker, hwloc_nodeset_t nodes)
{
    hwloc_cpuset_to_nodeset(placement->topology, placement->shares[worker], nodes);
}

void placement_bind_thread(const struct placement *placement, uint32_t worker)
{
    if (placement)
        hwloc_set_cpubind(placement->topology, placement->shares[worker], HWLOC_CPUBIND_THREAD);
}

void placement_unbind_thread(const struct placement *placement)
{
    if (placement)
        hwloc_set_cpubind(placement->topology, placement->allowed, HWLOC_CPUBIND_THREAD);
}

void placement_bind_memory(const struct placement *placement, uint32_t worker, void *area, size_t bytes)
{
    if (!placement || hwloc_get_nbobjs_by_type(placement->topology, HWLOC_OBJ_NUMANODE) < 2)
        return;
    hwloc_nodeset_t nodes = hwloc_bitmap_alloc();
    if (!nodes)
        return;
    placement_nodes(placement, worker, nodes);
    hwloc_set_area_membind(placement->topology, area, bytes, nodes, HWLOC_MEMBIND_BIND,
                           HWLOC_MEMBIND_BYNODESET | HWLOC_MEMBIND_MIGRATE);
    hwloc_bitmap_free(nodes);
}
