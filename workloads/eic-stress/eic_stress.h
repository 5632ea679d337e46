/*
 * eic-stress. Each guest owns some GIC sources, at levels of their own, and has a virtual CPU on each of several VPEs.
 * The interrupt generator raises most of them; one is raised by the guest's own handlers. Root owns a few too.
 */
#ifndef EIC_STRESS_H
#define EIC_STRESS_H

#include <stdatomic.h>

#include "hypervisor/abi.h"
#include "runtime/runtime.h"

enum { MAX_SOURCES_A_GUEST = 16 };

enum { LEVEL_DONE = 1, LEVEL_TICK = 24 };

enum {
    CALL_MOVE = HYPERCALL_WORKLOAD, /* the caller's source a0, to its virtual CPU a1 */
    CALL_ROOT_PROGRESS,             /* storm_progress for root's sources */
};

enum kind { KIND_EDGE, KIND_LEVEL, KIND_BURSTS, KIND_SOFTWARE, KIND_COUNT };

struct source {
    uint32_t number, level;
    enum kind kind;
    uint32_t period, limit, seed; /* for the generator */

    /* Only a handler moves a source, after its acknowledge. So one VPE at a time writes this. */
    volatile uint32_t handled;
    atomic_uint sent; /* KIND_SOFTWARE: raised only when all before it are handled, so that none merges */
    atomic_uint in_flight;
};

/* In a guest's memory, for all its virtual CPUs. */
struct tenant {
    uint32_t vcpus, tick;
    bool watches_root;
    uint32_t source_count;
    struct source sources[MAX_SOURCES_A_GUEST]; /* a software source is last */
    uint8_t by_level[LEVEL_GUEST_MAX + 1];      /* an index into `sources`, plus one */
};

/* At the bottom of each virtual CPU's stack. */
struct cpu {
    struct tenant *tenant;
    uint32_t index, random;
    volatile uint32_t depth;
    volatile bool interrupted;
    volatile uint32_t taken[LEVEL_GUEST_MAX + 1]; /* by level, since a handler cannot interrupt itself */
    uint32_t nested, moves, maskings;
};

/* ---- source.c: for whoever owns the sources, root or a guest ---- */

enum progress {
    PROGRESS_SETTLED,  /* all raises are made and handled */
    PROGRESS_IN_DOUBT, /* none is pending, yet the counts differ: a raise is on its way, or is lost */
    PROGRESS_BUSY,
};

void source_start(const struct source *source);
bool source_pending(const struct source *source);
void source_acknowledge(struct source *source);
uint32_t source_raised(const struct source *source);
uint32_t source_merged(const struct source *source);
enum progress storm_progress(const struct source *sources, uint32_t count);

#endif
