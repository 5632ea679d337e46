#include "core/jit/jit.h"

#include "core/interp.h"

bool jit_available(void)
{
    return false;
}
struct jit *jit_create(struct cpu *cpu, const struct jit_config *config)
{
    (void)cpu;
    (void)config;
    return NULL;
}
void jit_destroy(struct jit *jit)
{
    (void)jit;
}
void jit_thread_begin(struct jit *jit)
{
    (void)jit;
}
void jit_thread_end(struct jit *jit)
{
    (void)jit;
}
void jit_thread_pause(struct jit *jit)
{
    (void)jit;
}
void jit_thread_resume(struct jit *jit)
{
    (void)jit;
}
void jit_quiesce(struct jit *jit)
{
    (void)jit;
}
const _Atomic uint32_t *jit_no_entries(const struct jit *jit)
{
    (void)jit;
    return NULL;
}
void jit_run(struct jit *jit, struct vpe *vpe)
{
    (void)jit;
    interp_run(vpe);
}
