/*
 * Watches the stores to guarded pages, line by line, for LL/SC and for the translator.
 * A line's state is a lock, a mark for each word that has been translated, and a count of stores. SC compares counts
 * and not values, so it fails even after a store that put the old value back.
 */
#include "interconnect/page.h"

enum {
    LINE_LOCKED = 1,
    LINE_CODE_SHIFT = 1,
    LINE_CODE = 0xff << LINE_CODE_SHIFT,
    LINE_VERSION_SHIFT = 9,
};

/* After this many slow stores with no other use of a guard, they have cost more than setting it again would. */
enum { LINKS_PATIENCE = 128, CODE_PATIENCE = 1 << 16 };

static _Atomic uint64_t *line_at(const struct memory *memory, uint32_t place)
{
    return &memory->lines[place / LINE_BYTES];
}

static uint64_t code_marks(uint32_t place, uint32_t size)
{
    return (uint64_t)BITS((place % LINE_BYTES + size - 1) / 4, place % LINE_BYTES / 4) << LINE_CODE_SHIFT;
}

/* Returns the line's state, which storing again unlocks it. */
static uint64_t lock_line(_Atomic uint64_t *line, bool contested)
{
    uint64_t state = atomic_load_explicit(line, memory_order_relaxed);
    for (uint32_t spins = 0; contested; spin_once(&spins)) {
        state &= ~(uint64_t)LINE_LOCKED;
        if (atomic_compare_exchange_weak(line, &state, state | LINE_LOCKED))
            break;
    }
    return state;
}

static bool contested(const struct port *port)
{
    return port->phase != PHASE_SERIAL;
}

static void finish_store(struct memory *memory, struct port *port, uint32_t place, uint32_t size, uint64_t state)
{
    atomic_store_explicit(line_at(memory, place), state + (UINT64_C(1) << LINE_VERSION_SHIFT), memory_order_release);
    if (UNLIKELY(state & code_marks(place, size)))
        memory->code_changed(memory->translator, port, place >> PAGE_BITS);
}

static void age(struct memory *memory, struct port *port, uint32_t frame)
{
    struct page *page = &memory->pages[frame];
    const uint32_t guards = atomic_load_explicit(&page->guards, memory_order_relaxed);
    if (guards >= GUARD_PIN)
        return;
    const uint32_t stores = atomic_load_explicit(&page->slow_stores, memory_order_relaxed) + 1;
    atomic_store_explicit(&page->slow_stores, stores, memory_order_relaxed);
    if ((guards & GUARD_LINKS) && stores >= LINKS_PATIENCE)
        page_unguard(page, GUARD_LINKS);
    if ((guards & GUARD_CODE) && stores >= CODE_PATIENCE)
        memory->code_changed(memory->translator, port, frame);
}

void memory_store(struct memory *memory, struct port *port, uint32_t place, uint32_t size, uint64_t value)
{
    const uint64_t state = lock_line(line_at(memory, place), contested(port));
    host_store_bytes(memory->host + place, size, value);
    finish_store(memory, port, place, size, state);
    age(memory, port, place >> PAGE_BITS);
}

void monitor_note_write(struct memory *memory, uint32_t place, uint32_t size)
{
    if (!(atomic_load(&memory->pages[place >> PAGE_BITS].guards) & GUARD_ANY))
        return;
    for (uint32_t done = 0; done < size; done++)
        finish_store(memory, NULL, place + done, 1, atomic_load(line_at(memory, place + done)));
}

static uint32_t frame_of(const struct link *link)
{
    return link->line / (PAGE_BYTES / LINE_BYTES);
}

void memory_unlink(struct memory *memory, struct link *link)
{
    if (link->pinned)
        atomic_fetch_sub(&memory->pages[frame_of(link)].guards, GUARD_PIN);
    link->pinned = false;
}

uint32_t memory_load_linked(struct memory *memory, struct port *port, uint32_t place, struct link *link)
{
    const uint32_t frame = place >> PAGE_BITS;
    if (!link->pinned || frame_of(link) != frame) {
        memory_unlink(memory, link);
        atomic_fetch_add(&memory->pages[frame].guards, GUARD_PIN);
        atomic_store_explicit(&memory->pages[frame].slow_stores, 0, memory_order_relaxed);
        page_guard(memory, port, frame, GUARD_LINKS);
        link->pinned = true;
    }
    link->line = place / LINE_BYTES;

    const _Atomic uint64_t *line = line_at(memory, place);
    for (uint32_t spins = 0;; spin_once(&spins)) {
        const uint64_t state = atomic_load_explicit(line, memory_order_acquire);
        const uint32_t value = __atomic_load_n((const uint32_t *)(void *)(memory->host + place), __ATOMIC_ACQUIRE);
        if (!(state & LINE_LOCKED) && atomic_load_explicit(line, memory_order_relaxed) == state) {
            link->version = state >> LINE_VERSION_SHIFT;
            return value;
        }
    }
}

bool memory_store_conditional(struct memory *memory, struct port *port, uint32_t place, uint32_t value,
                              const struct link *link)
{
    if (!link->pinned || link->line != place / LINE_BYTES)
        return false;
    _Atomic uint64_t *line = line_at(memory, place);
    const uint64_t state = lock_line(line, contested(port));
    if (state >> LINE_VERSION_SHIFT != link->version) {
        atomic_store_explicit(line, state, memory_order_release);
        return false;
    }
    host_store(memory->host + place, 4, value);
    finish_store(memory, port, place, 4, state);
    return true;
}

void memory_watch_code(struct memory *memory, struct port *port, uint32_t frame)
{
    page_guard(memory, port, frame, GUARD_CODE);
}

bool memory_watches_code(const struct memory *memory, uint32_t frame)
{
    return page_guarded(&memory->pages[frame], GUARD_CODE);
}

uint32_t memory_mark_code(struct memory *memory, uint32_t place)
{
    _Atomic uint64_t *line = line_at(memory, place);
    if (!(atomic_load_explicit(line, memory_order_acquire) & code_marks(place, 4)))
        atomic_store_explicit(line, lock_line(line, true) | code_marks(place, 4), memory_order_release);
    return (uint32_t)host_load(memory->host + place, 4);
}

void memory_forget_code(struct memory *memory, uint32_t frame)
{
    for (uint32_t offset = 0; offset < PAGE_BYTES; offset += LINE_BYTES) {
        _Atomic uint64_t *line = line_at(memory, frame << PAGE_BITS | offset);
        if (atomic_load_explicit(line, memory_order_relaxed) & LINE_CODE)
            atomic_store_explicit(line, lock_line(line, true) & ~(uint64_t)LINE_CODE, memory_order_release);
    }
    page_unguard(&memory->pages[frame], GUARD_CODE);
}
