/*
 * Loads, stores and fetches by virtual address, as an instruction makes them. A function that returns false has taken
 * an exception or stalled the VPE, and the instruction must end with STEP_ABORT and no effect.
 */
#ifndef CORE_ACCESS_H
#define CORE_ACCESS_H

#include "core/vpe.h"

bool access_load_slowly(struct vpe *vpe, uint32_t address, uint32_t size, uint64_t *value);
bool access_store_slowly(struct vpe *vpe, uint32_t address, uint32_t size, uint64_t value);
bool access_fetch_slowly(struct vpe *vpe, uint32_t *word);

/* Under the coherent timing model, charges for a cache miss at a host address. True if there was one. */
bool access_charge_miss(struct vpe *vpe, const uint8_t *host, uint32_t address, enum access access);

static inline uint8_t *access_timed(struct vpe *vpe, uint8_t *host, uint32_t address, enum access access)
{
    if (UNLIKELY(vpe->port.line_rights))
        access_charge_miss(vpe, host, address, access);
    return host;
}

/* A fetch that misses is a step of its own, after which the instruction is tried again. */
static inline bool access_fetch_misses(struct vpe *vpe, const uint8_t *host)
{
    return UNLIKELY(vpe->port.line_rights) && access_charge_miss(vpe, host, vpe->pc, ACCESS_FETCH);
}

/* `size` is 1, 2, 4 or 8. An address that is not a multiple of it is an address error. */
static inline bool access_load(struct vpe *vpe, uint32_t address, uint32_t size, uint64_t *value)
{
    const uint64_t key = vpe->space + address;
    const struct soft_slot *slot = soft_slot(&vpe->data, key);
    if (UNLIKELY(!soft_hit(slot->read_tag, key, size)))
        return access_load_slowly(vpe, address, size, value);
    *value = host_load(access_timed(vpe, soft_host(slot, address), address, ACCESS_LOAD), size);
    return true;
}

static inline bool access_store(struct vpe *vpe, uint32_t address, uint32_t size, uint64_t value)
{
    const uint64_t key = vpe->space + address;
    const struct soft_slot *slot = soft_slot(&vpe->data, key);
    if (UNLIKELY(!soft_hit(slot->write_tag, key, size)))
        return access_store_slowly(vpe, address, size, value);
    host_store(access_timed(vpe, soft_host(slot, address), address, ACCESS_STORE), size, value);
    return true;
}

/* The PC's fast entry, or NULL. */
static inline struct soft_slot *access_fetch_slot(const struct vpe *vpe)
{
    const uint64_t key = vpe->space + vpe->pc;
    struct soft_slot *slot = soft_slot(&vpe->fetch, key);
    return soft_hit(slot->read_tag, key, 4) ? slot : NULL;
}

static inline bool access_fetch(struct vpe *vpe, uint32_t *word)
{
    const struct soft_slot *slot = access_fetch_slot(vpe);
    if (UNLIKELY(!slot))
        return access_fetch_slowly(vpe, word);
    *word = (uint32_t)host_load(soft_host(slot, vpe->pc), 4);
    return !access_fetch_misses(vpe, soft_host(slot, vpe->pc));
}

/*
 * Up to 16 bytes at any alignment, perhaps in two pages: all of them, or none. A fault in the first page reports
 * `named`, which lies in that page; one in the second reports that page's first byte.
 */
bool access_load_bytes(struct vpe *vpe, uint32_t named, uint32_t address, uint32_t size, uint8_t *bytes);
bool access_store_bytes(struct vpe *vpe, uint32_t named, uint32_t address, uint32_t size, const uint8_t *bytes);

bool access_load_linked(struct vpe *vpe, uint32_t address, uint32_t *value);
bool access_store_conditional(struct vpe *vpe, uint32_t address, uint32_t value, bool *stored);

/* Translates as a load would and touches nothing, as CACHE and SYNCI do. */
bool access_check(struct vpe *vpe, uint32_t address);

/*
 * For UHI and debuggers: one byte of memory in the current mode. They raise nothing and touch no device; false if the
 * address does not lead to memory. Not in PHASE_FROZEN.
 */
bool access_peek(const struct vpe *vpe, uint32_t address, uint8_t *byte);
bool access_poke(struct vpe *vpe, uint32_t address, uint8_t byte);

/* The port's drop_entries. */
void access_revoke(struct port *port, struct revocation revocation);

#endif
