/*
 * Runs a machine's VPEs on host threads, a quantum at a time. One thread calls these functions, and becomes one of the
 * workers for the length of engine_run; any thread may end the run through interconnect_halt.
 */
#ifndef SMP_ENGINE_H
#define SMP_ENGINE_H

#include "core/vpe.h"

enum { QUANTUM_AUTO = 0 };

struct engine_config {
    uint32_t threads; /* 1 to the number of VPEs */
    bool per_vpe;     /* each VPE stays on a thread of its own */
    bool deterministic;
    uint64_t seed;
    uint64_t quantum;                        /* in cycles, or QUANTUM_AUTO */
    const struct coherence_config *coherent; /* NULL under the flat timing model */

    /*
     * Optional. Called between quanta, on any worker, while no VPE runs; `now` is the cycle that all awake VPEs have
     * reached, and `next` the one at which the next has something to do. It may block, and may touch any VPE or arm
     * its timers if it then calls port_wake. When `next` is NEVER, the run ends unless it wakes one.
     */
    void (*between_quanta)(void *context, uint64_t now, uint64_t next);
    void *context;
};

struct engine_progress {
    uint64_t cycles, instructions;
};

struct engine;

/* The processors that this process may use. */
uint32_t engine_host_processors(void);

/* The cpu's interconnect must have all its ports. NULL when the host has no room. */
struct engine *engine_create(struct cpu *cpu, const struct engine_config *config);
void engine_destroy(struct engine *engine);

/*
 * Runs until the machine halts, giving HALT_CYCLE_LIMIT when every VPE has reached `until` (which may be NEVER). Clear
 * interconnect->halt to go on. Returns 0, or the errno with which the host refused a thread.
 */
int engine_run(struct engine *engine, uint64_t until);

/* Any thread, at any time; it trails the run by up to a quantum. */
struct engine_progress engine_progress(const struct engine *engine);

#endif
