/*
 * Notices a VPE that spins: one that comes round to the same state without storing anything or touching a device.
 * Until another VPE or a timer acts, it can only do the same again, so whole rounds are counted and not run.
 */
#ifndef CORE_SPIN_WATCH_H
#define CORE_SPIN_WATCH_H

#include <stdbool.h>
#include <stdint.h>

struct vpe;

struct spin_watch {
    bool enabled;  /* the engine's choice for this quantum: off when the VPE has a host thread to itself */
    bool spinning; /* at the latest look */
    uint32_t interval;
    uint64_t next_look; /* a cycle, so that when to look does not depend on the engine or the host */
    uint64_t skipped;   /* instructions counted and not run */
};

/* Runs a few instructions, within the budget, and skips as much of the rest as it can. */
void spin_look(struct vpe *vpe);

#endif
