/* The x86-64 translator, and the code cache that all of a machine's VPEs share. */
#ifndef CORE_JIT_JIT_H
#define CORE_JIT_JIT_H

#include "core/vpe.h"

struct jit_config {
    uint32_t cache_bytes; /* at least 1 MiB */
    uint32_t threshold;   /* how often a branch target is interpreted before it is translated; below 65536 */
};

/* Whether this host can run translated code. */
bool jit_available(void);

/* After cpu_init, and before any VPE runs. NULL when the host refuses the memory. */
struct jit *jit_create(struct cpu *cpu, const struct jit_config *config);
void jit_destroy(struct jit *jit);

/* A thread brackets its time as a worker with the first two, and any long sleep with the others. */
void jit_thread_begin(struct jit *jit);
void jit_thread_end(struct jit *jit);
void jit_thread_pause(struct jit *jit);
void jit_thread_resume(struct jit *jit);

/* The thread holds no pointer to translated code, and will obey its VPE's revocations before it runs any. */
void jit_quiesce(struct jit *jit);

/* What belongs in a new fetch slot's `entries`. */
const _Atomic uint32_t *jit_no_entries(const struct jit *jit);

/* Runs the VPE until its budget is spent. */
void jit_run(struct jit *jit, struct vpe *vpe);

#endif
