/* Building, resetting and hashing the module's state. */
#include "mt/mt.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/rng.h"
#include "mt/state.h"

enum { DEFAULT_SLICE = 100 };

struct mt {
    uint32_t core_count;
    struct mt_core cores[];
};

static void activate(struct tc *tc)
{
    tc->tcstatus = TCSTATUS_A;
    tc->halted = false;
}

/* Leaves the VPE inactive, with its TCs halted. The loaded one keeps the registers that the core has just reset. */
static void reset_vpe(struct mt_vpe *self)
{
    const struct cpu_config *config = &self->vpe->cpu->config;
    for (struct tc *tc = self->first; tc; tc = tc->next)
        tc_reset(tc);
    if (!self->loaded)
        self->loaded = self->first;
    self->vpecontrol = 0;
    self->vpeconf0 = VPECONF0_M | field_make(VPECONF0_XTC, self->loaded ? self->loaded->number : 0);
    self->vpeconf1 = field_make(VPECONF1_NCP1, config->fpu) | field_make(VPECONF1_NCP2, config->cop2);
    self->yqmask = 0;
    self->srsconf0 = SRSCONF0_NONE_LENT;
    self->turn_over = false;
    self->clean_until = vpe_retired(self->vpe);
    port_timer_cancel(&self->vpe->port, &self->slice);
    schedule_mode_changed(self->vpe);
}

static void start_vpe(struct mt_vpe *self, uint32_t vpeconf0)
{
    self->vpeconf0 |= vpeconf0;
    if (self->loaded)
        activate(self->loaded);
}

/* TCs are dealt out in turn, so that TC n is the first of VPE n, where software is going to want it. */
static void reset_core(struct mt_core *core)
{
    assert(core->vpe_count > 0);
    for (uint32_t i = 0; i < core->vpe_count; i++) {
        core->vpes[i].loaded = NULL;
        core->vpes[i].vpe->tlb_shared = false;
    }
    for (uint32_t i = core->tc_count; i--;)
        tc_bind(&core->tcs[i], &core->vpes[i % core->vpe_count]);
    for (uint32_t i = 0; i < core->vpe_count; i++)
        reset_vpe(&core->vpes[i]);
    start_vpe(&core->vpes[0], VPECONF0_MVP | VPECONF0_VPA);
    core->vpes[0].core_reset_due = false;
    core->mvpcontrol = 0;
    core->sole = &core->tcs[0];
    itc_reset(&core->itc);
}

/* Each VPE hears of a core's reset on its own thread and stops; VPE 0 then resets what they share. */
static void reset(struct vpe *vpe)
{
    struct mt_vpe *self = mt_of(vpe);
    const uint32_t standing = self->vpeconf0 & (VPECONF0_MVP | VPECONF0_VPA);
    reset_vpe(self);
    if (self->core_resets != vpe->port.core_resets)
        self->core_reset_due = self->number == 0;
    else
        start_vpe(self, standing);
    self->core_resets = vpe->port.core_resets;
}

/* A sibling that has not heard yet is reset here, or its reset could come after VPE 0 had started it. */
void core_finish_reset(struct mt_core *core)
{
    const uint64_t resets = core->vpes[0].core_resets;
    for (struct mt_vpe *sibling = core->vpes + 1; sibling < core->vpes + core->vpe_count; sibling++) {
        if (sibling->core_resets >= resets)
            continue;
        sibling->vpe->port.core_resets = resets;
        sibling->vpe->port.signals &= ~(uint32_t)SIGNAL_RESET;
        vpe_reset(sibling->vpe);
    }
    reset_core(core);
}

static bool write_own(struct vpe *vpe, enum cp0_register reg, uint32_t value)
{
    struct mt_vpe *self = mt_of(vpe);
    return !self->loaded || register_write(self, self->loaded, self->loaded, reg, value);
}

static uint64_t hash_words(uint64_t hash, const uint32_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = hash_add(hash, words[i]);
    return hash;
}

static uint64_t hash_saved(uint64_t hash, const struct tc_registers *saved)
{
    const uint32_t rest[] = {saved->dspcontrol, saved->pc,      saved->status,
                             saved->asid,       saved->lladdr,  saved->userlocal,
                             saved->in_slot,    saved->waiting, saved->in_slot ? saved->target : 0};
    hash = hash_words(hash, saved->gpr, COUNT_OF(saved->gpr));
    hash = hash_words(hash, saved->hi, COUNT_OF(saved->hi));
    hash = hash_words(hash, saved->lo, COUNT_OF(saved->lo));
    return hash_words(hash, rest, COUNT_OF(rest));
}

static uint64_t hash_tc(uint64_t hash, const struct tc *tc)
{
    const bool loaded = tc == tc->owner->loaded;
    const uint32_t tcstatus = tc->tcstatus | bits_if(loaded && tc_dirty(tc), TCSTATUS_DT);
    const uint32_t words[] = {tc->number, tcstatus, tc->tccontext, tc->halted, tc->bus_error, tc->blocked, loaded};
    hash = hash_words(hash, words, COUNT_OF(words));
    return loaded ? hash : hash_saved(hash, &tc->saved);
}

static uint64_t hash_vpe(const struct vpe *vpe, uint64_t hash)
{
    const struct mt_vpe *self = mt_of(vpe);
    const uint32_t words[] = {self->core->mvpcontrol, self->vpecontrol, self->vpeconf0,
                              self->vpeconf1,         self->yqmask,     self->srsconf0};
    hash = hash_words(hash, words, COUNT_OF(words));
    for (const struct tc *tc = self->first; tc; tc = tc->next)
        hash = hash_tc(hash, tc);
    return self->number == 0 ? itc_hash(&self->core->itc, hash) : hash;
}

static const struct mt_hooks hooks = {
    .reset = reset,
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
    .hash = hash_vpe,
};

static void start_every_vpe(struct mt_core *core)
{
    core->mvpcontrol = MVPCONTROL_EVP;
    for (uint32_t i = 0; i < core->vpe_count; i++)
        start_vpe(&core->vpes[i], VPECONF0_MVP | VPECONF0_VPA);
}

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
    const uint32_t core_count = interconnect->port_count / vpe_count;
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
            start_every_vpe(&mt->cores[i]);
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
