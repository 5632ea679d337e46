/* The state in which a reset leaves a VPE, and a whole core. */
#include <assert.h>

#include "mt/state.h"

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
void reset_core(struct mt_core *core)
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
void reset_heard(struct vpe *vpe)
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
void reset_finish(struct mt_core *core)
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

void reset_start_all(struct mt_core *core)
{
    core->mvpcontrol = MVPCONTROL_EVP;
    for (uint32_t i = 0; i < core->vpe_count; i++)
        start_vpe(&core->vpes[i], VPECONF0_MVP | VPECONF0_VPA);
}
