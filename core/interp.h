/* The reference interpreter. The translator runs every instruction that it has no code for through the same step. */
#ifndef CORE_INTERP_H
#define CORE_INTERP_H

#include "core/access.h"
#include "core/exception.h"

static ALWAYS_INLINE bool has_delay_slot(const struct insn_row *row)
{
    return row->effect == EFFECT_BRANCH || row->effect == EFFECT_LIKELY || row->effect == EFFECT_JUMP;
}

/* Runs the instruction at vpe->pc, given its word and row, and moves the PC and the clock on if it retires. */
static ALWAYS_INLINE enum step interp_execute(struct vpe *vpe, const struct insn_row *row, uint32_t word)
{
    vpe->word = word;
    if (row->unit != UNIT_BASE && UNLIKELY(!(vpe->permits & PERMIT_UNIT(row->unit))))
        return raise_unit_disabled(vpe, row->unit);
    /* The architecture leaves a branch in a delay slot unpredictable. */
    if (UNLIKELY(vpe->in_slot) && has_delay_slot(row))
        return raise_reserved(vpe);

    const enum step step = row->execute(vpe, word);
    vpe->gpr[0] = 0;
    if (LIKELY(step == STEP_NEXT)) {
        vpe->pc = vpe->in_slot ? vpe->target : vpe->pc + 4;
    } else if (step == STEP_BRANCH) {
        vpe->branch_word = word;
        vpe->pc += 4;
    } else if (step == STEP_ABORT) {
        return step;
    } else {
        vpe->pc = step == STEP_SKIP ? vpe->pc + 8 : vpe->target;
    }
    vpe->in_slot = step == STEP_BRANCH;
    vpe->port.budget -= vpe->pace;
    return step;
}

static inline const struct insn_row *interp_decode(struct vpe *vpe, uint32_t word)
{
    return &isa_table[isa_decode(&vpe->cpu->decoder, word)];
}

static inline enum step interp_step(struct vpe *vpe)
{
    uint32_t word = 0;
    return access_fetch(vpe, &word) ? interp_execute(vpe, interp_decode(vpe, word), word) : STEP_ABORT;
}

/* Until the budget is spent. */
void interp_run(struct vpe *vpe);

/* The same, but only as far as the next place that code jumps to, or the next page. */
void interp_run_block(struct vpe *vpe);

#endif
