#include "core/interp.h"

void interp_run(struct vpe *vpe)
{
    while (vpe->port.budget > 0)
        interp_step(vpe);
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
