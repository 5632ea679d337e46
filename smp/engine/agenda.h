/*
 * Which VPEs have something to do in the next quantum, and when that quantum ends. It depends on simulated state and
 * the seed alone. One thread at a time uses it, while no VPE runs. A sleeping VPE costs it nothing.
 */
#ifndef SMP_AGENDA_H
#define SMP_AGENDA_H

#include "base/rng.h"
#include "smp/engine/engine.h"

struct sleeper {
    uint64_t wakes;
    uint32_t id;
};

struct agenda {
    struct interconnect *interconnect;
    bool adaptive, jittered;
    struct rng rng;
    uint64_t quantum;
    uint64_t longest;      /* that the timing model allows */
    uint64_t start, limit; /* of the current quantum */

    struct vpe *due[MAX_VPES]; /* those that run in it */
    uint32_t due_count;

    struct sleeper sleepers[MAX_VPES + 1]; /* the others: a binary heap, from index 1 */
    uint32_t sleeper_count;
    uint32_t position[MAX_VPES]; /* of each VPE in that heap; 0 if it is due */
};

void agenda_init(struct agenda *agenda, struct interconnect *interconnect, const struct engine_config *config);

/* Looks at every VPE afresh. */
void agenda_restart(struct agenda *agenda);

/* Takes in new mail and sets aside those that fell asleep. Returns the cycle of the next thing to happen, or NEVER. */
uint64_t agenda_review(struct agenda *agenda);

/* Opens a quantum at that cycle, ending no later than `until`. */
void agenda_open(struct agenda *agenda, uint64_t start, uint64_t until);

/* The stalled VPEs, in the order in which they finish the quantum. Returns how many. */
uint32_t agenda_serial_order(struct agenda *agenda, struct vpe **order);

#endif
