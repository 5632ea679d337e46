/* The GIC as a whole: its making, and the four sections of its address space. */
#include "interconnect/gic_state.h"

#include "base/reserve.h"

enum { SECTION_LOCAL = 0x8000, SECTION_OTHER = 0xc000, SECTION_USER = 0x10000 };
enum { USER_COUNTER_LOW = SECTION_USER, USER_COUNTER_HIGH = SECTION_USER + 4 };

struct vzsim_event gic_event(const struct gic *gic, struct port *port, enum vzsim_event_kind kind, uint32_t source,
                             uint32_t map)
{
    struct vzsim_event event = gic->interconnect->stamp(port, kind);
    event.interrupt = (struct vzsim_interrupt){
        .source = (uint16_t)source, .owner = gic_owner(gic, map), .level = gic_level(map), .eic = port->inputs.eic};
    return event;
}

uint64_t gic_count(const struct gic *gic, uint64_t cycle)
{
    uint64_t counter = atomic_load_explicit(&gic->counter, memory_order_relaxed);
    return gic_sh_config(gic) & SH_CONFIG_COUNTSTOP ? counter : counter + cycle / gic->config.counter_divider;
}

/* The VPE whose local registers an access reaches. NULL if there is none. */
static struct gic_vpe *addressed_vpe(struct gic *gic, const struct bus_access *access)
{
    struct gic_vpe *own = &gic->vpes[access->port->id];
    if (access->offset < SECTION_OTHER)
        return own;
    if (access->offset >= SECTION_USER || gic_filters(gic, access))
        return NULL;
    spin_lock(&own->lock);
    uint32_t other = own->other;
    spin_unlock(&own->lock);
    return other < gic->interconnect->port_count ? &gic->vpes[other] : NULL;
}

static uint32_t local_offset(uint32_t offset)
{
    return offset % (SECTION_OTHER - SECTION_LOCAL);
}

static uint32_t read_word(struct gic *gic, const struct bus_access *access, uint32_t offset)
{
    if (offset < SECTION_LOCAL)
        return gic_shared_read(gic, access, offset);
    if (offset == USER_COUNTER_LOW || offset == USER_COUNTER_HIGH)
        return gic_counter_word(gic, access, offset == USER_COUNTER_HIGH);
    struct gic_vpe *vpe = addressed_vpe(gic, access);
    return vpe ? gic_local_read(vpe, access, local_offset(offset)) : 0;
}

static uint32_t gic_read(void *device, struct bus_access *access)
{
    return bus_lanes(access, read_word(device, access, bus_register(access)));
}

static void gic_write(void *device, struct bus_access *access, uint32_t value)
{
    struct gic *gic = device;
    if (access->size != sizeof value)
        return;
    if (access->offset < SECTION_LOCAL) {
        gic_shared_write(gic, access, access->offset, value);
        return;
    }
    struct gic_vpe *vpe = addressed_vpe(gic, access);
    if (vpe)
        gic_local_write(vpe, access, local_offset(access->offset), value);
}

/* Shared registers cannot change while VPEs run frozen, so reading them is safe. Another VPE's local ones can. */
static bool gic_is_private(void *device, const struct bus_access *access, bool write)
{
    (void)device;
    if (access->offset < SECTION_LOCAL)
        return !write;
    if (access->offset < SECTION_OTHER)
        return !write || gic_local_write_is_private(local_offset(access->offset));
    return access->offset >= SECTION_USER;
}

const struct device_ops gic_ops = {.name = "GIC", .read = gic_read, .write = gic_write, .is_private = gic_is_private};

static size_t offers_bytes(const struct gic *gic)
{
    return sizeof *gic->offers * gic->config.sources * gic->interconnect->port_count;
}

struct gic *gic_create(struct interconnect *interconnect, const struct gic_config *config)
{
    struct gic *gic = reserve(sizeof *gic);
    if (!gic)
        return NULL;
    gic->interconnect = interconnect;
    gic->config = *config;
    gic->sources = reserve(sizeof *gic->sources * config->sources);
    gic->vpes = reserve(sizeof *gic->vpes * interconnect->port_count);
    gic->offers = reserve(offers_bytes(gic));
    if (!gic->sources || !gic->vpes || !gic->offers) {
        gic_destroy(gic);
        return NULL;
    }

    for (uint32_t n = 0; n < config->sources; n++)
        atomic_init(&gic->sources[n].map, MAP_TO_PIN);
    for (uint32_t id = 0; id < interconnect->port_count; id++) {
        struct gic_vpe *vpe = &gic->vpes[id];
        vpe->gic = gic;
        vpe->port = interconnect->ports[id];
        vpe->offers = gic->offers + (size_t)id * config->sources;
        gic_local_reset(vpe);
        gic_select_init(vpe);
    }
    interconnect->controller = gic;
    interconnect->outputs_changed = gic_outputs_changed;
    interconnect->taking = gic_taking;
    return gic;
}

void gic_destroy(struct gic *gic)
{
    if (!gic)
        return;
    unreserve(gic->offers, offers_bytes(gic));
    unreserve(gic->vpes, sizeof *gic->vpes * gic->interconnect->port_count);
    unreserve(gic->sources, sizeof *gic->sources * gic->config.sources);
    unreserve(gic, sizeof *gic);
}

void gic_listen(struct gic *gic, void (*touched)(void *listener, struct port *port, uint32_t source), void *listener)
{
    gic->touched = touched;
    gic->listener = listener;
}

uint32_t gic_sources(const struct gic *gic)
{
    return gic->config.sources;
}

struct interconnect *gic_interconnect(const struct gic *gic)
{
    return gic->interconnect;
}
