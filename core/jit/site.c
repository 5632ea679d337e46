/* Runs the instructions that translated code hands to the interpreter. */
#include "core/interp.h"
#include "core/jit/translator.h"

/* Translated code is never entered in a delay slot. */
static bool leave_region(struct vpe *vpe)
{
    if (UNLIKELY(vpe->in_slot))
        port_yield(&vpe->port);
    return false;
}

/* Gives back the cycles that the block charged for the site and all after it, and returns them. */
static ALWAYS_INLINE int64_t arrive(struct vpe *vpe, const struct site *site)
{
    const int64_t charged = (int64_t)site->charged * vpe->pace;
    ASSUME(!vpe->in_slot);
    vpe->port.budget += charged;
    vpe->pc = site->pc;
    return charged;
}

static ALWAYS_INLINE bool run(struct vpe *vpe, const struct site *site, uint32_t count)
{
    const uint64_t space = vpe->space;
    int64_t left = arrive(vpe, site);
    vpe->remapped = false;
    for (const struct site_instruction *i = site->instructions; i < site->instructions + count; i++) {
        if (access_fetch_misses(vpe, site->host + (vpe->pc - site->pc)))
            return leave_region(vpe);
        const enum step step = interp_execute(vpe, i->row, i->word);
        left -= vpe->pace;
        if (step == STEP_SKIP)
            return true;
        /* What is left of the block must still fit the budget, and still be the code that this address means. */
        if (step == STEP_ABORT || step == STEP_JUMP || vpe->port.budget < left || vpe->space != space || vpe->remapped)
            return leave_region(vpe);
    }
    if (UNLIKELY(site->permits & ~vpe->permits))
        return leave_region(vpe);
    vpe->port.budget -= left;
    return true;
}

static bool run_several(struct vpe *vpe, const struct site *site)
{
    return run(vpe, site, site->count);
}

static bool run_rest_of_block(struct vpe *vpe, const struct site *site)
{
    arrive(vpe, site);
    interp_run_block(vpe);
    return leave_region(vpe);
}

/* The two below are for the flat timing model. */

static bool run_one(struct vpe *vpe, const struct site *site)
{
    ASSUME(vpe->pace == 1);
    ASSUME(!vpe->port.line_rights);
    return run(vpe, site, 1);
}

static bool run_last(struct vpe *vpe, const struct site *site)
{
    ASSUME(vpe->pace == 1);
    arrive(vpe, site);
    interp_execute(vpe, site->instructions[0].row, site->instructions[0].word);
    return false;
}

site_fn *site_runner(const struct cpu *cpu, uint32_t count, enum insn first)
{
    if (count == 0)
        return run_rest_of_block;
    if (count > 1 || cpu->coherent)
        return run_several;
    return isa_table[first].effect == EFFECT_LEAVE || first == INSN_syscall || first == INSN_hypcall ? run_last
                                                                                                     : run_one;
}
