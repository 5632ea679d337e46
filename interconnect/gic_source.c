/* One shared source: when it is pending, and who must hear that it changed. */
#include "interconnect/gic_state.h"

/* A change in progress, from begin_edit to end_edit, during which the source is locked. */
struct edit {
    struct gic *gic;
    struct port *port;
    uint32_t number;
    struct gic_source *source;
    uint64_t cycle;
    const struct bus_access *wedge; /* the write to WEDGE that this is, if any */
    bool raises;                    /* so a source that stays pending has merged a raise */
    bool reroutes;

    bool was_offered;
    struct gic_targets old_targets;
};

static void put_bit(struct gic *gic, enum gic_bitmap bitmap, uint32_t number, bool value)
{
    if (value != gic_bit(gic, bitmap, number))
        atomic_fetch_xor_explicit(&gic->bitmaps[bitmap][number / 32], BIT(number % 32), memory_order_relaxed);
}

static bool is_offered(const struct gic *gic, uint32_t number)
{
    return gic_bit(gic, BITMAP_PEND, number) && gic_bit(gic, BITMAP_MASK, number);
}

static bool aims_at(const struct gic_targets *targets, uint32_t vpe)
{
    if (targets->route & ROUTE_VALID)
        return field_get(targets->route, ROUTE_VPE) == vpe;
    return vpe / 32 < MAP_VP_WORDS && (targets->map_vp[vpe / 32] & BIT(vpe % 32));
}

/* The lowest target from `first` on, or MAX_VPES. */
static uint32_t next_target(const struct gic *gic, const struct gic_targets *targets, uint32_t first)
{
    uint32_t count = gic->interconnect->port_count;
    if (targets->route & ROUTE_VALID) {
        uint32_t vpe = field_get(targets->route, ROUTE_VPE);
        return vpe >= first && vpe < count ? vpe : MAX_VPES;
    }
    for (uint32_t from = first; from < min_u32(count, 32 * MAP_VP_WORDS); from = (from | 31) + 1) {
        uint32_t rest = targets->map_vp[from / 32] >> (from % 32);
        if (rest && from + (uint32_t)__builtin_ctz(rest) < count)
            return from + (uint32_t)__builtin_ctz(rest);
    }
    return MAX_VPES;
}

static void tell_targets(const struct edit *edit, const struct gic_targets *targets, const struct gic_targets *except)
{
    for (uint32_t vpe = next_target(edit->gic, targets, 0); vpe < MAX_VPES;
         vpe = next_target(edit->gic, targets, vpe + 1))
        if (!except || !aims_at(except, vpe))
            gic_tell_of_source(edit->gic, edit->port, vpe, edit->number);
}

static struct edit begin_edit(struct gic *gic, struct port *port, uint32_t number)
{
    struct gic_source *source = &gic->sources[number];
    spin_lock(&source->lock);
    return (struct edit){.gic = gic,
                         .port = port,
                         .number = number,
                         .source = source,
                         .cycle = port_now(port),
                         .was_offered = is_offered(gic, number),
                         .old_targets = source->targets};
}

static struct vzsim_event edit_event(const struct edit *edit, enum vzsim_event_kind kind)
{
    struct vzsim_event event =
        gic_event(edit->gic, edit->port, kind, edit->number, gic_source_map(edit->gic, edit->number));
    event.cycle = edit->cycle;
    return event;
}

static bool aims_beyond(const struct gic *gic, const struct gic_targets *targets, uint32_t vpe)
{
    uint32_t first = next_target(gic, targets, 0);
    return (first == vpe ? next_target(gic, targets, vpe + 1) : first) < MAX_VPES;
}

static void note_raise(const struct edit *edit, bool merged)
{
    struct gic_source *source = edit->source;
    struct vzsim_event event = edit_event(edit, VZSIM_EVENT_RAISE);
    event.interrupt.merged = merged;
    event.interrupt.ipi = edit->wedge && aims_beyond(edit->gic, &source->targets, edit->port->id);
    event.interrupt.sender = (uint16_t)edit->port->id;
    interconnect_emit(edit->gic->interconnect, &event);
    if (merged)
        return;
    source->raiser = edit->port->id;
    source->raised_at = edit->cycle;
    source->polled = false;
}

static void note_clear(const struct edit *edit)
{
    struct vzsim_event event = edit_event(edit, VZSIM_EVENT_CLEAR);
    event.interrupt.withdrawn = !edit->wedge;
    event.interrupt.guest = edit->wedge && edit->wedge->from_guest;
    event.interrupt.polled = edit->source->polled;
    interconnect_emit(edit->gic->interconnect, &event);
}

static enum gic_effect update_pending(const struct edit *edit)
{
    struct gic *gic = edit->gic;
    const struct gic_source *source = edit->source;
    bool was = gic_bit(gic, BITMAP_PEND, edit->number);
    bool is = gic_bit(gic, BITMAP_TRIG, edit->number)
                  ? source->latch
                  : source->wired && source->wire == gic_bit(gic, BITMAP_POL, edit->number);
    put_bit(gic, BITMAP_PEND, edit->number, is);
    if (was && !is)
        note_clear(edit);
    if (!is || (was && !edit->raises))
        return GIC_NO_EFFECT;
    note_raise(edit, was);
    return was ? GIC_MERGED : GIC_RAISED;
}

static enum gic_effect end_edit(const struct edit *edit)
{
    enum gic_effect effect = update_pending(edit);
    bool offered = is_offered(edit->gic, edit->number);
    struct gic_targets targets = edit->source->targets;
    spin_unlock(&edit->source->lock);

    if (offered == edit->was_offered && !edit->reroutes)
        return effect;
    if (edit->was_offered)
        tell_targets(edit, &edit->old_targets, offered ? &targets : NULL);
    if (offered)
        tell_targets(edit, &targets, NULL);
    return effect;
}

static void end_software_edit(const struct edit *edit)
{
    end_edit(edit);
    if (edit->gic->touched)
        edit->gic->touched(edit->gic->listener, edit->port, edit->number);
}

/* The cycle from which a VPE knows of the source's latest raise. */
static uint64_t arrival_at(const struct gic *gic, const struct gic_source *source, const struct port *port)
{
    return source->raised_at +
           (source->raiser == port->id ? 0 : port_latency(gic->interconnect->ports[source->raiser], port));
}

bool gic_source_offer(const struct gic *gic, const struct port *port, uint32_t number, struct gic_offer *offer)
{
    const struct gic_source *source = &gic->sources[number];
    if (!is_offered(gic, number) || !aims_at(&source->targets, port->id))
        return false;
    *offer = (struct gic_offer){
        .source = number, .map = gic_source_map(gic, number), .arrival = arrival_at(gic, source, port)};
    return true;
}

bool gic_source_poll(struct gic *gic, const struct port *port, uint32_t number)
{
    struct gic_source *source = &gic->sources[number];
    spin_lock(&source->lock);
    bool seen = gic_bit(gic, BITMAP_PEND, number) && arrival_at(gic, source, port) <= port_now(port);
    source->polled |= seen;
    spin_unlock(&source->lock);
    return seen;
}

void gic_source_set_bit(struct gic *gic, struct port *port, uint32_t number, enum gic_bitmap bitmap, bool value)
{
    struct edit edit = begin_edit(gic, port, number);
    put_bit(gic, bitmap, number, value);
    if (!gic_bit(gic, BITMAP_TRIG, number))
        edit.source->latch = false;
    end_software_edit(&edit);
}

void gic_source_set_map(struct gic *gic, struct port *port, uint32_t number, uint32_t map)
{
    struct edit edit = begin_edit(gic, port, number);
    uint32_t changed = (map & MAP_WRITABLE) ^ gic_source_map(gic, number);
    atomic_store_explicit(&edit.source->map, map & MAP_WRITABLE, memory_order_relaxed);
    edit.reroutes = changed != 0;
    if (changed & MAP_GUESTID) {
        struct vzsim_event event = edit_event(&edit, VZSIM_EVENT_OWNER);
        interconnect_emit(gic->interconnect, &event);
    }
    end_software_edit(&edit);
}

void gic_source_set_map_vp(struct gic *gic, struct port *port, uint32_t number, uint32_t word, uint32_t value)
{
    struct edit edit = begin_edit(gic, port, number);
    edit.source->targets.map_vp[word] = value;
    edit.source->targets.route &= ~ROUTE_VALID;
    edit.reroutes = true;
    end_software_edit(&edit);
}

void gic_source_set_route(struct gic *gic, struct port *port, uint32_t number, uint32_t route)
{
    struct edit edit = begin_edit(gic, port, number);
    edit.source->targets.route = route & (ROUTE_VALID | ROUTE_VPE);
    edit.reroutes = true;
    end_software_edit(&edit);
}

/* A clear spares a raise that has yet to reach the VPE: in simulated time, the clear came first. */
void gic_source_set_latch(struct gic *gic, const struct bus_access *access, uint32_t number, bool value)
{
    struct edit edit = begin_edit(gic, access->port, number);
    if (gic_bit(gic, BITMAP_TRIG, number) && (value || arrival_at(gic, edit.source, access->port) <= edit.cycle)) {
        edit.source->latch = value;
        edit.raises = value;
        edit.wedge = access;
    }
    end_software_edit(&edit);
}

enum gic_effect gic_drive(struct gic *gic, struct port *from, uint32_t source, bool high, uint64_t cycle)
{
    struct edit edit = begin_edit(gic, from, source);
    bool active = high == gic_bit(gic, BITMAP_POL, source);
    if (gic_bit(gic, BITMAP_TRIG, source)) {
        edit.raises = high != edit.source->wire && (active || gic_bit(gic, BITMAP_DUAL, source));
        edit.source->latch |= edit.raises;
    } else {
        edit.raises = high && active;
    }
    edit.source->wire = high;
    edit.source->wired = true;
    edit.cycle = cycle;
    return end_edit(&edit);
}

/* Only the device drives the wire, and under its own lock, so it cannot move between the look and the drive. */
static void drive_line(void *controller, struct port *from, uint32_t input, bool high)
{
    struct gic *gic = controller;
    if (high != gic->sources[input].wire)
        gic_drive(gic, from, input, high, port_now(from));
}

struct irq_line gic_line(struct gic *gic, uint32_t source)
{
    return (struct irq_line){.drive = drive_line, .controller = gic, .input = source};
}

struct gic_targets gic_source_targets(struct gic *gic, uint32_t number)
{
    struct gic_source *source = &gic->sources[number];
    spin_lock(&source->lock);
    struct gic_targets targets = source->targets;
    spin_unlock(&source->lock);
    return targets;
}

struct port *gic_target(struct gic *gic, uint32_t source)
{
    struct gic_targets targets = gic_source_targets(gic, source);
    uint32_t vpe = next_target(gic, &targets, 0);
    return vpe < MAX_VPES ? gic->interconnect->ports[vpe] : NULL;
}

bool gic_is_enabled(const struct gic *gic, uint32_t source)
{
    return gic_bit(gic, BITMAP_MASK, source);
}

bool gic_may_access(const struct gic *gic, const struct bus_access *access, uint32_t source)
{
    return source < gic->config.sources &&
           (!gic_filters(gic, access) || field_get(gic_source_map(gic, source), MAP_GUESTID) == access->guest_id);
}

void gic_preset(struct gic *gic, uint32_t source, struct gic_route route)
{
    gic->sources[source].map = MAP_TO_PIN | field_make(MAP_GUESTID, route.guest_id) | field_make(MAP_MAP, route.map);
    gic->sources[source].targets.route = ROUTE_VALID | route.vpe;
    gic->sh_config |= bits_if(route.guest_id != 0, SH_CONFIG_VZE);
    put_bit(gic, BITMAP_POL, source, true);
    put_bit(gic, BITMAP_TRIG, source, route.edge);
    put_bit(gic, BITMAP_MASK, source, true);
}

bool gic_describe_source(struct gic *gic, uint32_t source, struct text *text)
{
    const struct gic_targets targets = gic_source_targets(gic, source);
    const uint32_t first = next_target(gic, &targets, 0);
    const uint32_t map = gic_source_map(gic, source);
    const bool enabled = gic_bit(gic, BITMAP_MASK, source);
    const bool pending = gic_bit(gic, BITMAP_PEND, source);

    text_add(text, gic_owner(gic, map) ? "guest %u" : "root", gic_owner(gic, map));
    if (map & MAP_TO_PIN)
        text_add(text, ", pin %u or EIC level %u", field_get(map, MAP_MAP), gic_level(map));
    text_add(text, "%s%s", map & MAP_TO_NMI ? ", NMI" : "", map & MAP_TO_YQ ? ", yield qualifier" : "");
    text_add(text, ", %s-triggered, %s%s, to %s", gic_bit(gic, BITMAP_TRIG, source) ? "edge" : "level",
             enabled ? "enabled" : "masked", pending ? ", pending" : "", first < MAX_VPES ? "VPE" : "no VPE");
    for (uint32_t vpe = first; vpe < MAX_VPES; vpe = next_target(gic, &targets, vpe + 1))
        text_add(text, " %u", vpe);
    return first < MAX_VPES || enabled || pending;
}
