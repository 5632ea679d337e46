#include "interconnect/bus.h"

struct bus_region *bus_attach(struct bus *bus, uint32_t base, uint32_t size, const struct device_ops *ops, void *device)
{
    if (bus->region_count == BUS_MAX_REGIONS)
        return NULL;
    struct bus_region *region = &bus->regions[bus->region_count++];
    region->size = size;
    region->ops = ops;
    region->device = device;
    bus_move(region, base, true);
    return region;
}

void bus_move(struct bus_region *region, uint32_t base, bool enabled)
{
    atomic_store(&region->base, base);
    atomic_store(&region->enabled, enabled);
}

static bool claims(const struct bus_region *region, uint32_t address, struct bus_access *access)
{
    access->offset = address - atomic_load_explicit(&region->base, memory_order_relaxed);
    return access->offset < region->size && atomic_load_explicit(&region->enabled, memory_order_relaxed);
}

static const struct bus_region *find(const struct bus *bus, uint32_t address, struct bus_access *access)
{
    if (access->port->core_region && claims(access->port->core_region, address, access))
        return access->port->core_region;
    for (uint32_t i = 0; i < bus->region_count; i++)
        if (claims(&bus->regions[i], address, access))
            return &bus->regions[i];
    return NULL;
}

static bool is_private(const struct bus_region *region, const struct bus_access *access, bool write)
{
    return region->ops->is_private && region->ops->is_private(region->device, access, write);
}

bool bus_is_shared(const struct bus *bus, uint32_t address, struct bus_access *access, bool write)
{
    const struct bus_region *region = find(bus, address, access);
    return region && !is_private(region, access, write);
}

/* The region that should serve the access, or NULL with the access's status settled. */
static const struct bus_region *route(const struct bus *bus, uint32_t address, struct bus_access *access, bool write)
{
    const struct bus_region *region = find(bus, address, access);
    access->device = region ? region->ops->name : NULL;
    access->status = !region && bus->unclaimed == UNCLAIMED_BUS_ERROR ? BUS_ERROR : BUS_DONE;
    if (!region || access->port->phase != PHASE_FROZEN || is_private(region, access, write))
        return region;
    port_stall(access->port);
    access->status = BUS_STALLED;
    return NULL;
}

uint32_t bus_read(struct bus *bus, uint32_t address, struct bus_access *access)
{
    const struct bus_region *region = route(bus, address, access, false);
    if (!region)
        return bits_if(bus->unclaimed == UNCLAIMED_ONES, bus_size_mask(access));
    return region->ops->read(region->device, access) & bus_size_mask(access);
}

void bus_write(struct bus *bus, uint32_t address, struct bus_access *access, uint32_t value)
{
    const struct bus_region *region = route(bus, address, access, true);
    if (region)
        region->ops->write(region->device, access, value & bus_size_mask(access));
}
