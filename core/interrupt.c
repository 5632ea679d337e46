#include "core/interrupt.h"

#include <string.h>

#include "core/exception.h"

enum { FIRST_HARDWARE_IP = 2, VECTOR_SPACING_UNIT = 32, SRSMAP_FIELD_BITS = 4 };

static bool in_eic_mode(const struct cp0 *cp0)
{
    return cp0->config3 & CONFIG3_VEIC;
}

/* Events */

static uint16_t local_source(const struct cp0 *cp0, uint32_t local)
{
    return (uint16_t)((cp0->is_guest ? VZSIM_SOURCE_GUEST : VZSIM_SOURCE_LOCAL) + local);
}

static void tell(const struct vpe *vpe, enum vzsim_event_kind kind, struct vzsim_interrupt interrupt)
{
    struct vzsim_event event = vpe_event(vpe, kind);
    event.interrupt = interrupt;
    interconnect_emit(vpe->cpu->interconnect, &event);
}

/* Bit n of `before` and `after` is the level of source `first` + n. */
static void tell_changes(const struct vpe *vpe, uint32_t first, uint32_t before, uint32_t after, bool injected)
{
    for (uint32_t changed = before ^ after; changed; changed &= changed - 1) {
        uint32_t n = (uint32_t)__builtin_ctz(changed);
        bool rose = after & BIT(n);
        tell(vpe, rose ? VZSIM_EVENT_RAISE : VZSIM_EVENT_CLEAR,
             (struct vzsim_interrupt){.source = (uint16_t)(first + n), .injected = injected, .withdrawn = !rose});
    }
}

void interrupt_timer_changed(struct vpe *vpe, struct cp0 *cp0, enum timer_change change, uint64_t cycle)
{
    bool pending = cp0->cause & CAUSE_TI;
    bool raises = change == TIMER_DUE || change == TIMER_INJECTED;
    if (change != TIMER_DUE && raises == pending)
        return;

    struct vzsim_event event = vpe_event(vpe, raises ? VZSIM_EVENT_RAISE : VZSIM_EVENT_CLEAR);
    if (cycle < event.cycle && !vpe->asleep)
        event.instructions -= min_u64(event.instructions, event.cycle - cycle);
    event.cycle = cycle;
    event.interrupt = (struct vzsim_interrupt){.source = local_source(cp0, VZSIM_LOCAL_TIMER),
                                               .merged = raises && pending,
                                               .injected = change == TIMER_INJECTED,
                                               .withdrawn = !raises};
    interconnect_emit(vpe->cpu->interconnect, &event);
}

/* Requests */

/* enum local_source */
static uint8_t local_sources(const struct cp0 *cp0)
{
    return (uint8_t)(bits_if(cp0->cause & CAUSE_TI, LOCAL_TIMER) | bits_if(cp0->cause & CAUSE_PCI, LOCAL_PERF) |
                     field_get(cp0->cause, CAUSE_IP_SOFT) * LOCAL_SW0);
}

/* The bits of Cause.IP7:0 that these local sources drive by their own wires. */
static uint32_t local_ip(const struct cp0 *cp0, uint32_t sources)
{
    return bits_if(sources & LOCAL_TIMER, BIT(field_get(cp0->intctl, INTCTL_IPTI))) |
           bits_if(sources & LOCAL_PERF, BIT(field_get(cp0->intctl, INTCTL_IPPCI))) | sources / LOCAL_SW0;
}

static uint32_t local_pins(const struct cp0 *cp0, uint32_t sources)
{
    return sources ? local_ip(cp0, sources) >> FIRST_HARDWARE_IP : 0;
}

static void publish_outputs(struct vpe *vpe)
{
    struct irq_outputs *old = &vpe->port.outputs;
    struct irq_outputs new = {.guest_id =
                                  (uint8_t)bits_if(vpe->port.inputs.eic, field_get(vpe->root.guestctl1, GUESTCTL1_ID)),
                              .root = local_sources(&vpe->root),
                              .guest = local_sources(&vpe->guest),
                              .guest_keeps_local = vpe->port.inputs.eic && !in_eic_mode(&vpe->guest)};
    if (LIKELY(new.guest_id == old->guest_id &&new.root == old->root &&new.guest ==
               old->guest &&new.guest_keeps_local == old->guest_keeps_local))
        return;

    /* The timers tell their own changes, with the exact cycle. */
    uint32_t told = ~(uint32_t)LOCAL_TIMER;
    tell_changes(vpe, local_source(&vpe->root, VZSIM_LOCAL_TIMER), old->root & told, new.root &told, false);
    tell_changes(vpe, local_source(&vpe->guest, VZSIM_LOCAL_TIMER), old->guest & told, new.guest &told, false);
    *old = new;
    port_outputs_changed(&vpe->port);
}

void interrupt_write_guestctl2(struct vpe *vpe, uint32_t value)
{
    uint32_t old = vpe->root.guestctl2;
    if (!in_eic_mode(&vpe->root)) {
        vpe->root.guestctl2 = value & (GUESTCTL2_HC | GUESTCTL2_VIP);
        tell_changes(vpe, VZSIM_SOURCE_VIP, field_get(old, GUESTCTL2_VIP), field_get(value, GUESTCTL2_VIP), true);
        return;
    }
    vpe->root.guestctl2 = value & (GUESTCTL2_GRIPL | GUESTCTL2_GEICSS | GUESTCTL2_GVEC);
    uint8_t level = (uint8_t)field_get(value, GUESTCTL2_GRIPL);
    if ((old | value) & GUESTCTL2_GRIPL)
        tell(vpe, level ? VZSIM_EVENT_RAISE : VZSIM_EVENT_CLEAR,
             (struct vzsim_interrupt){.source = VZSIM_SOURCE_GRIPL, .level = level, .injected = true});
}

void interrupt_reset(struct vpe *vpe)
{
    interrupt_timer_changed(vpe, &vpe->root, TIMER_CLEARED, vpe_now(vpe));
    interrupt_timer_changed(vpe, &vpe->guest, TIMER_CLEARED, vpe_now(vpe));
    interrupt_write_guestctl2(vpe, 0);
    memset(vpe->taken_gripl, 0, sizeof vpe->taken_gripl);
}

/* GuestCtl2 changes its layout with the mode, so nothing in it may carry over. */
static void follow_controller_mode(struct vpe *vpe)
{
    interrupt_write_guestctl2(vpe, 0);
    field_set(&vpe->root.config3, CONFIG3_VEIC, vpe->port.inputs.eic);
    field_set(&vpe->guest.config3, CONFIG3_VEIC, vpe->port.inputs.eic);
    field_set(&vpe->root.srsctl, SRSCTL_EICSS, 0);
    field_set(&vpe->guest.srsctl, SRSCTL_EICSS, 0);
}

static void sync_pins(struct vpe *vpe)
{
    struct cp0 *root = &vpe->root;
    const struct port *port = &vpe->port;
    uint32_t pins = port->inputs.pins;
    uint32_t hc = field_get(root->guestctl2, GUESTCTL2_HC);
    uint32_t fallen = vpe->last_pins & ~pins & hc;
    if (UNLIKELY(fallen))
        interrupt_write_guestctl2(vpe, root->guestctl2 & ~field_make(GUESTCTL2_VIP, fallen));
    vpe->last_pins = (uint8_t)pins;

    uint32_t pip = field_get(root->guestctl0, GUESTCTL0_PIP);
    uint32_t vip = field_get(root->guestctl2, GUESTCTL2_VIP);
    field_set(&root->cause, CAUSE_RIPL,
              (pins & ~pip & ~(vip & hc)) | local_pins(root, port->outputs.root & ~(uint32_t)port->inputs.routed));
    field_set(&vpe->guest.cause, CAUSE_RIPL, (pins & pip) | vip | local_pins(&vpe->guest, port->outputs.guest));
}

/* The larger of GRIPL and the guest bus. GRIPL wins a tie. */
static struct irq_request guest_request(const struct vpe *vpe)
{
    uint8_t gripl = (uint8_t)field_get(vpe->root.guestctl2, GUESTCTL2_GRIPL);
    if (!gripl || gripl < vpe->port.inputs.guest_bus.level)
        return vpe->port.inputs.guest_bus;
    return (struct irq_request){.level = gripl,
                                .shadow_set = (uint8_t)field_get(vpe->root.guestctl2, GUESTCTL2_GEICSS),
                                .source = VZSIM_SOURCE_GRIPL};
}

static void show_request(struct cp0 *cp0, struct irq_request request)
{
    field_set(&cp0->cause, CAUSE_RIPL, request.level);
    field_set(&cp0->srsctl, SRSCTL_EICSS, request.shadow_set);
}

static void sync_buses(struct vpe *vpe)
{
    struct cp0 *guest = &vpe->guest;
    struct irq_request request = guest_request(vpe);
    uint8_t *taken = &vpe->taken_gripl[vpe_resident_guest(vpe)];
    if (vpe->in_guest && !(guest->status & STATUS_EXL))
        *taken = 0;

    show_request(&vpe->root, vpe->port.inputs.root_bus);
    if (*taken > request.level && (guest->status & STATUS_EXL))
        field_set(&guest->cause, CAUSE_RIPL, *taken);
    else
        show_request(guest, request);

    /* A guest from which root hides EIC mode reads the level as six lines, and has its own wires as well. */
    if (UNLIKELY(!in_eic_mode(guest)))
        field_set(&guest->cause, CAUSE_RIPL, request.level | local_pins(guest, vpe->port.outputs.guest));
}

/* The bits of Cause.IP7:0 that Status.IM lets through. */
static uint32_t enabled_ip(const struct cp0 *cp0)
{
    return field_get(cp0->cause & cp0->status, CAUSE_IP);
}

static bool root_requested(const struct vpe *vpe)
{
    const struct cp0 *root = &vpe->root;
    return in_eic_mode(root) ? (root->cause & CAUSE_RIPL) > (root->status & STATUS_IPL) : enabled_ip(root) != 0;
}

static bool guest_requested(const struct vpe *vpe)
{
    const struct cp0 *guest = &vpe->guest;
    return in_eic_mode(guest) ? guest_request(vpe).level > field_get(guest->status, STATUS_IPL)
                              : enabled_ip(guest) != 0;
}

static bool interrupts_enabled(const struct cp0 *cp0)
{
    return (cp0->status & (STATUS_IE | STATUS_EXL | STATUS_ERL)) == STATUS_IE;
}

/* The guest cannot mask root's interrupts. Its own wait while root runs. */
static struct cp0 *context_due(struct vpe *vpe)
{
    if (interrupts_enabled(&vpe->root) && root_requested(vpe) && !(vpe->root.debug & DEBUG_DM))
        return &vpe->root;
    if (vpe->in_guest && interrupts_enabled(&vpe->guest) && guest_requested(vpe))
        return &vpe->guest;
    return NULL;
}

void interrupt_sync(struct vpe *vpe)
{
    if (UNLIKELY(vpe->port.inputs.eic != in_eic_mode(&vpe->root)))
        follow_controller_mode(vpe);
    publish_outputs(vpe);
    if (in_eic_mode(&vpe->root))
        sync_buses(vpe);
    else
        sync_pins(vpe);
    if (context_due(vpe))
        port_yield(&vpe->port);
}

void interrupt_sync_level(struct vpe *vpe)
{
    /* In EIC mode, what a guest is shown depends on its mode. */
    if (in_eic_mode(&vpe->root))
        sync_buses(vpe);
    if (context_due(vpe))
        port_yield(&vpe->port);
}

bool interrupt_wakes(const struct vpe *vpe)
{
    return root_requested(vpe);
}

bool interrupt_due(struct vpe *vpe)
{
    return context_due(vpe) != NULL;
}

/* Taking one */

static bool is_vectored(const struct cp0 *cp0)
{
    return (cp0->cause & CAUSE_IV) && (cp0->intctl & INTCTL_VS) && !(cp0->status & STATUS_BEV) &&
           (cp0->config3 & (CONFIG3_VINT | CONFIG3_VEIC));
}

static void enter_handler(struct vpe *vpe, struct cp0 *cp0, uint32_t vector, uint32_t shadow_set, const char *rule)
{
    struct exception exception = {.code = EXC_INT, .shadow_set = SET_FROM_ESS, .rule = rule};
    exception.offset = (cp0->cause & CAUSE_IV) ? VECTOR_INTERRUPT : VECTOR_GENERAL;
    if (is_vectored(cp0)) {
        exception.offset += vector * field_get(cp0->intctl, INTCTL_VS) * VECTOR_SPACING_UNIT;
        exception.shadow_set = (int32_t)shadow_set;
    }
    exception_enter(vpe, cp0, &exception);
}

static struct vzsim_event take_event(const struct vpe *vpe, const struct cp0 *cp0)
{
    struct vzsim_event event = vpe_event(vpe, VZSIM_EVENT_TAKE);
    event.cycle += (uint64_t)vpe->cpu->timing.exception + vpe->cpu->timing.interrupt;
    event.interrupt = (struct vzsim_interrupt){.guest = cp0->is_guest, .eic = in_eic_mode(&vpe->root)};
    return event;
}

static bool controller_agrees(struct vpe *vpe, uint32_t pins, struct vzsim_event *event)
{
    struct interconnect *interconnect = vpe->cpu->interconnect;
    return !interconnect->taking || interconnect->taking(interconnect->controller, &vpe->port, (uint8_t)pins, event);
}

static void tell_taken(const struct vpe *vpe, struct vzsim_event *event, uint32_t source)
{
    event->interrupt = (struct vzsim_interrupt){.source = (uint16_t)source,
                                                .level = event->interrupt.level,
                                                .guest = event->interrupt.guest,
                                                .eic = event->interrupt.eic};
    interconnect_emit(vpe->cpu->interconnect, event);
}

static bool accept_request(struct vpe *vpe, struct cp0 *cp0, struct irq_request request)
{
    struct vzsim_event event = take_event(vpe, cp0);
    event.interrupt.source = request.source;
    event.interrupt.owner = request.guest_id;
    event.interrupt.level = request.level;
    if (request.source != VZSIM_SOURCE_GRIPL)
        return controller_agrees(vpe, 0, &event);

    /* GRIPL clears now and not at the guest's entry, so that a masked request is not lost. */
    tell_taken(vpe, &event, VZSIM_SOURCE_GRIPL);
    vpe->root.guestctl2 &= ~(GUESTCTL2_GRIPL | GUESTCTL2_GEICSS);
    vpe->taken_gripl[vpe_resident_guest(vpe)] = request.level;
    return true;
}

/* The set number on the bus is the guest's, so root uses the one for exceptions. */
static void pass_to_guest(struct vpe *vpe, struct irq_request request)
{
    vpe->root.guestctl2 = field_make(GUESTCTL2_GRIPL, request.level) |
                          field_make(GUESTCTL2_GEICSS, request.shadow_set) | field_make(GUESTCTL2_GVEC, request.level);
    exception_enter(vpe, &vpe->root,
                    &(struct exception){.code = EXC_INT,
                                        .offset = VECTOR_INTERRUPT,
                                        .shadow_set = SET_FROM_ESS,
                                        .rule = "interrupt for a guest that is not resident"});
}

static bool take_level(struct vpe *vpe, struct cp0 *cp0)
{
    struct irq_request request = cp0->is_guest ? guest_request(vpe) : vpe->port.inputs.root_bus;
    if (!accept_request(vpe, cp0, request))
        return false;
    if (!cp0->is_guest)
        field_set(&cp0->guestctl1, GUESTCTL1_EID, request.guest_id);
    if (!cp0->is_guest && request.guest_id)
        pass_to_guest(vpe, request);
    else
        enter_handler(vpe, cp0, request.level, request.shadow_set, "Cause.RIPL is above Status.IPL");
    return true;
}

/* `ip` names the lines that the handler is entered for. */
static bool accept_lines(struct vpe *vpe, struct cp0 *cp0, uint32_t ip)
{
    const struct cp0 *root = &vpe->root;
    const struct port *port = &vpe->port;
    struct vzsim_event event = take_event(vpe, cp0);
    uint32_t pins = ip >> FIRST_HARDWARE_IP;
    uint32_t own = cp0->is_guest ? port->outputs.guest : port->outputs.root & ~(uint32_t)port->inputs.routed;

    if (in_eic_mode(root)) {
        if ((pins & guest_request(vpe).level) && !accept_request(vpe, cp0, guest_request(vpe)))
            return false;
    } else {
        uint32_t pip = field_get(root->guestctl0, GUESTCTL0_PIP);
        uint32_t external = pins & port->inputs.pins & (cp0->is_guest ? pip : ~pip);
        if (external && !controller_agrees(vpe, external, &event))
            return false;
        uint32_t virtual = bits_if(cp0->is_guest, pins & field_get(root->guestctl2, GUESTCTL2_VIP));
        for (; virtual; virtual &= virtual - 1)
            tell_taken(vpe, &event, VZSIM_SOURCE_VIP + (uint32_t)__builtin_ctz(virtual));
    }
    for (; own; own &= own - 1) {
        uint32_t n = (uint32_t)__builtin_ctz(own);
        if (local_ip(cp0, BIT(n)) & ip)
            tell_taken(vpe, &event, local_source(cp0, VZSIM_LOCAL_TIMER + n));
    }
    return true;
}

/* A vector serves its own line. The one handler of compatibility mode serves them all. */
static bool take_lines(struct vpe *vpe, struct cp0 *cp0)
{
    uint32_t ip = enabled_ip(cp0);
    uint32_t highest = 31 - (uint32_t)__builtin_clz(ip);
    if (!accept_lines(vpe, cp0, is_vectored(cp0) ? BIT(highest) : ip))
        return false;
    if (!cp0->is_guest)
        field_set(&cp0->guestctl1, GUESTCTL1_EID, 0);
    enter_handler(vpe, cp0, highest, (cp0->srsmap >> (highest * SRSMAP_FIELD_BITS)) & (BIT(SRSMAP_FIELD_BITS) - 1),
                  "Status.IM enables a line in Cause.IP");
    return true;
}

bool interrupt_take(struct vpe *vpe)
{
    for (struct cp0 *cp0 = context_due(vpe); cp0; cp0 = context_due(vpe)) {
        if (in_eic_mode(cp0) ? take_level(vpe, cp0) : take_lines(vpe, cp0))
            return true;
        interrupt_sync(vpe);
    }
    return false;
}
