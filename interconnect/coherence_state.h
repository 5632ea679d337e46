/* Inside the coherent timing model. */
#ifndef INTERCONNECT_COHERENCE_STATE_H
#define INTERCONNECT_COHERENCE_STATE_H

#include "interconnect/coherence.h"
#include "interconnect/interconnect.h"

enum l1 { L1_DATA, L1_INSTRUCTIONS, L1_KINDS };

static inline enum l1 l1_for(enum access access)
{
    return access == ACCESS_FETCH ? L1_INSTRUCTIONS : L1_DATA;
}

struct miss {
    uint64_t cycle;
    uint32_t order; /* among those gathered, to break ties */
    uint32_t vpe, line, root_address;
    enum access access;
};

struct miss_log {
    struct miss *misses;
    uint32_t count, capacity;
};

/* A VPE's copy of its core's tags. port->line_rights says the same by line. */
struct view {
    _Alignas(HOST_LINE) struct cache_array l1[L1_KINDS];
    struct miss_log log;
    struct coherence_counts counts; /* since the last merge */
};

struct core_caches {
    struct cache_array l1[L1_KINDS];
    bool *stale[L1_KINDS]; /* by set: the views must copy it again */
};

struct stale_set {
    uint16_t core, set;
    enum l1 kind;
};

/*
 * The directory is a list for each line, through the ways of the data caches that hold it. A holder is such a way's
 * number across all cores, from 1.
 */
struct holder {
    uint32_t next, previous;
};

struct coherence {
    struct interconnect *interconnect;
    struct coherence_config config;
    uint32_t cores, mesh_width, ways_per_core;

    struct view *views;
    struct core_caches *caches;
    struct cache_array l2;
    uint32_t *first_holder; /* by line */
    struct holder *holders;
    uint32_t *contention; /* by line */

    struct miss_log gathered;
    bool needs_sorting;
    struct stale_set *stale_sets;
    uint32_t stale_count;
    struct coherence_summary summary;

    char *area; /* holds all the arrays */
    size_t area_bytes;
};

static inline uint32_t holder_core(const struct coherence *coherence, uint32_t holder)
{
    return (holder - 1) / coherence->ways_per_core;
}

static inline struct way *holder_way(const struct coherence *coherence, uint32_t holder)
{
    return &coherence->caches[holder_core(coherence, holder)].l1[L1_DATA].ways[(holder - 1) % coherence->ways_per_core];
}

/* False when the host has no room. */
bool miss_log_add(struct miss_log *log, struct miss miss);

/* Changes a way of a port's view, and the rights that follow from it. */
void view_set_way(struct port *port, enum l1 kind, struct way *way, struct way value);

#endif
