/* What each VPE is asked to take: the pins, or in EIC mode the two buses. All of this runs on that VPE's thread. */
#include "interconnect/gic_state.h"

enum { PINS = 6, YIELD_QUALIFIERS = 31, FIRST_BELL = VZSIM_SOURCE_BELL - VZSIM_SOURCE_LOCAL };

/* The inputs so far, with the rank of the request on each bus. */
struct choice {
    struct irq_inputs inputs;
    uint32_t root_rank, guest_rank;
};

/* The highest level wins. Ties go to root's own, then to local sources, then to the lowest number. */
static uint32_t rank(struct irq_request request)
{
    enum { RANK_NUMBER = 0x7ff, RANK_LOCAL = 1 << 11, RANK_ROOT = 1 << 12, RANK_LEVEL = 1 << 13 };
    return request.level * (uint32_t)RANK_LEVEL + bits_if(request.guest_id == 0, RANK_ROOT) +
           bits_if(request.source >= VZSIM_SOURCE_LOCAL, RANK_LOCAL) + RANK_NUMBER - request.source;
}

static bool is_guests_local(uint32_t source)
{
    return source >= VZSIM_SOURCE_GUEST;
}

static uint32_t pin_bit(uint32_t map)
{
    return (map & MAP_TO_PIN) && field_get(map, MAP_MAP) < PINS ? BIT(field_get(map, MAP_MAP)) : 0;
}

static void consider(const struct gic_vpe *vpe, struct choice *choice, uint32_t source, uint32_t map)
{
    if ((map & MAP_TO_YQ) && field_get(map, MAP_MAP) < YIELD_QUALIFIERS && !is_guests_local(source))
        choice->inputs.yield_qualifiers |= BIT(field_get(map, MAP_MAP));
    if (!vpe->eic) {
        choice->inputs.pins |= (uint8_t)pin_bit(map);
        return;
    }
    if (!(map & MAP_TO_PIN))
        return;
    struct irq_request request = {.level = gic_level(map),
                                  .guest_id =
                                      is_guests_local(source) ? vpe->outputs.guest_id : gic_owner(vpe->gic, map),
                                  .shadow_set = vpe->shadow_sets[gic_level(map) - 1],
                                  .source = (uint16_t)source};
    bool resident = is_guests_local(source) || (request.guest_id && request.guest_id == vpe->outputs.guest_id);
    uint32_t *best = resident ? &choice->guest_rank : &choice->root_rank;
    if (rank(request) > *best) {
        *best = rank(request);
        *(resident ? &choice->inputs.guest_bus : &choice->inputs.root_bus) = request;
    }
}

/* enum local_source: those of root's that the CPU leaves to the GIC outside EIC mode. */
static uint8_t routed_sources(const struct gic_vpe *vpe)
{
    return vpe->gic->config.routes_local ? LOCAL_TIMER | LOCAL_PERF : 0;
}

/* Those of root's local sources that it passes on, if they are enabled. */
static uint32_t passing_locals(const struct gic_vpe *vpe)
{
    return vpe->eic ? UINT32_MAX : BIT(VZSIM_LOCAL_COMPARE) | (uint32_t)routed_sources(vpe) << VZSIM_LOCAL_TIMER;
}

/* Root's local sources and the bells that are pending and enabled: bit n is VZSIM_SOURCE_LOCAL + n. */
static uint32_t root_locals(const struct gic_vpe *vpe)
{
    return (gic_local_pending(&vpe->root) & vpe->root.mask & passing_locals(vpe)) | (vpe->bell_pending & vpe->bell_mask)
                                                                                        << FIRST_BELL;
}

/* Likewise the guest's. Outside EIC mode, those that come from the CPU have wires of their own. */
static uint32_t guest_locals(const struct gic_vpe *vpe)
{
    return gic_local_pending(&vpe->guest) & vpe->guest.mask & (vpe->eic ? UINT32_MAX : BIT(VZSIM_LOCAL_COMPARE));
}

static uint32_t root_local_map(const struct gic_vpe *vpe, uint32_t n)
{
    return n < FIRST_BELL ? vpe->root.maps[n] : vpe->bell_maps[n - FIRST_BELL];
}

/* An NMI is an edge: it comes once when its source is first offered, and always to root. */
static void send_nmi(struct gic_vpe *vpe, uint32_t source, uint32_t map)
{
    struct vzsim_event event = gic_event(vpe->gic, vpe->port, VZSIM_EVENT_TAKE, source, map);
    event.interrupt.eic = false;
    event.interrupt.instructions = event.instructions;
    interconnect_emit(vpe->gic->interconnect, &event);
    port_signal(vpe->port, SIGNAL_NMI);
}

static void consider_locals(struct gic_vpe *vpe, struct choice *choice)
{
    uint32_t nmis = 0;
    for (uint32_t locals = root_locals(vpe); locals; locals &= locals - 1) {
        uint32_t n = (uint32_t)__builtin_ctz(locals);
        uint32_t map = root_local_map(vpe, n);
        consider(vpe, choice, VZSIM_SOURCE_LOCAL + n, map);
        nmis |= bits_if(map & MAP_TO_NMI, BIT(n));
        if (nmis & ~vpe->local_nmis & BIT(n))
            send_nmi(vpe, VZSIM_SOURCE_LOCAL + n, map);
    }
    vpe->local_nmis = nmis;

    for (uint32_t guests = guest_locals(vpe); guests; guests &= guests - 1) {
        uint32_t n = (uint32_t)__builtin_ctz(guests);
        consider(vpe, choice, VZSIM_SOURCE_GUEST + n, vpe->guest.maps[n]);
    }
}

static bool same_request(struct irq_request a, struct irq_request b)
{
    return a.level == b.level && a.source == b.source && a.guest_id == b.guest_id && a.shadow_set == b.shadow_set;
}

static void select_locked(struct gic_vpe *vpe)
{
    struct choice choice = {.inputs = {.eic = vpe->eic, .routed = routed_sources(vpe)}};
    choice.inputs.timer_masked = !(vpe->root.mask & passing_locals(vpe) & BIT(VZSIM_LOCAL_TIMER));
    consider_locals(vpe, &choice);
    for (uint32_t i = 0; i < vpe->offer_count; i++)
        if (vpe->offers[i].arrived)
            consider(vpe, &choice, vpe->offers[i].source, vpe->offers[i].map);

    struct irq_inputs *inputs = &vpe->port->inputs;
    if (choice.inputs.timer_masked != inputs->timer_masked || choice.inputs.eic != inputs->eic ||
        choice.inputs.pins != inputs->pins || choice.inputs.yield_qualifiers != inputs->yield_qualifiers ||
        !same_request(choice.inputs.root_bus, inputs->root_bus) ||
        !same_request(choice.inputs.guest_bus, inputs->guest_bus)) {
        *inputs = choice.inputs;
        port_signal(vpe->port, SIGNAL_INPUTS);
    }
}

void gic_select(struct gic_vpe *vpe)
{
    spin_lock(&vpe->lock);
    select_locked(vpe);
    spin_unlock(&vpe->lock);
}

void gic_outputs_changed(void *controller, struct port *port)
{
    struct gic *gic = controller;
    struct gic_vpe *vpe = &gic->vpes[port->id];
    spin_lock(&vpe->lock);
    vpe->outputs = port->outputs;
    select_locked(vpe);
    spin_unlock(&vpe->lock);
}

/* The list of offers */

static struct gic_offer *find_offer(struct gic_vpe *vpe, uint32_t source)
{
    for (uint32_t i = 0; i < vpe->offer_count; i++)
        if (vpe->offers[i].source == source)
            return &vpe->offers[i];
    return NULL;
}

static void await_arrival(struct gic_vpe *vpe, uint64_t arrival)
{
    if (!vpe->arrival_timer.position || arrival < vpe->arrival_timer.due)
        port_timer_arm(vpe->port, &vpe->arrival_timer, arrival);
}

/* Brings the list up to date for one source. True if that made a raise arrive. */
static bool look_at(struct gic_vpe *vpe, uint32_t number)
{
    struct gic *gic = vpe->gic;
    struct gic_offer *old = find_offer(vpe, number);
    struct gic_offer fresh = {0};
    spin_lock(&gic->sources[number].lock);
    bool offered = gic_source_offer(gic, vpe->port, number, &fresh);
    bool known = offered && old && old->arrived && old->arrival == fresh.arrival;
    fresh.arrived = offered && fresh.arrival <= port_now(vpe->port);
    if (fresh.arrived && (fresh.map & MAP_TO_NMI) && !(known && (old->map & MAP_TO_NMI)))
        send_nmi(vpe, number, fresh.map);
    spin_unlock(&gic->sources[number].lock);

    if (!offered) {
        if (old)
            *old = vpe->offers[--vpe->offer_count];
        return false;
    }
    fresh.instructions = known ? old->instructions : gic->interconnect->stamp(vpe->port, VZSIM_EVENT_TAKE).instructions;
    *(old ? old : &vpe->offers[vpe->offer_count++]) = fresh;
    if (!fresh.arrived)
        await_arrival(vpe, fresh.arrival);
    return fresh.arrived && !known;
}

/* For raises that this VPE learnt of too soon, from a VPE whose clock was behind the raiser's. */
static void admit_arrivals(struct port *port, struct port_timer *timer)
{
    (void)port;
    struct gic_vpe *vpe = CONTAINER_OF(timer, struct gic_vpe, arrival_timer);
    for (uint32_t i = vpe->offer_count; i-- > 0;)
        if (!vpe->offers[i].arrived)
            look_at(vpe, vpe->offers[i].source);
    gic_select(vpe);
}

void gic_select_init(struct gic_vpe *vpe)
{
    vpe->arrival_timer.fire = admit_arrivals;
    vpe->port->inputs.routed = routed_sources(vpe);
    vpe->port->inputs.timer_masked = !vpe->gic->config.routes_local;
}

static void look_on_arrival(struct port *port, const struct message *message)
{
    if (look_at(message->device, (uint32_t)message->data[0]))
        port_report_lateness(port, message);
    gic_select(message->device);
}

void gic_tell_of_source(struct gic *gic, struct port *from, uint32_t target, uint32_t number)
{
    struct gic_vpe *vpe = &gic->vpes[target];
    port_send(from, vpe->port, (struct message){.deliver = look_on_arrival, .device = vpe, .data = {number}});
}

/* Taking */

/*
 * Another VPE may have cleared, masked or moved the source since this one looked. Software that has done so must be
 * able to rely on it, so the source is checked again, and the event is told before anyone else can change it.
 */
static bool take_offer(struct gic_vpe *vpe, const struct gic_offer *offer, struct vzsim_event *event)
{
    struct gic *gic = vpe->gic;
    struct gic_offer now;
    spin_lock(&gic->sources[offer->source].lock);
    bool stands = gic_source_offer(gic, vpe->port, offer->source, &now) && now.map == offer->map &&
                  now.arrival == offer->arrival && gic_owner(gic, now.map) == event->interrupt.owner;
    if (stands) {
        event->interrupt.source = (uint16_t)offer->source;
        event->interrupt.instructions = offer->instructions;
        interconnect_emit(gic->interconnect, event);
    }
    spin_unlock(&gic->sources[offer->source].lock);
    if (!stands)
        look_at(vpe, offer->source);
    return stands;
}

static bool take_locals_on_pins(struct gic_vpe *vpe, uint32_t pins, struct vzsim_event *event)
{
    bool any = false;
    spin_lock(&vpe->lock);
    for (uint32_t locals = root_locals(vpe); locals; locals &= locals - 1) {
        uint32_t n = (uint32_t)__builtin_ctz(locals);
        if (pin_bit(root_local_map(vpe, n)) & pins) {
            event->interrupt.source = (uint16_t)(VZSIM_SOURCE_LOCAL + n);
            event->interrupt.owner = gic_owner(vpe->gic, root_local_map(vpe, n));
            interconnect_emit(vpe->gic->interconnect, event);
            any = true;
        }
    }
    if (guest_locals(vpe) && (pin_bit(vpe->guest.maps[VZSIM_LOCAL_COMPARE]) & pins)) {
        event->interrupt.source = VZSIM_SOURCE_GUEST + VZSIM_LOCAL_COMPARE;
        event->interrupt.owner = 0;
        /* If root takes it, the guest has yet to. */
        if (event->interrupt.guest)
            interconnect_emit(vpe->gic->interconnect, event);
        any = true;
    }
    spin_unlock(&vpe->lock);
    return any;
}

static bool take_pins(struct gic_vpe *vpe, uint32_t pins, struct vzsim_event *event)
{
    bool any = take_locals_on_pins(vpe, pins, event);
    for (uint32_t i = vpe->offer_count; i-- > 0;) {
        const struct gic_offer *offer = &vpe->offers[i];
        event->interrupt.owner = gic_owner(vpe->gic, offer->map);
        if (offer->arrived && (pin_bit(offer->map) & pins))
            any |= take_offer(vpe, offer, event);
    }
    return any;
}

static bool take_request(struct gic_vpe *vpe, struct vzsim_event *event)
{
    if (event->interrupt.source < VZSIM_SOURCE_LOCAL)
        return take_offer(vpe, find_offer(vpe, event->interrupt.source), event);
    interconnect_emit(vpe->gic->interconnect, event);
    return true;
}

bool gic_taking(void *controller, struct port *port, uint8_t pins, struct vzsim_event *event)
{
    struct gic *gic = controller;
    struct gic_vpe *vpe = &gic->vpes[port->id];
    bool taken = pins ? take_pins(vpe, pins, event) : take_request(vpe, event);
    if (pins || !taken)
        gic_select(vpe);
    return taken;
}
