/* Debug mode, which is always root's: SDBBP, single step and DERET. There is no probe. For the VPE's own thread. */
#ifndef CORE_DEBUG_MODE_H
#define CORE_DEBUG_MODE_H

#include "core/vpe.h"

static inline bool in_debug_mode(const struct vpe *vpe)
{
    return UNLIKELY(vpe->root.debug & DEBUG_DM);
}

static inline bool debug_is_stepping(const struct vpe *vpe)
{
    return UNLIKELY(vpe->root.debug & DEBUG_SST) && !in_debug_mode(vpe);
}

/* What any exception does in debug mode: it starts the debug handler again, and changes only Debug and DEPC. */
enum step debug_reenter(struct vpe *vpe, enum exc_code code, const char *rule);

/* Between instructions, while stepping: returns to debug mode if the step has been made. */
bool debug_end_step(struct vpe *vpe);

#endif
