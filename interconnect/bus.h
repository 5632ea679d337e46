/*
 * The map from physical addresses to devices. Regions are added before the run; any thread may move or look one up.
 * Several VPEs may be inside one device at once, so a device locks what it shares.
 */
#ifndef INTERCONNECT_BUS_H
#define INTERCONNECT_BUS_H

#include "interconnect/port.h"

enum bus_status {
    BUS_DONE,
    BUS_ERROR,
    BUS_STALLED, /* the port is stalled, and nothing happened */
    BUS_BLOCKED, /* gating storage: the thread must wait, and nothing happened */
    BUS_DROPPED, /* gating storage: a store had no effect, so an SC fails */
    BUS_TRAPPED, /* gating storage: a thread exception is due */
};

struct bus_access {
    struct port *port;
    uint32_t offset;  /* from the start of the region */
    uint8_t size;     /* 1, 2 or 4, and aligned */
    uint8_t guest_id; /* 0 from root, and always when RAD=1 */
    bool from_guest;
    const char *device;     /* the name of the one that has the address, or NULL */
    enum bus_status status; /* BUS_DONE unless the device says otherwise */
    uint32_t wait;          /* cycles that a slow device adds to the access */
};

/* Values are in the low `size` bytes. */
struct device_ops {
    const char *name;
    uint32_t (*read)(void *device, struct bus_access *access);
    void (*write)(void *device, struct bus_access *access, uint32_t value);
    /* Optional: true for an access that changes only the caller's own state and sends nothing, so can run frozen. */
    bool (*is_private)(void *device, const struct bus_access *access, bool write);
};

/* The bits of a value that an access carries. */
static inline uint32_t bus_size_mask(const struct bus_access *access)
{
    return UINT32_MAX >> (32 - 8 * access->size);
}

/* The offset of the 32-bit register that an access lies in. */
static inline uint32_t bus_register(const struct bus_access *access)
{
    return access->offset & ~UINT32_C(3);
}

/* The bytes of that register that a read asks for. */
static inline uint32_t bus_lanes(const struct bus_access *access, uint32_t word)
{
    return (word >> (8 * (access->offset % 4))) & bus_size_mask(access);
}

struct bus_region {
    _Atomic uint32_t base;
    atomic_bool enabled;
    uint32_t size;
    const struct device_ops *ops;
    void *device;
};

/* What an address does when neither memory nor a device claims it. */
enum unclaimed { UNCLAIMED_BUS_ERROR, UNCLAIMED_ZERO, UNCLAIMED_ONES };

enum { BUS_MAX_REGIONS = 48 };

struct bus {
    struct bus_region regions[BUS_MAX_REGIONS];
    uint32_t region_count;
    enum unclaimed unclaimed;
};

/* Where regions overlap, the earlier one wins; memory wins over all. NULL when the map is full. */
struct bus_region *bus_attach(struct bus *bus, uint32_t base, uint32_t size, const struct device_ops *ops,
                              void *device);
void bus_move(struct bus_region *region, uint32_t base, bool enabled);

/* Whether the device of a port's own core has any of these addresses. It hides memory as well as other devices. */
static inline bool bus_core_claims(const struct port *port, uint32_t address, uint32_t size)
{
    const struct bus_region *region = port->core_region;
    return region && region->enabled && (address - region->base < region->size || region->base - address < size);
}

/* Whether a device has the address, and the access must wait out PHASE_FROZEN. It is not made. */
bool bus_is_shared(const struct bus *bus, uint32_t address, struct bus_access *access, bool write);

/* These fill in access->offset, access->device and access->status. */
uint32_t bus_read(struct bus *bus, uint32_t address, struct bus_access *access);
void bus_write(struct bus *bus, uint32_t address, struct bus_access *access, uint32_t value);

#endif
