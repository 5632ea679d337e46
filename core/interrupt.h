/* A VPE's side of interrupts, for both contexts: compatibility, vectored and EIC modes. Runs on the VPE's thread. */
#ifndef CORE_INTERRUPT_H
#define CORE_INTERRUPT_H

#include "core/vpe.h"

/*
 * Must follow any change to the port's inputs, or to Status, Cause, Config3 or a GuestCtl register. It publishes the
 * port's outputs, brings Cause.IP7:2, SRSCtl.EICSS and Config3.VEIC up to date, and yields if an interrupt is due.
 */
void interrupt_sync(struct vpe *vpe);

/* Enough when only the mode, EXL or ERL has changed. */
void interrupt_sync_level(struct vpe *vpe);

/* Whether a request ends root's WAIT. As Config7.WII is set, IE and EXL play no part. */
bool interrupt_wakes(const struct vpe *vpe);

/* Whether either context would take an interrupt now. */
bool interrupt_due(struct vpe *vpe);

/* Takes the interrupt that is due, root's before the guest's. False if there is none. */
bool interrupt_take(struct vpe *vpe);

/* Stores the register in the layout that Config3.VEIC selects. Follow it with interrupt_sync. */
void interrupt_write_guestctl2(struct vpe *vpe, uint32_t value);

/* Before a reset rewrites CP0: tells observers of the requests that go with it. */
void interrupt_reset(struct vpe *vpe);

enum timer_change {
    TIMER_DUE,      /* Count reached Compare; this may be told late, with its true cycle */
    TIMER_REARMED,  /* Compare was written */
    TIMER_INJECTED, /* root set Guest.Cause.TI */
    TIMER_CLEARED,  /* root cleared it */
};

/* Tells observers, just before Cause.TI changes. */
void interrupt_timer_changed(struct vpe *vpe, struct cp0 *cp0, enum timer_change change, uint64_t cycle);

#endif
