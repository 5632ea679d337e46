/*
 * The performance counters: one set for each VPE, in root, which PerfCtl.EC may lend to a guest. Like Count, they are
 * worked out from the clock. Only the VPE's own thread may call these.
 */
#ifndef CORE_COUNTERS_H
#define CORE_COUNTERS_H

#include "core/cp0.h"

enum { EVENT_CYCLES, EVENT_INSTRUCTIONS, COUNTED_EVENTS, EVENT_FSB_FULL = 51 };

struct counters {
    bool enabled;                   /* some PerfCtl counts in some mode, so changes of mode matter */
    uint8_t counting;               /* a bit for each counter that counts in this mode */
    bool requesting[2];             /* an overflow is interrupting root, or the guest */
    uint64_t since[COUNTED_EVENTS]; /* the totals at which the stored counts were right */
    uint64_t due;                   /* the cycle by which counters_update must be called, while the VPE is awake */
};

/* `reg` is a PerfCtl or a PerfCnt. */
uint32_t counters_read(const struct vpe *vpe, enum cp0_register reg);
void counters_write(struct vpe *vpe, enum cp0_register reg, uint32_t value);
bool counters_lent(const struct vpe *vpe, enum cp0_register reg);

/* Has the main loop call counters_update, so that the running instruction still counts for the mode it began in. */
void counters_update_soon(struct vpe *vpe);

/* Between instructions: decides which counters count from now on, and drives Cause.PCI. */
void counters_update(struct vpe *vpe);

#endif
