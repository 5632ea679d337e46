/*
 * vpe->space, the soft TLB's tag: all that a translation depends on, apart from the TLBs' contents and the segments.
 *
 * A kernel touches mostly the same pages under every ASID, so its space usually leaves the ASID out. The few slots
 * that do depend on it are then dropped when it changes. While most new slots are such, the ASID is put back in.
 */
#ifndef CORE_SPACE_H
#define CORE_SPACE_H

#include "core/mmu.h"

/* Must follow any change to the mode, an ASID or a GuestID. */
void space_update(struct vpe *vpe);

/* Brackets the access of an EVA instruction. */
void space_view_as_user(struct vpe *vpe, bool as_user);

/* Must follow the filling of a slot in the current space. */
void space_note_fill(struct vpe *vpe, uint32_t address, struct soft_origin origin);

#endif
