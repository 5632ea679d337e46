/* Where on the host each worker thread runs, and where its VPEs' memory lies. Placement is advice: it never fails. */
#ifndef SMP_PLACEMENT_H
#define SMP_PLACEMENT_H

#include <hwloc.h>
#include <stdint.h>

struct placement;

/* For this host, within the processors that the process may use. NULL if nothing is to be gained, or on any error. */
struct placement *placement_create(uint32_t workers);

/*
 * For a loaded topology, which it takes over. Each worker gets a share of the allowed processors, and neighbours get
 * shares close together. A share is not narrowed to one processor, so that several runs can use one host.
 */
struct placement *placement_plan(hwloc_topology_t topology, hwloc_const_cpuset_t allowed, uint32_t workers);

hwloc_const_cpuset_t placement_processors(const struct placement *placement, uint32_t worker);
void placement_nodes(const struct placement *placement, uint32_t worker, hwloc_nodeset_t nodes);

/* These accept NULL. The first two act on the calling thread. */
void placement_bind_thread(const struct placement *placement, uint32_t worker);
void placement_unbind_thread(const struct placement *placement);
void placement_bind_memory(const struct placement *placement, uint32_t worker, void *area, size_t bytes);
void placement_destroy(struct placement *placement);

#endif
