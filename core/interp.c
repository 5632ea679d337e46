#include "core/interp.h"

#include "core/ops_integer.h"
#include "core/ops_memory.h"

enum {
#define INSN(name, ...) INTEGER_##name,
#include "core/isa/integer.def"
#undef INSN
    INTEGER_INSNS
};

/* A row that the compiler can see into. */
#define ROW(name, its_unit, its_effect)                                                                                \
    (&(struct insn_row){.execute = op_##name, .unit = UNIT_##its_unit, .effect = EFFECT_##its_effect})

/* The page that is running, and copies of what every step reads, which the host can keep in its registers. */
struct cursor {
    struct soft_slot slot;
    uint32_t page, pc;
    int64_t budget;
    uint32_t word;
};

static ALWAYS_INLINE enum insn fetch(struct vpe *vpe, struct decoder *decoder, struct cursor *cursor)
{
    cursor->pc = vpe->pc;
    cursor->budget = vpe->port.budget;
    cursor->word = (uint32_t)host_load(soft_host(&cursor->slot, cursor->pc), 4);
    return isa_decode(decoder, cursor->word);
}

/* False if the next instruction needs another look-up, or there is no budget for it. */
static ALWAYS_INLINE bool step_in_page(struct vpe *vpe, const struct insn_row *row, const struct cursor *cursor)
{
    ASSUME(vpe->pc == cursor->pc);
    ASSUME(vpe->port.budget == cursor->budget);
    if (interp_execute(vpe, row, cursor->word) == STEP_ABORT || vpe->port.budget <= 0)
        return false;
    if (row->effect == EFFECT_COMPUTE || has_delay_slot(row))
        return soft_hit(cursor->page, vpe->pc, 4);
    return soft_hit(cursor->slot.read_tag, vpe->space + vpe->pc, 4) && !vpe->remapped;
}

/*
 * While the PC stays in a page and its mapping stands, one look-up serves every fetch. Each integer instruction has
 * its own copy of the step, from which the compiler drops what its row rules out, and its own jump to the next.
 */
static __attribute__((flatten)) void run_in_page(struct vpe *vpe, const struct soft_slot *slot)
{
    static const void *const steps[INSNS] = {
#define INSN(name, ...) &&step_##name,
#include "core/isa/integer.def"
#undef INSN
        [INTEGER_INSNS... INSNS - 1] = &&step_by_table,
    };
    struct decoder *decoder = &vpe->cpu->decoder;
    struct cursor cursor = {.slot = *slot, .page = vpe->pc & ~PAGE_OFFSET};
    vpe->remapped = false;
    goto *steps[fetch(vpe, decoder, &cursor)];

    /* clang-format off */
#define INSN(name, match, mask, its_unit, its_effect, syntax)                                                          \
step_##name:                                                                                                           \
    if (UNLIKELY(!step_in_page(vpe, ROW(name, its_unit, its_effect), &cursor)))                                        \
        return;                                                                                                        \
    goto *steps[fetch(vpe, decoder, &cursor)];
#include "core/isa/integer.def"
#undef INSN
    /* clang-format on */

step_by_table:
    if (step_in_page(vpe, interp_decode(vpe, cursor.word), &cursor))
        goto *steps[fetch(vpe, decoder, &cursor)];
}

void interp_run(struct vpe *vpe)
{
    while (vpe->port.budget > 0) {
        const struct soft_slot *slot = access_fetch_slot(vpe);
        if (slot && !vpe->cpu->coherent)
            run_in_page(vpe, slot);
        else
            interp_step(vpe);
    }
}

void interp_run_block(struct vpe *vpe)
{
    while (vpe->port.budget > 0) {
        const bool was_in_slot = vpe->in_slot;
        const enum step step = interp_step(vpe);
        if (step != STEP_BRANCH && (step != STEP_NEXT || was_in_slot || !(vpe->pc & PAGE_OFFSET)))
            return;
    }
}
