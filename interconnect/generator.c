/*
 * Each channel's timer runs on the VPE that its source is aimed at, so that a raise crosses no thread and is never
 * late. Only that VPE, the channel's host, may move the timer; anyone else changes the channel and tells the host.
 */
#include "interconnect/generator.h"

#include "base/reserve.h"
#include "base/rng.h"

enum channel_register { CTL, PERIOD, JITTER, BURST, GAP, LIMIT, SEED, HOLD, RAISED, MERGED, ACK, FIRE, REGISTERS };

#define CTL_RUN   BIT(0)
#define CTL_LEVEL BIT(1)

enum { CHANNEL_BYTES = 0x40, MAX_SHOTS = 8 };

/* After so many raises in a row that nobody could notice, an endless channel rests, or a dead machine would not end. */
enum { FUTILE_RAISES = 4096 };

struct channel {
    _Alignas(HOST_LINE) struct spinlock lock;
    struct gic *gic;
    uint32_t source;
    uint32_t registers[REGISTERS];
    struct rng rng;
    uint32_t burst_left; /* after the next raise */
    uint32_t futile;
    uint64_t raise_at, drop_at;
    uint32_t shot_count;
    uint64_t shots[MAX_SHOTS]; /* those asked for through FIRE, the latest first */

    struct port *host; /* NULL when nothing is due */
    struct port_timer timer;
};

struct generator {
    struct gic *gic;
    struct channel channels[GIC_MAX_SOURCES];
};

/* What a channel does */

static void schedule_burst(struct channel *channel, uint64_t from)
{
    uint64_t period = channel->registers[PERIOD];
    uint64_t jitter = min_u64(channel->registers[JITTER], period);
    if (jitter)
        period += rng_next(&channel->rng) % (2 * jitter + 1) - jitter;
    channel->raise_at = from + max_u64(period, 1);
    channel->burst_left = max_u32(channel->registers[BURST], 1) - 1;
}

static bool at_limit(const struct channel *channel)
{
    return channel->registers[LIMIT] && channel->registers[RAISED] >= channel->registers[LIMIT];
}

static void stop(struct channel *channel)
{
    channel->registers[CTL] &= ~CTL_RUN;
    channel->raise_at = NEVER;
}

static void drop(struct channel *channel, struct port *port, uint64_t cycle)
{
    channel->drop_at = NEVER;
    gic_drive(channel->gic, port, channel->source, false, cycle);
}

static void raise_source(struct channel *channel, struct port *port, uint64_t cycle)
{
    enum gic_effect effect = gic_drive(channel->gic, port, channel->source, true, cycle);
    if (channel->registers[CTL] & CTL_LEVEL) {
        channel->drop_at = channel->registers[HOLD] ? cycle + channel->registers[HOLD] : NEVER;
    } else {
        enum gic_effect falling = gic_drive(channel->gic, port, channel->source, false, cycle);
        effect = effect == GIC_NO_EFFECT ? falling : effect;
    }
    channel->registers[RAISED]++;
    channel->registers[MERGED] += effect == GIC_MERGED;
    bool noticeable = effect == GIC_RAISED && gic_is_enabled(channel->gic, channel->source) &&
                      gic_target(channel->gic, channel->source);
    channel->futile = noticeable ? 0 : channel->futile + 1;
    if (at_limit(channel))
        stop(channel);
}

static void raise_in_turn(struct channel *channel, struct port *port, uint64_t cycle)
{
    if (channel->burst_left) {
        channel->burst_left--;
        channel->raise_at = cycle + max_u32(channel->registers[GAP], 1);
    } else {
        schedule_burst(channel, cycle);
    }
    raise_source(channel, port, cycle);
    if (channel->futile >= FUTILE_RAISES && !channel->registers[LIMIT])
        channel->raise_at = NEVER;
}

static void end_rest(struct channel *channel, uint64_t now)
{
    channel->futile = 0;
    if ((channel->registers[CTL] & CTL_RUN) && channel->raise_at == NEVER)
        schedule_burst(channel, now);
}

static uint64_t next_shot(const struct channel *channel)
{
    return channel->shot_count ? channel->shots[channel->shot_count - 1] : NEVER;
}

static void add_shot(struct channel *channel, struct port *port, uint32_t delay)
{
    if (delay == 0 || channel->shot_count == MAX_SHOTS) {
        raise_source(channel, port, port_now(port));
        return;
    }
    uint64_t cycle = port_now(port) + delay;
    uint32_t i = channel->shot_count++;
    for (; i > 0 && channel->shots[i - 1] < cycle; i--)
        channel->shots[i] = channel->shots[i - 1];
    channel->shots[i] = cycle;
}

/* Where its timer runs */

static uint64_t next_due(const struct channel *channel)
{
    return min_u64(min_u64(channel->raise_at, channel->drop_at), next_shot(channel));
}

static void tend_on_arrival(struct port *port, const struct message *message);

static void tell_host(struct channel *channel, struct port *from)
{
    port_send(from, channel->host, (struct message){.deliver = tend_on_arrival, .device = channel, .shared = true});
}

/* After any change. A host keeps what falls due before the timer could reach its new home, unless it has just fired. */
static void tend(struct channel *channel, struct port *port, bool just_fired)
{
    uint64_t due = next_due(channel);
    if (channel->host && channel->host != port) {
        tell_host(channel, port);
        return;
    }
    struct port *target = due == NEVER ? NULL : gic_target(channel->gic, channel->source);
    bool imminent = !just_fired && due <= port_now(port) + port->interconnect->latency;
    if (due != NEVER && (!target || target == port || imminent)) {
        channel->host = port;
        port_timer_arm(port, &channel->timer, max_u64(due, just_fired ? 0 : port_now(port)));
        return;
    }
    port_timer_cancel(port, &channel->timer);
    channel->host = target;
    if (target)
        tell_host(channel, port);
}

__attribute__((nonnull)) static void tend_on_arrival(struct port *port, const struct message *message)
{
    struct channel *channel = message->device;
    spin_lock(&channel->lock);
    if (channel->host == port)
        tend(channel, port, false);
    spin_unlock(&channel->lock);
}

static void channel_due(struct port *port, struct port_timer *timer)
{
    struct channel *channel = CONTAINER_OF(timer, struct channel, timer);
    uint64_t cycle = timer->due;
    spin_lock(&channel->lock);
    if (channel->drop_at <= cycle) {
        drop(channel, port, cycle);
    } else if (next_shot(channel) <= cycle) {
        channel->shot_count--;
        raise_source(channel, port, cycle);
    } else if (channel->raise_at <= cycle) {
        raise_in_turn(channel, port, cycle);
    }
    tend(channel, port, true);
    spin_unlock(&channel->lock);
}

/* Software may have moved the source, or made it able to hear a resting channel. */
static void wake_channel(struct channel *channel, struct port *port, uint64_t old_due)
{
    end_rest(channel, port_now(port));
    if (next_due(channel) != old_due || (channel->host && channel->host != gic_target(channel->gic, channel->source)))
        tend(channel, port, false);
}

/* A channel is set up at its first use, so that a machine pays only for those that it uses. */
static struct channel *lock_channel(struct generator *generator, uint32_t source)
{
    struct channel *channel = &generator->channels[source];
    spin_lock(&channel->lock);
    if (!channel->gic) {
        channel->gic = generator->gic;
        channel->source = source;
        channel->raise_at = channel->drop_at = NEVER;
        channel->timer = (struct port_timer){.fire = channel_due, .shared = true};
    }
    return channel;
}

static void source_touched(void *listener, struct port *port, uint32_t source)
{
    struct channel *channel = lock_channel(listener, source);
    wake_channel(channel, port, next_due(channel));
    spin_unlock(&channel->lock);
}

/* Registers */

static void write_ctl(struct channel *channel, uint32_t value, uint64_t now)
{
    bool starts = value & ~channel->registers[CTL] & CTL_RUN;
    channel->registers[CTL] = value & (CTL_RUN | CTL_LEVEL);
    if (starts) {
        channel->rng.state = channel->registers[SEED];
        schedule_burst(channel, now);
    }
    if (!(value & CTL_RUN))
        stop(channel);
}

static void write_register(struct channel *channel, struct port *port, uint32_t number, uint32_t value)
{
    if (number == CTL)
        write_ctl(channel, value, port_now(port));
    else if (number == ACK)
        drop(channel, port, port_now(port));
    else if (number == FIRE)
        add_shot(channel, port, value);
    else if (number < RAISED)
        channel->registers[number] = value;
    if (at_limit(channel))
        stop(channel);
}

/* NULL if there is no such register, or it is not this guest's. */
static struct channel *lock_addressed_channel(struct generator *generator, const struct bus_access *access)
{
    uint32_t source = access->offset / CHANNEL_BYTES;
    bool exists = access->offset % CHANNEL_BYTES / 4 < REGISTERS && gic_may_access(generator->gic, access, source);
    return exists ? lock_channel(generator, source) : NULL;
}

static uint32_t generator_read(void *device, struct bus_access *access)
{
    struct channel *channel = lock_addressed_channel(device, access);
    if (!channel)
        return 0;
    uint32_t value = channel->registers[access->offset % CHANNEL_BYTES / 4];
    wake_channel(channel, access->port, next_due(channel));
    spin_unlock(&channel->lock);
    return bus_lanes(access, value);
}

static void generator_write(void *device, struct bus_access *access, uint32_t value)
{
    struct channel *channel = access->size == sizeof value ? lock_addressed_channel(device, access) : NULL;
    if (!channel)
        return;
    uint64_t old_due = next_due(channel);
    write_register(channel, access->port, access->offset % CHANNEL_BYTES / 4, value);
    wake_channel(channel, access->port, old_due);
    spin_unlock(&channel->lock);
}

const struct device_ops generator_ops = {.name = "generator", .read = generator_read, .write = generator_write};

/* Storms */

static struct gic_route storm_route(const struct storm_config *storm, uint32_t vpe_count, uint32_t n)
{
    uint32_t first_vpe = min_u32(storm->first_vpe, vpe_count - 1);
    uint32_t vpes = storm->vpes ? min_u32(storm->vpes, vpe_count - first_vpe) : vpe_count - first_vpe;
    uint32_t guests = max_u32(storm->guests, 1);
    return (struct gic_route){.vpe = first_vpe + n % vpes,
                              .guest_id = storm->first_guest + n / vpes % guests,
                              .map = storm->first_map + n / vpes / guests % max_u32(storm->maps, 1),
                              .edge = !storm->level};
}

static void start_storm_channel(struct channel *channel, const struct storm_config *storm)
{
    struct interconnect *interconnect = gic_interconnect(channel->gic);
    struct gic_route route = storm_route(storm, interconnect->port_count, channel->source - storm->first_source);
    if (storm->route)
        gic_preset(channel->gic, channel->source, route);

    channel->registers[PERIOD] = storm->period;
    channel->registers[JITTER] = storm->jitter;
    channel->registers[BURST] = storm->burst;
    channel->registers[GAP] = storm->gap;
    channel->registers[LIMIT] = storm->limit;
    channel->registers[HOLD] = storm->hold;
    channel->registers[SEED] = storm->seed + channel->source;
    write_ctl(channel, CTL_RUN | bits_if(storm->level, CTL_LEVEL), storm->start);
    channel->host = interconnect->ports[storm->route ? route.vpe : 0];
    port_timer_arm(channel->host, &channel->timer, next_due(channel));
}

struct generator *generator_create(struct gic *gic, const struct storm_config *storm)
{
    struct generator *generator = reserve(sizeof *generator);
    if (!generator)
        return NULL;
    generator->gic = gic;
    for (uint32_t source = storm->first_source;
         source < gic_sources(gic) && source - storm->first_source < storm->sources; source++) {
        struct channel *channel = lock_channel(generator, source);
        start_storm_channel(channel, storm);
        spin_unlock(&channel->lock);
    }
    gic_listen(gic, source_touched, generator);
    return generator;
}

void generator_destroy(struct generator *generator)
{
    unreserve(generator, sizeof *generator);
}
