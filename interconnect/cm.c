#include "interconnect/cm.h"

#include "base/reserve.h"

enum { SECTION_OWN = 0x2000, SECTION_OTHER = 0x4000, SECTION_END = 0x6000, SECTION_BYTES = 0x2000 };

enum gcr_register {
    GCR_CONFIG = 0x000,
    GCR_BASE = 0x008,
    GCR_ACCESS = 0x020,
    GCR_REV = 0x030,
    GCR_L2_ONLY_SYNC_BASE = 0x070,
    GCR_GIC_BASE = 0x080,
    GCR_CPC_BASE = 0x088,
    GCR_REGIONS = 0x090,
    GCR_GIC_STATUS = 0x0d0,
    GCR_CPC_STATUS = 0x0f0,
};

enum gcr_core_register {
    GCR_RESET_RELEASE = 0x00,
    GCR_COHERENCE = 0x08,
    GCR_CORE_CONFIG = 0x10,
    GCR_OTHER = 0x18,
    GCR_RESET_BASE = 0x20,
    GCR_ID = 0x28,
    GCR_RESET_EXT_BASE = 0x30,
};

enum cpc_core_register { CPC_CMD = 0x00, CPC_STAT_CONF = 0x08, CPC_OTHER = 0x10 };
enum cpc_command { CMD_CLOCK_OFF = 1, CMD_POWER_DOWN, CMD_POWER_UP, CMD_RESET };
enum cpc_state { STATE_OFF = 0, STATE_CLOCK_OFF = 3, STATE_RUNNING = 6, STATE_COHERENT = 7 };

#define GCR_BASE_TARGET       BITS(1, 0)
#define L2_ONLY_SYNC_WRITABLE (BITS(31, 12) | BIT(0))
#define GIC_BASE_BASE         BITS(31, 17)
#define CPC_BASE_BASE         BITS(31, 15)
#define BASE_ENABLE           BIT(0)
#define CORE_BITS             BITS(7, 0) /* of ACCESS and COHERENCE */
#define GCR_OTHER_CORE        BITS(31, 16)
#define RESET_BASE_BASE       BITS(31, 12)
#define EXT_BASE_EVA          BIT(31)
#define EXT_BASE_USE          BIT(30)
#define EXT_BASE_PRESENT      BIT(0)
#define CPC_CMD_CMD           BITS(3, 0)
#define CPC_STATE             BITS(22, 19)
#define CPC_CAN_GATE_CLOCK    BIT(17)
#define CPC_CAN_POWER_DOWN    BIT(16)
#define CPC_OTHER_CORE        BITS(25, 16)
#define LEGACY_RESET_VECTOR   UINT32_C(0xbfc00000)

enum { REVISION_CM2 = 0x0600, ACCESS_CORES = 8, REGION_REGISTERS = 8, REGION_SPACING = 8 };

struct core {
    uint32_t coherence, gcr_other, cpc_other, reset_base, reset_ext_base;
    uint32_t command;
    enum cpc_state power; /* never STATE_COHERENT */
    uint64_t resets;
};

struct cm {
    struct spinlock lock; /* software comes here to start cores, so one is enough */
    struct interconnect *interconnect;
    struct bus_region *gic, *cpc;
    uint32_t base, access, l2_only_sync;
    uint32_t regions[REGION_REGISTERS];
    uint32_t core_count;
    struct core cores[MAX_VPES];
};

/* Power */

/* The VPE reads the state as it is now, so it does not matter in which order such messages arrive. */
static void follow_core(struct port *port, const struct message *message)
{
    struct cm *cm = message->device;
    spin_lock(&cm->lock);
    const struct core *core = &cm->cores[port->core];
    port->clocked = core->power == STATE_RUNNING;
    port->reset_vector = core->reset_ext_base & EXT_BASE_USE ? core->reset_base : LEGACY_RESET_VECTOR;
    bool resets = port->clocked && port->core_resets != core->resets;
    if (resets)
        port->core_resets = core->resets;
    spin_unlock(&cm->lock);

    port_yield(port);
    if (resets) {
        port_signal(port, SIGNAL_RESET);
        port_report_lateness(port, message);
    }
}

static void tell_core(struct cm *cm, struct port *from, const struct core *core)
{
    uint32_t vpes = cm->interconnect->vpes_per_core;
    uint32_t first = (uint32_t)(core - cm->cores) * vpes;
    for (uint32_t id = first; id < first + vpes; id++)
        port_send(from, cm->interconnect->ports[id], (struct message){.deliver = follow_core, .device = cm});
}

/* True if the core's VPEs have something to do about it. */
static bool command_core(struct core *core, uint32_t command)
{
    enum cpc_state old = core->power;
    if (command == CMD_RESET || (command == CMD_POWER_UP && old == STATE_OFF)) {
        core->power = STATE_RUNNING;
        core->coherence = 0;
        core->resets++;
        return true;
    }
    if (command == CMD_POWER_UP)
        core->power = STATE_RUNNING;
    if (command == CMD_POWER_DOWN)
        core->power = STATE_OFF;
    if (command == CMD_CLOCK_OFF && old == STATE_RUNNING)
        core->power = STATE_CLOCK_OFF;
    return core->power != old;
}

/* The core that an access to the own-core or the other-core section reaches. NULL if there is none. */
static struct core *addressed_core(struct cm *cm, const struct bus_access *access, uint32_t other)
{
    if (access->offset < SECTION_OWN || access->offset >= SECTION_END)
        return NULL;
    uint32_t number = access->offset < SECTION_OTHER ? access->port->core : other;
    return number < cm->core_count ? &cm->cores[number] : NULL;
}

/* The GCR */

static struct core *gcr_core(struct cm *cm, const struct bus_access *access)
{
    return addressed_core(cm, access, field_get(cm->cores[access->port->core].gcr_other, GCR_OTHER_CORE));
}

static uint32_t *region_register(struct cm *cm, uint32_t offset)
{
    uint32_t index = (offset - GCR_REGIONS) / REGION_SPACING;
    return offset >= GCR_REGIONS && offset % REGION_SPACING == 0 && index < REGION_REGISTERS ? &cm->regions[index]
                                                                                             : NULL;
}

static uint32_t read_base(const struct bus_region *region)
{
    return region ? region->base | bits_if(region->enabled, BASE_ENABLE) : 0;
}

static void write_base(struct bus_region *region, uint32_t base, uint32_t value)
{
    if (region)
        bus_move(region, value & base, value & BASE_ENABLE);
}

static uint32_t read_global(struct cm *cm, uint32_t offset)
{
    const uint32_t *region = region_register(cm, offset);
    switch (offset) {
    case GCR_CONFIG:
        return min_u32(cm->core_count, NARROW_VPES / cm->interconnect->vpes_per_core) - 1;
    case GCR_BASE:
        return cm->base;
    case GCR_ACCESS:
        return cm->access;
    case GCR_REV:
        return REVISION_CM2;
    case GCR_L2_ONLY_SYNC_BASE:
        return cm->l2_only_sync;
    case GCR_GIC_BASE:
        return read_base(cm->gic);
    case GCR_CPC_BASE:
        return read_base(cm->cpc);
    case GCR_GIC_STATUS:
        return cm->gic != NULL;
    case GCR_CPC_STATUS:
        return cm->cpc != NULL;
    default:
        return region ? *region : 0;
    }
}

static void write_global(struct cm *cm, uint32_t offset, uint32_t value)
{
    uint32_t *region = region_register(cm, offset);
    if (region)
        *region = value;
    else if (offset == GCR_BASE)
        cm->base = bits_merge(cm->base, GCR_BASE_TARGET, value);
    else if (offset == GCR_ACCESS)
        cm->access = value & CORE_BITS;
    else if (offset == GCR_L2_ONLY_SYNC_BASE)
        cm->l2_only_sync = value & L2_ONLY_SYNC_WRITABLE;
    else if (offset == GCR_GIC_BASE)
        write_base(cm->gic, GIC_BASE_BASE, value);
    else if (offset == GCR_CPC_BASE)
        write_base(cm->cpc, CPC_BASE_BASE, value);
}

static uint32_t read_core(const struct cm *cm, const struct core *core, uint32_t offset)
{
    switch (offset) {
    case GCR_COHERENCE:
        return core->coherence;
    case GCR_CORE_CONFIG:
        return cm->interconnect->vpes_per_core - 1;
    case GCR_OTHER:
        return core->gcr_other;
    case GCR_RESET_BASE:
        return core->reset_base;
    case GCR_ID:
        return (uint32_t)(core - cm->cores);
    case GCR_RESET_EXT_BASE:
        return core->reset_ext_base | EXT_BASE_PRESENT;
    default:
        return 0;
    }
}

/* True if the core's VPEs must hear of it. */
static bool write_core(struct core *core, uint32_t offset, uint32_t value)
{
    switch (offset) {
    case GCR_RESET_RELEASE:
        return value == 0 && core->power == STATE_OFF && command_core(core, CMD_POWER_UP);
    case GCR_COHERENCE:
        core->coherence = value & CORE_BITS;
        return false;
    case GCR_OTHER:
        core->gcr_other = value & GCR_OTHER_CORE;
        return false;
    case GCR_RESET_BASE:
        core->reset_base = value & RESET_BASE_BASE;
        return core->power == STATE_RUNNING;
    case GCR_RESET_EXT_BASE:
        core->reset_ext_base = value & (EXT_BASE_EVA | EXT_BASE_USE);
        return core->power == STATE_RUNNING;
    default:
        return false;
    }
}

static uint32_t gcr_read(void *device, struct bus_access *access)
{
    struct cm *cm = device;
    uint32_t offset = bus_register(access);
    spin_lock(&cm->lock);
    const struct core *core = gcr_core(cm, access);
    uint32_t value = core ? read_core(cm, core, offset % SECTION_BYTES) : read_global(cm, offset);
    spin_unlock(&cm->lock);
    return bus_lanes(access, value);
}

static void gcr_write(void *device, struct bus_access *access, uint32_t value)
{
    struct cm *cm = device;
    bool changed = false;
    spin_lock(&cm->lock);
    struct core *core = gcr_core(cm, access);
    if (access->size == sizeof value && (access->port->core >= ACCESS_CORES || cm->access & BIT(access->port->core))) {
        if (core)
            changed = write_core(core, access->offset % SECTION_BYTES, value);
        else
            write_global(cm, access->offset, value);
    }
    spin_unlock(&cm->lock);
    if (changed)
        tell_core(cm, access->port, core);
}

/* The CPC */

static struct core *cpc_core(struct cm *cm, const struct bus_access *access)
{
    return addressed_core(cm, access, field_get(cm->cores[access->port->core].cpc_other, CPC_OTHER_CORE));
}

static uint32_t read_power(const struct core *core, uint32_t offset)
{
    switch (offset) {
    case CPC_CMD:
        return core->command;
    case CPC_STAT_CONF:
        return field_make(CPC_STATE, core->power == STATE_RUNNING && core->coherence ? STATE_COHERENT : core->power) |
               CPC_CAN_GATE_CLOCK | CPC_CAN_POWER_DOWN;
    case CPC_OTHER:
        return core->cpc_other;
    default:
        return 0;
    }
}

static uint32_t cpc_read(void *device, struct bus_access *access)
{
    struct cm *cm = device;
    spin_lock(&cm->lock);
    const struct core *core = cpc_core(cm, access);
    uint32_t value = core ? read_power(core, bus_register(access) % SECTION_BYTES) : 0;
    spin_unlock(&cm->lock);
    return bus_lanes(access, value);
}

static void cpc_write(void *device, struct bus_access *access, uint32_t value)
{
    struct cm *cm = device;
    bool changed = false;
    spin_lock(&cm->lock);
    struct core *core = access->size == sizeof value ? cpc_core(cm, access) : NULL;
    if (core && access->offset % SECTION_BYTES == CPC_OTHER)
        core->cpc_other = value & CPC_OTHER_CORE;
    if (core && access->offset % SECTION_BYTES == CPC_CMD) {
        core->command = value & CPC_CMD_CMD;
        changed = command_core(core, core->command);
    }
    spin_unlock(&cm->lock);
    if (changed)
        tell_core(cm, access->port, core);
}

static bool only_reads(void *device, const struct bus_access *access, bool write)
{
    (void)device;
    (void)access;
    return !write;
}

const struct device_ops gcr_ops = {.name = "GCR", .read = gcr_read, .write = gcr_write, .is_private = only_reads};
const struct device_ops cpc_ops = {.name = "CPC", .read = cpc_read, .write = cpc_write, .is_private = only_reads};

struct cm *cm_create(struct interconnect *interconnect, const struct cm_config *config)
{
    struct cm *cm = reserve(sizeof *cm);
    if (!cm)
        return NULL;
    cm->interconnect = interconnect;
    cm->base = config->gcr_base;
    cm->access = CORE_BITS;
    cm->core_count = interconnect_cores(interconnect);
    for (uint32_t n = 0; n < cm->core_count; n++)
        cm->cores[n] = (struct core){.coherence = bits_if(config->start_all, CORE_BITS),
                                     .reset_base = LEGACY_RESET_VECTOR,
                                     .reset_ext_base = EXT_BASE_USE,
                                     .power = n == 0 || config->start_all ? STATE_RUNNING : STATE_OFF};
    return cm;
}

void cm_destroy(struct cm *cm)
{
    unreserve(cm, sizeof *cm);
}

void cm_adopt(struct cm *cm, struct bus_region *gic, struct bus_region *cpc)
{
    cm->gic = gic;
    cm->cpc = cpc;
}
