/*
 * RAM and ROM: one host mapping, the state of each page, and the LL/SC monitor.
 * A place in memory is an offset into that mapping, and a frame is the number of its page; several physical addresses
 * may show the same place. Functions that take a port run on that port's thread.
 */
#ifndef INTERCONNECT_MEMORY_H
#define INTERCONNECT_MEMORY_H

#include "interconnect/host_access.h"
#include "interconnect/port.h"

enum {
    PAGE_BITS = 12,
    PAGE_BYTES = 1 << PAGE_BITS,
    PAGE_WORDS = PAGE_BYTES / 4,
    LINE_BYTES = 32, /* what a link covers */
    MEMORY_MAX_WINDOWS = 8,
};
#define PAGE_OFFSET ((uint32_t)PAGE_BYTES - 1)

enum access { ACCESS_LOAD, ACCESS_STORE, ACCESS_FETCH };

/* A range of physical addresses that shows part of the mapping. All three numbers are whole pages. */
struct memory_window {
    uint32_t address, size, offset;
    bool read_only; /* stores are dropped */
};

struct memory {
    uint8_t *host;
    uint32_t size;
    struct memory_window windows[MEMORY_MAX_WINDOWS];
    uint32_t window_count;

    struct page *pages;
    _Atomic uint64_t *lines;
    _Atomic uint64_t *written; /* a bit for each frame that may hold anything but zeroes */
    struct port *const *ports;
    bool owned; /* --deterministic: a page is one VPE's, or read-only to all */

    /* The translator's: a word that it marked as code was overwritten. `port` is NULL outside a run. */
    void (*code_changed)(void *translator, struct port *port, uint32_t frame);
    void *translator;
};

/* `size` covers all RAM and ROM. False when the host has no room. */
bool memory_init(struct memory *memory, uint32_t size, struct port *const *ports, bool owned);
void memory_finish(struct memory *memory);

/* Before the run. False when there are too many. */
bool memory_add_window(struct memory *memory, struct memory_window window);

/* NULL if the address is not memory. */
static inline const struct memory_window *memory_window_at(const struct memory *memory, uint32_t address)
{
    for (uint32_t i = 0; i < memory->window_count; i++)
        if (address - memory->windows[i].address < memory->windows[i].size)
            return &memory->windows[i];
    return NULL;
}

static inline uint32_t window_place(const struct memory_window *window, uint32_t address)
{
    return address - window->address + window->offset;
}

/* For loaders and debuggers, while no VPE runs. ROM can be written. False, with nothing done, if part is not memory. */
bool memory_read(struct memory *memory, uint32_t address, void *bytes, size_t size);
bool memory_write(struct memory *memory, uint32_t address, const void *bytes, size_t size);

/* Of the contents alone, while no VPE runs. */
uint64_t memory_hash(const struct memory *memory);

enum grant {
    GRANT_STALLED, /* not until the serial phase */
    GRANT_SLOW,    /* a store must go through memory_store */
    GRANT_FAST,    /* the VPE may use the host's pointer until the page is revoked */
};

/* Every access that has no fast entry asks here first. It never waits for another thread. */
enum grant memory_acquire(struct memory *memory, struct port *port, uint32_t frame, enum access access);

/* Under --deterministic: whether the page is already the port's for this access, so that it will not stall. */
bool memory_is_claimed(const struct memory *memory, const struct port *port, uint32_t frame, enum access access);

/* Whether a store would get GRANT_FAST with no change to the page's state, as the VPE has had that before. */
bool memory_still_grants_stores(const struct memory *memory, const struct port *port, uint32_t frame);

/* A store within one aligned 8 bytes, to a page that gave GRANT_SLOW. */
void memory_store(struct memory *memory, struct port *port, uint32_t place, uint32_t size, uint64_t value);

/* What LL leaves for SC. All zeroes is no link. */
struct link {
    bool pinned; /* keeps the stores to its page watched; SC leaves this set, as the next LL is likely to be near */
    uint32_t line;
    uint64_t version;
};

/* The page must have been acquired. */
uint32_t memory_load_linked(struct memory *memory, struct port *port, uint32_t place, struct link *link);
bool memory_store_conditional(struct memory *memory, struct port *port, uint32_t place, uint32_t value,
                              const struct link *link);
void memory_unlink(struct memory *memory, struct link *link);

/* For the translator: watch a page, then read each word through memory_mark_code; a store to one is reported. */
void memory_watch_code(struct memory *memory, struct port *port, uint32_t frame);
bool memory_watches_code(const struct memory *memory, uint32_t frame);
uint32_t memory_mark_code(struct memory *memory, uint32_t place);
void memory_forget_code(struct memory *memory, uint32_t frame);

/* Takes back every VPE's fetch entries for a page. Given a port, waits until running VPEs have obeyed. */
void memory_revoke_fetches(struct memory *memory, struct port *port, uint32_t frame);

#endif
