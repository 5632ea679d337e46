/* The registers of the GIC's shared section, and what of them a guest may see. */
#include "interconnect/gic_state.h"

enum shared_register {
    SH_CONFIG = 0x000,
    SH_COUNTER_LOW = 0x010,
    SH_COUNTER_HIGH = 0x014,
    SH_REVISION = 0x020,
    SH_INT_AVAIL = 0x024,
    SH_INT_AVAIL_END = 0x044,
    SH_GID_CONFIG = 0x080,
    SH_POL = 0x100,
    SH_TRIG = 0x180,
    SH_DUAL = 0x200,
    SH_WEDGE = 0x280,
    SH_RMASK = 0x300,
    SH_SMASK = 0x380,
    SH_MASK = 0x400,
    SH_PEND = 0x480,
    SH_MAP_PIN = 0x500,
    SH_MAP_VP = 0x2000,
    SH_ROUTE = 0x4000,
    SH_WIDE_REV = 0x5000,
    SH_WIDE_CORES = 0x5004,
    SH_WIDE_VPES = 0x5008,
    SH_WIDE_SOURCES = 0x500c,
};

enum { BITMAP_BYTES = 4 * BITMAP_WORDS, MAP_VP_BYTES = 4 * MAP_VP_WORDS };
enum { NARROW_SOURCES = 256 }; /* as NARROW_VPES */
enum { REVISION = 0x0400, COUNTBITS_64 = 8 };

#define WEDGE_SET    BIT(31)
#define WEDGE_SOURCE BITS(30, 0)

#define SH_CONFIG_VZ_FIELDS (SH_CONFIG_VZP | SH_CONFIG_VZE | SH_CONFIG_IRC | SH_CONFIG_IRGID)
#define SH_CONFIG_WRITABLE  (SH_CONFIG_VZE | SH_CONFIG_IRC | SH_CONFIG_COUNTSTOP | SH_CONFIG_IRGID)

/* The bits of a bitmap's word that stand for a source. */
static uint32_t existing_sources(const struct gic *gic, uint32_t word)
{
    uint32_t count = gic->config.sources - min_u32(gic->config.sources, 32 * word);
    return count >= 32 ? UINT32_MAX : BIT(count) - 1;
}

static uint32_t owned_by(const struct gic *gic, uint32_t word, uint32_t bits, uint32_t guest_id)
{
    uint32_t owned = 0;
    for (; bits; bits &= bits - 1) {
        uint32_t bit = (uint32_t)__builtin_ctz(bits);
        owned |= bits_if(field_get(gic_source_map(gic, 32 * word + bit), MAP_GUESTID) == guest_id, BIT(bit));
    }
    return owned;
}

static uint32_t read_bitmap(const struct gic *gic, const struct bus_access *access, enum gic_bitmap bitmap,
                            uint32_t word)
{
    uint32_t bits = gic_bitmap_word(gic, bitmap, word);
    if (gic_filters(gic, access))
        return owned_by(gic, word, bits, access->guest_id);
    uint32_t config = gic_sh_config(gic);
    return config & SH_CONFIG_IRC ? owned_by(gic, word, bits, field_get(config, SH_CONFIG_IRGID)) : bits;
}

static uint32_t read_pending(struct gic *gic, const struct bus_access *access, uint32_t word)
{
    uint32_t seen = 0;
    for (uint32_t bits = read_bitmap(gic, access, BITMAP_PEND, word); bits; bits &= bits - 1) {
        uint32_t bit = (uint32_t)__builtin_ctz(bits);
        seen |= bits_if(gic_source_poll(gic, access->port, 32 * word + bit), BIT(bit));
    }
    return seen;
}

/* Gives the sources in `which` their bits from `values`. */
static void write_bitmap(struct gic *gic, const struct bus_access *access, enum gic_bitmap bitmap, uint32_t word,
                         uint32_t which, uint32_t values)
{
    for (uint32_t changed = which & (values ^ gic_bitmap_word(gic, bitmap, word)); changed; changed &= changed - 1) {
        uint32_t bit = (uint32_t)__builtin_ctz(changed);
        if (gic_may_access(gic, access, 32 * word + bit))
            gic_source_set_bit(gic, access->port, 32 * word + bit, bitmap, values & BIT(bit));
    }
}

static uint32_t read_config(const struct gic *gic)
{
    return gic_sh_config(gic) | SH_CONFIG_VZP | field_make(SH_CONFIG_COUNTBITS, COUNTBITS_64) |
           field_make(SH_CONFIG_NUMINTERRUPTS, min_u32(gic->config.sources, NARROW_SOURCES) / 8 - 1) |
           field_make(SH_CONFIG_PVPS, min_u32(gic->interconnect->port_count, NARROW_VPES) - 1);
}

static void write_config(struct gic *gic, struct port *port, uint32_t value)
{
    uint64_t count = gic_count(gic, port_now(port));
    uint32_t changed = (value & SH_CONFIG_WRITABLE) ^ atomic_exchange(&gic->sh_config, value & SH_CONFIG_WRITABLE);
    if (changed & SH_CONFIG_COUNTSTOP)
        gic->counter = value & SH_CONFIG_COUNTSTOP ? count : count - port_now(port) / gic->config.counter_divider;
    if (changed & (SH_CONFIG_COUNTSTOP | SH_CONFIG_VZE))
        for (uint32_t id = 0; id < gic->interconnect->port_count; id++)
            gic_local_changed(&gic->vpes[id], port, changed & SH_CONFIG_COUNTSTOP);
}

uint32_t gic_counter_word(struct gic *gic, const struct bus_access *access, bool high)
{
    uint64_t count = gic_count(gic, port_now(access->port));
    if (gic_filters(gic, access)) {
        struct gic_vpe *vpe = &gic->vpes[access->port->id];
        spin_lock(&vpe->lock);
        count += (uint64_t)(int32_t)vpe->coffset;
        spin_unlock(&vpe->lock);
    }
    return (uint32_t)(high ? count >> 32 : count);
}

static void write_counter(struct gic *gic, bool high, uint32_t value)
{
    if (gic_sh_config(gic) & SH_CONFIG_COUNTSTOP)
        gic->counter = with_word(gic->counter, high, value);
}

/* The source whose entry in a table of registers lies at `offset`, or GIC_MAX_SOURCES. */
static uint32_t table_source(const struct gic *gic, uint32_t offset, uint32_t table, uint32_t spacing, uint32_t entries)
{
    uint32_t source = (offset - table) / spacing;
    return offset >= table && source < min_u32(entries, gic->config.sources) ? source : GIC_MAX_SOURCES;
}

static uint32_t read_routing(struct gic *gic, uint32_t offset)
{
    uint32_t source = table_source(gic, offset, SH_MAP_PIN, 4, GIC_MAX_SOURCES);
    if (source < GIC_MAX_SOURCES)
        return gic_source_map(gic, source);
    source = table_source(gic, offset, SH_MAP_VP, MAP_VP_BYTES, NARROW_SOURCES);
    if (source < GIC_MAX_SOURCES)
        return gic_source_targets(gic, source).map_vp[offset % MAP_VP_BYTES / 4];
    source = table_source(gic, offset, SH_ROUTE, 4, GIC_MAX_SOURCES);
    return source < GIC_MAX_SOURCES ? gic_source_targets(gic, source).route : 0;
}

static void write_routing(struct gic *gic, struct port *port, uint32_t offset, uint32_t value)
{
    uint32_t source = table_source(gic, offset, SH_MAP_PIN, 4, GIC_MAX_SOURCES);
    if (source < GIC_MAX_SOURCES)
        gic_source_set_map(gic, port, source, value);
    source = table_source(gic, offset, SH_MAP_VP, MAP_VP_BYTES, NARROW_SOURCES);
    if (source < GIC_MAX_SOURCES)
        gic_source_set_map_vp(gic, port, source, offset % MAP_VP_BYTES / 4, value);
    source = table_source(gic, offset, SH_ROUTE, 4, GIC_MAX_SOURCES);
    if (source < GIC_MAX_SOURCES)
        gic_source_set_route(gic, port, source, value);
}

static uint32_t read_root_only(struct gic *gic, uint32_t offset)
{
    const struct interconnect *interconnect = gic->interconnect;
    if (offset >= SH_INT_AVAIL && offset < SH_INT_AVAIL_END)
        return existing_sources(gic, (offset - SH_INT_AVAIL) / 4);
    if (offset >= SH_GID_CONFIG && offset < SH_POL)
        return existing_sources(gic, (offset - SH_GID_CONFIG) / 4);
    switch (offset) {
    case SH_WIDE_REV:
        return interconnect->port_count > NARROW_VPES || gic->config.sources > NARROW_SOURCES;
    case SH_WIDE_CORES:
        return interconnect_cores(interconnect);
    case SH_WIDE_VPES:
        return interconnect->vpes_per_core;
    case SH_WIDE_SOURCES:
        return gic->config.sources;
    default:
        return read_routing(gic, offset);
    }
}

uint32_t gic_shared_read(struct gic *gic, const struct bus_access *access, uint32_t offset)
{
    bool filtered = gic_filters(gic, access);
    uint32_t word = offset % BITMAP_BYTES / 4;
    switch (offset - 4 * word) {
    case SH_POL:
        return read_bitmap(gic, access, BITMAP_POL, word);
    case SH_TRIG:
        return read_bitmap(gic, access, BITMAP_TRIG, word);
    case SH_DUAL:
        return read_bitmap(gic, access, BITMAP_DUAL, word);
    case SH_MASK:
        return read_bitmap(gic, access, BITMAP_MASK, word);
    case SH_PEND:
        return read_pending(gic, access, word);
    default:
        break;
    }
    switch (offset) {
    case SH_CONFIG:
        return read_config(gic) & ~bits_if(filtered, SH_CONFIG_VZ_FIELDS);
    case SH_COUNTER_LOW:
    case SH_COUNTER_HIGH:
        return gic_counter_word(gic, access, offset == SH_COUNTER_HIGH);
    case SH_REVISION:
        return REVISION;
    default:
        return filtered ? 0 : read_root_only(gic, offset);
    }
}

static void write_root_only(struct gic *gic, struct port *port, uint32_t offset, uint32_t value)
{
    if (offset == SH_CONFIG)
        write_config(gic, port, value);
    else if (offset == SH_COUNTER_LOW || offset == SH_COUNTER_HIGH)
        write_counter(gic, offset == SH_COUNTER_HIGH, value);
    else
        write_routing(gic, port, offset, value);
}

void gic_shared_write(struct gic *gic, const struct bus_access *access, uint32_t offset, uint32_t value)
{
    uint32_t word = offset % BITMAP_BYTES / 4;
    switch (offset - 4 * word) {
    case SH_POL:
        write_bitmap(gic, access, BITMAP_POL, word, UINT32_MAX, value);
        break;
    case SH_TRIG:
        write_bitmap(gic, access, BITMAP_TRIG, word, UINT32_MAX, value);
        break;
    case SH_DUAL:
        write_bitmap(gic, access, BITMAP_DUAL, word, UINT32_MAX, value);
        break;
    case SH_RMASK:
        write_bitmap(gic, access, BITMAP_MASK, word, value, 0);
        break;
    case SH_SMASK:
        write_bitmap(gic, access, BITMAP_MASK, word, value, UINT32_MAX);
        break;
    case SH_WEDGE:
        if (offset == SH_WEDGE && gic_may_access(gic, access, field_get(value, WEDGE_SOURCE)))
            gic_source_set_latch(gic, access, field_get(value, WEDGE_SOURCE), value & WEDGE_SET);
        break;
    default:
        if (!gic_filters(gic, access))
            write_root_only(gic, access->port, offset, value);
    }
}
