/*
 * Inter-thread communication: a core's gating storage. Any VPE of the core may be inside it, so the cells have a lock.
 * The configuration words change only in a rendezvous.
 */
#ifndef MT_ITC_H
#define MT_ITC_H

#include "core/vpe.h"

enum { ITC_FIFO_CELLS = 16, ITC_SEMAPHORE_CELLS = 16, ITC_CELLS = ITC_FIFO_CELLS + ITC_SEMAPHORE_CELLS };
enum { ITC_FIFO_DEPTH = 4 };

struct itc_cell {
    uint32_t entries[ITC_FIFO_DEPTH]; /* the oldest first */
    uint32_t depth, count;
    bool empty, full, trap;
    uint32_t waiters; /* a bit for each VPE of the core that has a TC blocked here */
};

struct itc {
    uint32_t address_map[2];
    struct bus_region region; /* only the core's own ports see it */
    struct spinlock lock;
    struct itc_cell cells[ITC_CELLS];
};

void itc_reset(struct itc *itc);

/* Index Load Tag and Index Store Tag while ErrCtl.ITC is set. False if it stalled the VPE. */
bool itc_move_tag(struct vpe *vpe, uint32_t address, bool store_tag);

uint64_t itc_hash(const struct itc *itc, uint64_t hash);

#endif
