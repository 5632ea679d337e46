/* Doorbells: sixteen local sources for each VPE, which any VPE may raise. Only their own VPE changes their state. */
#include "interconnect/gic_state.h"

#define BELL_SEND_VPE  BITS(25, 16)
#define BELL_SEND_BELL BITS(3, 0)

enum { DATA_BELLS, DATA_FROM_GUEST, DATA_GUEST_ID };
enum { ANY_GUEST = UINT8_MAX + 1 };

static uint32_t bells_of(const struct gic_vpe *vpe, uint64_t guest_id)
{
    if (guest_id == ANY_GUEST)
        return BIT(BELLS) - 1;
    uint32_t bells = 0;
    for (uint32_t bell = 0; bell < BELLS; bell++)
        bells |= bits_if(field_get(vpe->bell_maps[bell], MAP_GUESTID) == guest_id, BIT(bell));
    return bells;
}

static uint32_t requester(const struct gic *gic, const struct bus_access *access)
{
    return gic_filters(gic, access) ? access->guest_id : ANY_GUEST;
}

static struct vzsim_event bell_event(const struct gic_vpe *vpe, enum vzsim_event_kind kind, uint32_t bell)
{
    return gic_event(vpe->gic, vpe->port, kind, VZSIM_SOURCE_BELL + bell, vpe->bell_maps[bell]);
}

uint32_t gic_bells_visible(const struct gic_vpe *vpe, const struct bus_access *access)
{
    return bells_of(vpe, requester(vpe->gic, access));
}

uint32_t gic_bells_poll(struct gic_vpe *vpe, const struct bus_access *access)
{
    uint32_t seen = vpe->bell_pending & gic_bells_visible(vpe, access);
    vpe->bell_polled |= seen;
    return seen;
}

void gic_bells_set_map(struct gic_vpe *vpe, const struct bus_access *access, uint32_t bell, uint32_t map)
{
    uint32_t changed = map ^ vpe->bell_maps[bell];
    vpe->bell_maps[bell] = map & MAP_WRITABLE;
    if ((changed & MAP_GUESTID) && access->port == vpe->port) {
        struct vzsim_event event = bell_event(vpe, VZSIM_EVENT_OWNER, bell);
        interconnect_emit(vpe->gic->interconnect, &event);
    }
}

static void ring(struct port *port, const struct message *message)
{
    struct gic_vpe *vpe = message->device;
    spin_lock(&vpe->lock);
    uint32_t rung = (uint32_t)message->data[DATA_BELLS] & bells_of(vpe, message->data[DATA_GUEST_ID]);
    if (rung) {
        struct vzsim_event event = bell_event(vpe, VZSIM_EVENT_RAISE, (uint32_t)__builtin_ctz(rung));
        event.cycle = message->sent;
        event.interrupt.merged = vpe->bell_pending & rung;
        event.interrupt.ipi = message->sender != port->id;
        event.interrupt.sender = (uint16_t)message->sender;
        interconnect_emit(port->interconnect, &event);
        port_report_lateness(port, message);
        vpe->bell_polled &= vpe->bell_pending;
        vpe->bell_pending |= rung;
    }
    spin_unlock(&vpe->lock);
    gic_select(vpe);
}

static void silence(struct port *port, const struct message *message)
{
    struct gic_vpe *vpe = message->device;
    spin_lock(&vpe->lock);
    uint32_t bells = (uint32_t)message->data[DATA_BELLS] & vpe->bell_pending;
    bells &= bells_of(vpe, message->data[DATA_GUEST_ID]);
    vpe->bell_pending &= ~bells;
    for (; bells; bells &= bells - 1) {
        uint32_t bell = (uint32_t)__builtin_ctz(bells);
        struct vzsim_event event = bell_event(vpe, VZSIM_EVENT_CLEAR, bell);
        event.interrupt.guest = message->data[DATA_FROM_GUEST];
        event.interrupt.polled = vpe->bell_polled & BIT(bell);
        interconnect_emit(port->interconnect, &event);
    }
    spin_unlock(&vpe->lock);
    gic_select(vpe);
}

static void send(struct gic_vpe *to, const struct bus_access *access, uint32_t bells,
                 void (*deliver)(struct port *, const struct message *))
{
    struct message message = {
        .deliver = deliver,
        .device = to,
        .data = {[DATA_BELLS] = bells,
                 [DATA_FROM_GUEST] = access->from_guest,
                 [DATA_GUEST_ID] = requester(to->gic, access)},
    };
    port_send(access->port, to->port, message);
}

void gic_bells_clear(struct gic_vpe *vpe, const struct bus_access *access, uint32_t bells)
{
    send(vpe, access, bells, silence);
}

void gic_bell_send(struct gic *gic, const struct bus_access *access, uint32_t value)
{
    uint32_t target = field_get(value, BELL_SEND_VPE);
    if (target < gic->interconnect->port_count)
        send(&gic->vpes[target], access, BIT(field_get(value, BELL_SEND_BELL)), ring);
}
