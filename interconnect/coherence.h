/*
 * The coherent timing model: two L1 caches a core, a shared L2, a MESI directory, and distance. It only works out
 * costs; the data stays in the one memory.
 *
 * All that cores share stands still during a quantum. Each VPE works on its own copy of its core's L1 tags and logs
 * its misses, and between quanta the logs are merged in order of time. So the model is both parallel and repeatable.
 */
#ifndef INTERCONNECT_COHERENCE_H
#define INTERCONNECT_COHERENCE_H

#include "interconnect/cache_array.h"
#include "interconnect/memory.h"

struct cache_geometry {
    uint32_t size; /* bytes: ways x sets x LINE_BYTES, where the sets are a power of two */
    uint32_t ways;
};

enum topology { TOPOLOGY_MESH, TOPOLOGY_BUS };

/* Costs are in cycles. */
struct coherence_config {
    struct cache_geometry l2;
    uint32_t l2_cycles, memory_cycles;
    uint32_t transfer_cycles; /* for a core to give up a line that it holds alone */
    enum topology topology;
    uint32_t hop_cycles;
    uint32_t issue_width; /* VPEs that a core can run at full speed */
    uint32_t interval;    /* the longest quantum, and so the most that a VPE's view can be out of date */
};

struct coherence_counts {
    uint64_t misses[3]; /* in L1, by enum access */
    uint64_t upgrades;  /* stores to a shared line */
    uint64_t l2_misses, transfers, invalidations, writebacks;
    uint64_t stall_cycles;
};

/* A line that cores have taken from each other. */
struct contended_line {
    uint32_t line;
    uint32_t count;        /* of transfers and invalidations */
    uint32_t root_address; /* the virtual address by which root last did so, or 0 */
};

enum { CONTENDED_LINES = 10 };

struct coherence_summary {
    struct coherence_counts counts;
    struct contended_line contended[CONTENDED_LINES]; /* the most contended first; unused ones count 0 */
};

/* Once the interconnect has its memory and all its ports. NULL when the host has no room. */
struct coherence *coherence_create(struct interconnect *interconnect, const struct coherence_config *config,
                                   struct cache_geometry icache, struct cache_geometry dcache);
void coherence_destroy(struct coherence *coherence);

/* Whether an access hits in L1 with no change of state. Translated code makes the same test. */
static inline bool coherence_hits(const struct port *port, uint32_t place, enum access access)
{
    return port->line_rights[place / LINE_BYTES] & BIT(access);
}

/* For any other, on the port's own thread: returns what it costs. `root_address` is 0 for a guest's. */
uint32_t coherence_miss(struct port *port, uint32_t place, enum access access, uint32_t root_address);

/* The cycles of one trip between two cores. Any thread. */
uint32_t coherence_travel(const struct coherence *coherence, uint32_t from, uint32_t to);

/* The rest are for between quanta. */

/* Takes in a port's log, and then applies all that were taken in. */
void coherence_gather(struct coherence *coherence, struct port *port);
void coherence_merge(struct coherence *coherence);

const struct coherence_summary *coherence_summary(const struct coherence *coherence);

/* The state of a line in a core's data cache. */
enum mesi coherence_state(const struct coherence *coherence, uint32_t core, uint32_t place);

#endif
