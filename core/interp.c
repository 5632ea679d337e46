#include "core/interp.h"

/* While the PC stays in a page and its mapping stands, one look-up serves every fetch. */
static void run_in_page(struct vpe *vpe, struct soft_slot slot)
{
    struct decoder *decoder = &vpe->cpu->decoder;
    vpe->remapped = false;
    do {
        const uint32_t word = (uint32_t)host_load(soft_host(&slot, vpe->pc), 4);
        interp_execute(vpe, &isa_table[isa_decode(decoder, word)], word);
    } while (LIKELY(vpe->port.budget > 0 && soft_hit(slot.read_tag, vpe->space + vpe->pc, 4) && !vpe->remapped));
}

void interp_run(struct vpe *vpe)
{
    while (vpe->port.budget > 0) {
        const struct soft_slot *slot = access_fetch_slot(vpe);
        if (slot && !vpe->cpu->coherent)
            run_in_page(vpe, *slot);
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
