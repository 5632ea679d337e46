/* Count and Compare, root's and the guest's. Count is never stored while it runs: it is worked out from the clock. */
#ifndef CORE_TIMER_H
#define CORE_TIMER_H

#include "core/vpe.h"

uint32_t timer_count(const struct vpe *vpe, const struct cp0 *cp0);

/* Sets root's Count, under whatever Cause.DC now says. */
void timer_set_count(struct vpe *vpe, uint32_t count);

/* Must follow a change to Compare or GTOffset. Only counting makes a match, so this never does. */
void timer_reschedule(struct vpe *vpe, const struct cp0 *cp0);

static inline uint64_t timer_next_match(const struct vpe *vpe)
{
    return min_u64(vpe->timer_due[0], vpe->timer_due[1]);
}

/* Sets Cause.TI for each match that the clock has reached. */
void timer_expire(struct vpe *vpe);

/* The next match that could end a WAIT. Others can be noticed afterwards, so that an idle machine falls still. */
uint64_t timer_next_waking_match(const struct vpe *vpe);

#endif
