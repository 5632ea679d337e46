/* Root's alarm, and the timers of guests, which keep running while the guests do not. */
#include "hypervisor/internal.h"

/* The alarm rings at least this often while it is set, so that host_now never misses a turn of Count. */
#define LONGEST_ALARM BIT(30)
#define COUNT_PERIOD  (1ull << 32)

enum { SHORTEST_ALARM = 16 };

uint64_t host_now(struct host *host)
{
    host->now += mfc0(CP0_COUNT) - (uint32_t)host->now;
    return host->now;
}

/* With no alarm the timer is masked, so that an idle VPE sleeps for good. */
void set_alarm(struct host *host, uint64_t time)
{
    if (time == host->alarm)
        return;
    if (time == NEVER) {
        GIC_VL(VL_RMASK) = LOCAL_TIMER;
        mtc0(CP0_COMPARE, mfc0(CP0_COUNT));
        host->alarm = NEVER;
        return;
    }
    if (host->alarm == NEVER)
        GIC_VL(VL_SMASK) = LOCAL_TIMER;
    host->alarm = time;

    /* Count may pass Compare before the write lands, and then TI would never rise. */
    for (uint32_t least = SHORTEST_ALARM;; least *= 2) {
        uint64_t now = host_now(host);
        uint32_t delay = time < now + least           ? least
                         : time > now + LONGEST_ALARM ? LONGEST_ALARM
                                                      : (uint32_t)(time - now);

        mtc0(CP0_COMPARE, (uint32_t)now + delay);
        if (mfc0(CP0_COUNT) - (uint32_t)now < delay)
            return;
    }
}

/* Count is read before TI: a match in between then shows in both, rather than in neither. */
void timer_save(struct host *host, struct vcpu *vcpu)
{
    struct guest_timer *timer = &vcpu->timer;
    uint64_t now = host_now(host);
    uint32_t count = (uint32_t)now + timer->offset;

    timer->compare = mfgc0(CP0_COMPARE);
    timer->due = now + (timer->compare == count ? COUNT_PERIOD : timer->compare - count);
    if (mfgc0(CP0_CAUSE) & CAUSE_TI)
        timer->due = now;
    mtgc0(CP0_COMPARE, count); /* clears TI, and parks the timer for a whole turn */
}

static void route_guest_timer(struct host *host, uint32_t level)
{
    host->timer_level = level;
    if (level)
        GIC_VL(VL_GUEST_BANK + VL_MAP_TIMER) = gic_map(0, level);
    GIC_VL(level ? VL_GUEST_BANK + VL_SMASK : VL_GUEST_BANK + VL_RMASK) = LOCAL_TIMER;
}

/* The hardware sets TI for a match from now on. For one that it missed, root does. */
void timer_load(struct host *host, struct vcpu *vcpu)
{
    if (host->timer_level != vcpu->vm->timer_level)
        route_guest_timer(host, vcpu->vm->timer_level);
    mtc0(CP0_GTOFFSET, vcpu->timer.offset);
    mtgc0(CP0_COMPARE, vcpu->timer.compare);
    if (host_now(host) >= vcpu->timer.due)
        mtgc0(CP0_CAUSE, vcpu->cp0.cause | CAUSE_TI);
}

/* The Counts of two VPEs need not agree. So a migrating guest's time stands still, and travels relative to Count. */
void timer_depart(struct host *host, struct vcpu *vcpu)
{
    uint64_t now = host_now(host);

    vcpu->timer.offset += (uint32_t)now;
    vcpu->timer.due = vcpu->timer.due > now ? vcpu->timer.due - now : 0;
}

void timer_arrive(struct host *host, struct vcpu *vcpu)
{
    uint64_t now = host_now(host);

    vcpu->timer.offset -= (uint32_t)now;
    vcpu->timer.due += now;
}
