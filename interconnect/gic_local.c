/* The registers that the GIC has for each VPE, and their compare timers. */
#include "interconnect/gic_state.h"

enum local_register {
    VL_CTL = 0x00,
    VL_PEND = 0x04,
    VL_MASK = 0x08,
    VL_RMASK = 0x0c,
    VL_SMASK = 0x10,
    VL_MAPS = 0x40,
    VL_OTHER = 0x80,
    VL_IDENT = 0x88,
    VL_WATCHDOG = 0x90,
    VL_COMPARE_LOW = 0xa0,
    VL_COMPARE_HIGH = 0xa4,
    VL_SHADOW_SETS = 0x100,
    VL_COFFSET = 0x200,
    VL_GUEST_BANK = 0x2000,
    VL_GUEST_BANK_END = 0x2200,
    VL_BELL_SEND = 0x2400,
    VL_BELL_PEND = 0x2404,
    VL_BELL_MASK = 0x2408,
    VL_BELL_MAPS = 0x2440,
};

#define CTL_EIC             BIT(0)
#define CTL_ROUTES_TIMER    BIT(1)
#define CTL_ROUTES_PERF     BIT(2)
#define CTL_ROUTES_SOFTWARE BIT(3)
#define OTHER_VPE           BITS(9, 0)
#define SHADOW_SET          BITS(3, 0)
#define ALL_LOCALS          (BIT(VZSIM_LOCALS) - 1)

/* A compare that lies further ahead is how software turns the timer off, so it must not keep the run going. */
#define FURTHEST_COMPARE (UINT64_C(1) << 48)

enum { TIMER_PIN = 5 };

/* The map registers are not in the order of PEND. */
static const enum vzsim_local map_order[VZSIM_LOCALS] = {VZSIM_LOCAL_WATCHDOG, VZSIM_LOCAL_COMPARE, VZSIM_LOCAL_TIMER,
                                                         VZSIM_LOCAL_DEBUG,    VZSIM_LOCAL_PERF,    VZSIM_LOCAL_SW0,
                                                         VZSIM_LOCAL_SW1};

static bool is_guest_bank(const struct gic_bank *bank)
{
    return bank == &bank->vpe->guest;
}

/* Compare */

static void set_compare_pending(struct gic_bank *bank, bool pending, bool by_root, uint64_t cycle)
{
    const struct gic_vpe *vpe = bank->vpe;
    uint32_t source = (is_guest_bank(bank) ? VZSIM_SOURCE_GUEST : VZSIM_SOURCE_LOCAL) + VZSIM_LOCAL_COMPARE;
    struct vzsim_event event = gic_event(vpe->gic, vpe->port, pending ? VZSIM_EVENT_RAISE : VZSIM_EVENT_CLEAR, source,
                                         bank->maps[VZSIM_LOCAL_COMPARE]);
    event.cycle = cycle;
    event.interrupt.merged = pending && bank->compare_pending;
    event.interrupt.injected = by_root;
    event.interrupt.withdrawn = !pending;
    interconnect_emit(vpe->gic->interconnect, &event);
    bank->compare_pending = bank->compare_wanted = pending;
}

static void compare_reached(struct port *port, struct port_timer *timer)
{
    (void)port;
    struct gic_bank *bank = CONTAINER_OF(timer, struct gic_bank, timer);
    spin_lock(&bank->vpe->lock);
    if (!bank->stale)
        set_compare_pending(bank, true, false, timer->due);
    spin_unlock(&bank->vpe->lock);
    gic_select(bank->vpe);
}

/* Only counting makes a match: Linux acknowledges one by writing the same value back. */
static uint64_t compare_due(const struct gic_bank *bank, uint64_t from)
{
    const struct gic *gic = bank->vpe->gic;
    uint64_t offset = is_guest_bank(bank) ? (uint64_t)(int32_t)bank->vpe->coffset : 0;
    uint64_t ticks = bank->compare - (gic_count(gic, from) + offset);
    uint64_t divider = gic->config.counter_divider;
    if (bank->compare == UINT64_MAX || ticks == 0 || ticks > FURTHEST_COMPARE / divider ||
        (gic_sh_config(gic) & SH_CONFIG_COUNTSTOP))
        return NEVER;
    return (from / divider + ticks) * divider;
}

static void make_stale(struct gic_bank *bank, const struct port *from)
{
    bank->stale = true;
    bank->stale_since = port_now(from);
}

static void settle_bank(struct gic_bank *bank)
{
    struct port *port = bank->vpe->port;
    if (bank->compare_wanted != bank->compare_pending)
        set_compare_pending(bank, bank->compare_wanted, bank->compare_wanted, port_now(port));
    if (!bank->stale)
        return;
    bank->stale = false;
    uint64_t due = compare_due(bank, bank->stale_since);
    if (due == NEVER)
        port_timer_cancel(port, &bank->timer);
    else
        port_timer_arm(port, &bank->timer, due);
}

static void settle(struct port *port, const struct message *message)
{
    (void)port;
    struct gic_vpe *vpe = message->device;
    spin_lock(&vpe->lock);
    settle_bank(&vpe->root);
    settle_bank(&vpe->guest);
    spin_unlock(&vpe->lock);
    gic_select(vpe);
}

void gic_local_changed(struct gic_vpe *vpe, struct port *from, bool retime)
{
    if (retime) {
        spin_lock(&vpe->lock);
        make_stale(&vpe->root, from);
        make_stale(&vpe->guest, from);
        spin_unlock(&vpe->lock);
    }
    port_send(from, vpe->port, (struct message){.deliver = settle, .device = vpe});
}

/* The banks */

static void reset_bank(struct gic_vpe *vpe, struct gic_bank *bank)
{
    *bank = (struct gic_bank){.vpe = vpe, .mask = ALL_LOCALS, .compare = UINT64_MAX, .timer.fire = compare_reached};
    for (uint32_t local = 0; local < VZSIM_LOCALS; local++)
        bank->maps[local] = MAP_TO_PIN;
    bank->maps[VZSIM_LOCAL_WATCHDOG] = bits_if(!is_guest_bank(bank), MAP_TO_NMI);
    bank->maps[VZSIM_LOCAL_TIMER] = bank->maps[VZSIM_LOCAL_PERF] = bank->maps[VZSIM_LOCAL_DEBUG] =
        MAP_TO_PIN | TIMER_PIN;
}

void gic_local_reset(struct gic_vpe *vpe)
{
    reset_bank(vpe, &vpe->root);
    reset_bank(vpe, &vpe->guest);
    for (uint32_t bell = 0; bell < BELLS; bell++)
        vpe->bell_maps[bell] = MAP_TO_PIN;
}

uint32_t gic_local_pending(const struct gic_bank *bank)
{
    const struct irq_outputs *outputs = &bank->vpe->outputs;
    uint32_t from_cpu = is_guest_bank(bank) ? bits_if(!outputs->guest_keeps_local, outputs->guest) : outputs->root;
    return bits_if(bank->compare_wanted, BIT(VZSIM_LOCAL_COMPARE)) | from_cpu << VZSIM_LOCAL_TIMER;
}

/* Whether an offset lies in an array of registers, and which of them it names. */
static bool in_array(uint32_t offset, uint32_t first, uint32_t count, uint32_t *index)
{
    *index = (offset - first) / 4;
    return offset >= first && *index < count;
}

static uint32_t read_bank(const struct gic_bank *bank, uint32_t offset)
{
    uint32_t index;
    switch (offset) {
    case VL_PEND:
        return gic_local_pending(bank);
    case VL_MASK:
        return bank->mask;
    case VL_COMPARE_LOW:
        return (uint32_t)bank->compare;
    case VL_COMPARE_HIGH:
        return (uint32_t)(bank->compare >> 32);
    default:
        return in_array(offset, VL_MAPS, VZSIM_LOCALS, &index) ? bank->maps[map_order[index]] : 0;
    }
}

static void write_bank(struct gic_bank *bank, const struct port *from, uint32_t offset, uint32_t value)
{
    uint32_t index;
    switch (offset) {
    case VL_RMASK:
        bank->mask &= ~value;
        break;
    case VL_SMASK:
        bank->mask |= value & ALL_LOCALS;
        break;
    case VL_COMPARE_LOW:
    case VL_COMPARE_HIGH:
        bank->compare = with_word(bank->compare, offset == VL_COMPARE_HIGH, value);
        bank->compare_wanted = false;
        make_stale(bank, from);
        break;
    default:
        if (in_array(offset, VL_MAPS, VZSIM_LOCALS, &index))
            bank->maps[map_order[index]] =
                value & MAP_WRITABLE & ~bits_if(is_guest_bank(bank), MAP_TO_NMI | MAP_GUESTID);
    }
}

/* The section */

static uint32_t read_ctl(const struct gic_vpe *vpe)
{
    return bits_if(vpe->eic, CTL_EIC | CTL_ROUTES_SOFTWARE) |
           bits_if(vpe->eic || vpe->gic->config.routes_local, CTL_ROUTES_TIMER | CTL_ROUTES_PERF);
}

static uint32_t read_as_root(const struct gic_vpe *vpe, uint32_t offset)
{
    uint32_t index;
    if (offset == VL_OTHER)
        return vpe->other;
    if (offset == VL_COFFSET)
        return vpe->coffset;
    if (in_array(offset, VL_WATCHDOG, WATCHDOG_REGISTERS, &index))
        return vpe->watchdog[index];
    if (in_array(offset, VL_SHADOW_SETS, COUNT_OF(vpe->shadow_sets), &index))
        return vpe->shadow_sets[index];
    if (in_array(offset, VL_BELL_MAPS, BELLS, &index))
        return vpe->bell_maps[index];
    if (offset >= VL_GUEST_BANK && offset < VL_GUEST_BANK_END)
        return read_bank(&vpe->guest, offset - VL_GUEST_BANK);
    return read_bank(&vpe->root, offset);
}

static uint32_t read_locked(struct gic_vpe *vpe, const struct bus_access *access, uint32_t offset)
{
    switch (offset) {
    case VL_CTL:
        return read_ctl(vpe);
    case VL_IDENT:
        return vpe->port->id;
    case VL_BELL_PEND:
        return gic_bells_poll(vpe, access);
    case VL_BELL_MASK:
        return vpe->bell_mask & gic_bells_visible(vpe, access);
    default:
        return gic_filters(vpe->gic, access) ? read_bank(&vpe->guest, offset) : read_as_root(vpe, offset);
    }
}

uint32_t gic_local_read(struct gic_vpe *vpe, const struct bus_access *access, uint32_t offset)
{
    spin_lock(&vpe->lock);
    uint32_t value = read_locked(vpe, access, offset);
    spin_unlock(&vpe->lock);
    return value;
}

static void write_as_root(struct gic_vpe *vpe, const struct bus_access *access, uint32_t offset, uint32_t value)
{
    uint32_t index;
    if (offset == VL_CTL) {
        vpe->eic = value & CTL_EIC;
    } else if (offset == VL_OTHER) {
        vpe->other = value & OTHER_VPE;
    } else if (offset == VL_COFFSET) {
        vpe->coffset = value;
        make_stale(&vpe->guest, access->port);
    } else if (offset == VL_GUEST_BANK + VL_PEND) {
        /* So that root can give a guest back a match that it had not yet seen. */
        vpe->guest.compare_wanted = value & BIT(VZSIM_LOCAL_COMPARE);
    } else if (offset == VL_GUEST_BANK + VL_MASK) {
        vpe->guest.mask = value & ALL_LOCALS;
    } else if (in_array(offset, VL_WATCHDOG, WATCHDOG_REGISTERS, &index)) {
        vpe->watchdog[index] = value;
    } else if (in_array(offset, VL_SHADOW_SETS, COUNT_OF(vpe->shadow_sets), &index)) {
        vpe->shadow_sets[index] = (uint8_t)(value & SHADOW_SET);
    } else if (in_array(offset, VL_BELL_MAPS, BELLS, &index)) {
        gic_bells_set_map(vpe, access, index, value);
    } else if (offset >= VL_GUEST_BANK && offset < VL_GUEST_BANK_END) {
        write_bank(&vpe->guest, access->port, offset - VL_GUEST_BANK, value);
    } else {
        write_bank(&vpe->root, access->port, offset, value);
    }
}

void gic_local_write(struct gic_vpe *vpe, const struct bus_access *access, uint32_t offset, uint32_t value)
{
    if (offset == VL_BELL_SEND) {
        gic_bell_send(vpe->gic, access, value);
        return;
    }
    if (offset == VL_BELL_PEND) {
        gic_bells_clear(vpe, access, value);
        return;
    }
    spin_lock(&vpe->lock);
    if (offset == VL_BELL_MASK)
        vpe->bell_mask = bits_merge(vpe->bell_mask, gic_bells_visible(vpe, access), value);
    else if (gic_filters(vpe->gic, access))
        write_bank(&vpe->guest, access->port, offset, value);
    else
        write_as_root(vpe, access, offset, value);
    spin_unlock(&vpe->lock);
    gic_local_changed(vpe, access->port, false);
}

bool gic_local_write_is_private(uint32_t offset)
{
    return offset != VL_BELL_SEND;
}
