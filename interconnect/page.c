/* Who may hold fast entries for a page, and how they are taken back. */
#include "interconnect/page.h"

enum { GRID = 32 };
enum { OWNER_NONE = 0, OWNER_ALL = UINT16_MAX }; /* else 1 + a VPE's number */

static uint64_t member(const struct port *port)
{
    return UINT64_C(1) << (GRID + port->id / GRID) | UINT64_C(1) << (port->id % GRID);
}

static bool includes(const vpe_set *set, const struct port *port)
{
    return (atomic_load(set) & member(port)) == member(port);
}

static void join(vpe_set *set, const struct port *port)
{
    if (!includes(set, port))
        atomic_fetch_or(set, member(port));
}

typedef void visit_fn(struct port *holder, struct port *self, struct revocation revocation);

static void visit(const struct memory *memory, uint64_t set, visit_fn *fn, struct port *self, struct revocation what)
{
    for (uint32_t rows = (uint32_t)(set >> GRID); rows; rows &= rows - 1)
        for (uint32_t columns = (uint32_t)set; columns; columns &= columns - 1) {
            struct port *holder = memory->ports[__builtin_ctz(rows) * GRID + __builtin_ctz(columns)];
            if (holder)
                fn(holder, self, what);
        }
}

static void ask_others(struct port *holder, struct port *self, struct revocation revocation)
{
    if (holder != self)
        port_revoke(holder, revocation);
}

static void ask(struct port *holder, struct port *self, struct revocation revocation)
{
    if (holder == self)
        self->drop_entries(self, revocation);
    else
        port_revoke(holder, revocation);
}

/*
 * A parked VPE obeys before it runs again, so only one that is running, on another thread, is waited for. It may be
 * waiting for this one in turn, which therefore keeps obeying.
 */
static void await(struct port *holder, struct port *self, struct revocation revocation)
{
    (void)revocation;
    if (holder == self)
        return;
    for (uint32_t spins = 0; atomic_load(&holder->running) && atomic_load(&holder->revocation_count);) {
        port_obey_revocations(self);
        spin_once(&spins);
    }
}

static void take_back(const struct memory *memory, uint64_t set, struct port *self, struct revocation revocation)
{
    visit(memory, set, ask, self, revocation);
    if (self && self->phase == PHASE_FREE)
        visit(memory, set, await, self, revocation);
}

static void revoke_stores(struct memory *memory, struct port *self, uint32_t frame)
{
    vpe_set *holders = &memory->pages[frame].holders[ACCESS_STORE];
    if (atomic_load(holders))
        take_back(memory, atomic_exchange(holders, 0), self, (struct revocation){frame, REVOKE_STORES});
}

void memory_revoke_fetches(struct memory *memory, struct port *port, uint32_t frame)
{
    /* The set is left as it is: two threads may be here at once, and each must know that all have been told. */
    const uint64_t set = atomic_load(&memory->pages[frame].holders[ACCESS_FETCH]);
    take_back(memory, set, port, (struct revocation){frame, REVOKE_FETCHES});
}

void page_guard(struct memory *memory, struct port *port, uint32_t frame, enum page_guard guard)
{
    struct page *page = &memory->pages[frame];
    if (page_guarded(page, guard))
        return;
    for (uint32_t spins = 0; !spin_try_lock(&page->settling);) {
        port_obey_revocations(port);
        spin_once(&spins);
    }
    atomic_store_explicit(&page->slow_stores, 0, memory_order_relaxed);
    if (!(atomic_fetch_or(&page->guards, (uint32_t)guard) & GUARD_SETTLED)) {
        revoke_stores(memory, port, frame);
        uint32_t guards = atomic_load(&page->guards);
        while ((guards & (uint32_t)guard) &&
               !atomic_compare_exchange_weak(&page->guards, &guards, guards | GUARD_SETTLED)) {
        }
    }
    spin_unlock(&page->settling);
}

void page_unguard(struct page *page, enum page_guard guard)
{
    uint32_t guards = atomic_load(&page->guards);
    uint32_t left = 0;
    do {
        if (guard == GUARD_LINKS && guards >= GUARD_PIN)
            return;
        left = guards & ~(uint32_t)guard;
        if (!(left & GUARD_ANY))
            left &= ~(uint32_t)GUARD_SETTLED;
    } while (!atomic_compare_exchange_weak(&page->guards, &guards, left));
}

bool memory_is_claimed(const struct memory *memory, const struct port *port, uint32_t frame, enum access access)
{
    const uint16_t owner = atomic_load_explicit(&memory->pages[frame].owner, memory_order_relaxed);
    return owner == port->id + 1 || (owner == OWNER_ALL && access != ACCESS_STORE);
}

/* Under --deterministic. Ownership changes only in the serial phase, so it never depends on the host's timing. */
static bool claim(struct memory *memory, struct port *port, uint32_t frame, enum access access)
{
    struct page *page = &memory->pages[frame];
    const uint16_t self = (uint16_t)(port->id + 1);
    if (memory_is_claimed(memory, port, frame, access))
        return true;
    if (!port_may_share(port))
        return false;
    if (access != ACCESS_STORE) {
        revoke_stores(memory, port, frame);
        atomic_store_explicit(&page->owner, OWNER_ALL, memory_order_relaxed);
        return true;
    }
    uint64_t others = 0;
    for (size_t i = 0; i < COUNT_OF(page->holders); i++) {
        const uint64_t set = atomic_load(&page->holders[i]);
        others |= set;
        atomic_store_explicit(&page->holders[i], set & member(port), memory_order_relaxed);
    }
    visit(memory, others, ask_others, port, (struct revocation){frame, REVOKE_ALL});
    atomic_store_explicit(&page->owner, self, memory_order_relaxed);
    return true;
}

enum grant memory_acquire(struct memory *memory, struct port *port, uint32_t frame, enum access access)
{
    struct page *page = &memory->pages[frame];
    if (memory->owned && !claim(memory, port, frame, access))
        return GRANT_STALLED;
    if (access != ACCESS_STORE) {
        if (access == ACCESS_FETCH || memory->owned)
            join(&page->holders[access], port);
        return GRANT_FAST;
    }
    page_note_written(memory, frame);
    if (atomic_load(&page->guards) & GUARD_ANY)
        return GRANT_SLOW;
    /* page_guard sets the guard and then reads the holders, so one of the two sees the other. */
    join(&page->holders[ACCESS_STORE], port);
    return atomic_load(&page->guards) & GUARD_ANY ? GRANT_SLOW : GRANT_FAST;
}

bool memory_still_grants_stores(const struct memory *memory, const struct port *port, uint32_t frame)
{
    const struct page *page = &memory->pages[frame];
    if (memory->owned && !memory_is_claimed(memory, port, frame, ACCESS_STORE))
        return false;
    /* The holders are read first, for the same reason that memory_acquire joins them first. */
    return includes(&page->holders[ACCESS_STORE], port) && !(atomic_load(&page->guards) & GUARD_ANY);
}
