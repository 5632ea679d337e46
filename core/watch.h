/*
 * The watch registers: one set for each VPE, in root, which WatchHi.WM may lend to a guest. A watched page gets no
 * fast entry, so only the slow path looks at them, and only while vpe->watching. For the VPE's own thread.
 */
#ifndef CORE_WATCH_H
#define CORE_WATCH_H

#include "core/vpe.h"

/* Which of an access's addresses is meant. */
enum watched_address { WATCH_VIRTUAL, WATCH_GUEST_PHYSICAL };

/* `reg` is a WatchLo or a WatchHi. */
void watch_write(struct vpe *vpe, enum cp0_register reg, uint32_t value);
bool watch_lent(const struct vpe *vpe, enum cp0_register reg);

/* Whether any pair could match this kind of access somewhere in the address's page. */
bool watch_covers_page(const struct vpe *vpe, uint32_t address, enum access access);

/* For an access within one doubleword. False if it has taken a Watch exception. */
bool watch_admits(struct vpe *vpe, enum watched_address kind, uint32_t address, enum access access);

static inline bool watch_is_due(const struct cp0 *cp0)
{
    return UNLIKELY(cp0->cause & CAUSE_WP) && !(cp0->status & (STATUS_EXL | STATUS_ERL));
}

/* Between instructions: takes a context's exception that is due, unless the running mode holds it back. */
bool watch_take_deferred(struct vpe *vpe, struct cp0 *cp0);

#endif
