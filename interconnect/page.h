/* Inside the memory module: the state of a page, which says who may hold fast entries for it, and of a line. */
#ifndef INTERCONNECT_PAGE_H
#define INTERCONNECT_PAGE_H

#include "interconnect/memory.h"

/* Reasons for a page's stores to take the slow path. */
enum page_guard {
    GUARD_CODE = 1 << 0,
    GUARD_LINKS = 1 << 1,
    GUARD_ANY = GUARD_CODE | GUARD_LINKS,
    GUARD_SETTLED = 1 << 2, /* every fast store entry from before the guard is gone */
    GUARD_PIN = 1 << 8,     /* one in the count of links, which fills the bits from here up */
};

/*
 * A set of VPEs, as a bit for the row and one for the column of each in a 32 x 32 grid. It is exact for one VPE and on
 * machines of up to 32, and otherwise errs by including too many.
 */
typedef _Atomic uint64_t vpe_set;

/* All zeroes is an untouched page. */
struct page {
    _Atomic uint32_t guards;
    _Atomic uint32_t slow_stores; /* since the last sign that a guard is still needed */
    _Atomic uint16_t owner;
    struct spinlock settling;
    vpe_set holders[3]; /* by enum access */
};

/* Sets a guard, and returns once no VPE can store to the page unseen. */
void page_guard(struct memory *memory, struct port *port, uint32_t frame, enum page_guard guard);

/* Clears a guard. That of links stays while the page is pinned. */
void page_unguard(struct page *page, enum page_guard guard);

static inline bool page_guarded(const struct page *page, enum page_guard guard)
{
    const uint32_t wanted = (uint32_t)guard | GUARD_SETTLED;
    return (atomic_load(&page->guards) & wanted) == wanted;
}

void page_note_written(struct memory *memory, uint32_t frame);

/* Accounts for bytes that were written behind the monitor's back, while no VPE runs. They lie in one page. */
void monitor_note_write(struct memory *memory, uint32_t place, uint32_t size);

#endif
