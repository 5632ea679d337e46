/* Building the module, and plugging it into the VPEs. */
#include "mt/mt.h"

#include <stdlib.h>

#include "mt/state.h"

enum { DEFAULT_SLICE = 100 };

struct mt {
    uint32_t core_count;
    struct mt_core cores[];
};

static bool write_own(struct vpe *vpe, enum cp0_register reg, uint32_t value)
{
    struct mt_vpe *self = mt_of(vpe);
    return !self->loaded || register_write(self, self->loaded, self->loaded, reg, value);
}

static const struct mt_hooks hooks = {
    .reset = reset_heard,
    .schedule = schedule,
    .interruptible = schedule_interruptible,
    .seize = schedule_seize,
    .mode_changed = schedule_mode_changed,
    .read = register_read,
    .write = write_own,
    .execute = thread_execute,
    .gated = thread_gated,
    .move_tag = itc_move_tag,
    .share_tlb = share_tlb,
    .hash = hash_mt_state,
};

static bool allocate_core(struct mt_core *core, uint32_t vpe_count, const struct mt_config *config)
{
    core->slice = config->slice ? config->slice : DEFAULT_SLICE;
    core->vpe_count = vpe_count;
    core->tc_count = vpe_count * config->tcs;
    core->vpes = aligned_alloc(_Alignof(struct mt_vpe), vpe_count * sizeof *core->vpes);
    core->tcs = calloc(core->tc_count, sizeof *core->tcs);
    return core->vpes && core->tcs;
}

static void connect_core(struct mt_core *core, struct port *const *ports)
{
    for (uint32_t i = 0; i < core->vpe_count; i++) {
        core->vpes[i] = (struct mt_vpe){.vpe = vpe_of(ports[i]), .core = core, .number = i};
        vpe_of(ports[i])->mt = &core->vpes[i];
        ports[i]->core_region = &core->itc.region;
    }
    for (uint32_t i = 0; i < core->tc_count; i++)
        core->tcs[i].number = i;
    reset_core(core);
}

struct mt *mt_create(struct cpu *cpu, const struct mt_config *config)
{
    const struct interconnect *interconnect = cpu->interconnect;
    const uint32_t vpe_count = interconnect->vpes_per_core;
    const uint32_t core_count = interconnect_cores(interconnect);
    struct mt *mt = calloc(1, sizeof *mt + core_count * sizeof mt->cores[0]);
    if (!mt)
        return NULL;
    mt->core_count = core_count;
    for (uint32_t i = 0; i < core_count; i++) {
        if (!allocate_core(&mt->cores[i], vpe_count, config)) {
            mt_destroy(mt);
            return NULL;
        }
    }

    for (uint32_t i = 0; i < core_count; i++) {
        connect_core(&mt->cores[i], &interconnect->ports[(size_t)i * vpe_count]);
        if (config->start_all)
            reset_start_all(&mt->cores[i]);
    }
    cpu->mt = &hooks;
    return mt;
}

void mt_destroy(struct mt *mt)
{
    if (!mt)
        return;
    for (uint32_t i = 0; i < mt->core_count; i++) {
        free(mt->cores[i].vpes);
        free(mt->cores[i].tcs);
    }
    free(mt);
}
