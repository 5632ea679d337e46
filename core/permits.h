/* What the running mode may use: the units, and for a guest the sensitive instructions. */
#ifndef CORE_PERMITS_H
#define CORE_PERMITS_H

#include "core/vpe.h"

/* For vpe->unit_permits: those of a context's own mode. */
uint32_t permits_units(const struct vpe *vpe, const struct cp0 *cp0);

/* For vpe->gpsi_open. */
uint32_t permits_gpsi_open(const struct cp0 *root);

/* The enable bits that read as 0 because a context's Config registers hide their unit. */
uint32_t permits_hidden_status(const struct cp0 *cp0);
uint32_t permits_hidden_config5(const struct cp0 *cp0);

/* The rule for one direction of a move. */
enum gpsi_rule permits_move_rule(enum cp0_register reg, bool write);

bool permits_refuse(struct vpe *vpe, enum gpsi_rule rule);

/* True in root mode, and for a guest that the rule lets through. Otherwise it takes the GPSI exit. */
static inline bool permits_sensitive(struct vpe *vpe, enum gpsi_rule rule)
{
    return !vpe->in_guest || (vpe->gpsi_open & PERMIT_GPSI(rule)) || permits_refuse(vpe, rule);
}

/* Whether root has given the guest this performance counter or watch register. */
bool permits_lent(const struct vpe *vpe, enum cp0_register reg);

/* permits_sensitive for a move to or from a register. */
static inline bool permits_move(struct vpe *vpe, enum cp0_register reg, bool write)
{
    if (!vpe->in_guest)
        return true;
    const enum gpsi_rule rule = permits_move_rule(reg, write);
    return permits_sensitive(vpe, rule == GPSI_UNLESS_LENT && permits_lent(vpe, reg) ? GPSI_NEVER : rule);
}

#endif
