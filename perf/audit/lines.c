/*
 * Follows the levels that belong to the guest context: VIP, its timers and its software interrupts. Root clears and
 * sets them whenever it switches guests, so what root does counts only as a guest finds it on entry.
 */
#include "perf/audit/state.h"

#define TIMER_LINES (BIT(VZSIM_LOCAL_TIMER) | BIT(VZSIM_LOCAL_COMPARE))

static void close_lines(struct vpe_audit *vpe, struct guest_record *guest, uint32_t lines)
{
    vpe->withdrawn += __builtin_popcount(lines & guest->open & ~guest->entered);
    guest->open &= ~lines;
    guest->entered &= ~lines;
    guest->again &= ~lines;
}

static void restart_lines(const struct vpe_audit *vpe, struct guest_record *guest, uint32_t lines)
{
    guest->injected = bits_merge(guest->injected, lines, vpe->lines_injected);
    for (; lines; lines &= lines - 1)
        guest->since[__builtin_ctz(lines)] = vpe->lines_since[__builtin_ctz(lines)];
}

static void open_lines(struct vpe_audit *vpe, struct guest_record *guest, uint32_t lines)
{
    close_lines(vpe, guest, lines);
    restart_lines(vpe, guest, lines);
    guest->open |= lines;
    vpe->raised += __builtin_popcount(lines);
}

void lines_enter(struct vpe_audit *vpe, uint8_t id)
{
    struct guest_record *guest = vpe->lines ? audit_guest(vpe, id) : vpe->guests[id];
    if (guest && (vpe->lines | guest->open)) {
        uint32_t again = vpe->lines & vpe->lines_risen & guest->entered;
        restart_lines(vpe, guest, again);
        guest->again |= again;
        close_lines(vpe, guest, ~vpe->lines);
        open_lines(vpe, guest, vpe->lines & ~guest->open);
    }
    vpe->lines_risen = vpe->lines_changed = 0;
}

static void line_raised(struct vpe_audit *vpe, uint32_t n, const struct vzsim_event *event)
{
    bool injected = event->interrupt.injected;
    if (event->interrupt.merged) {
        vpe->raised++;
        vpe->merged++;
        return;
    }
    vpe->lines |= BIT(n);
    vpe->lines_injected = bits_merge(vpe->lines_injected, BIT(n), bits_if(injected, BIT(n)));
    vpe->lines_since[n] = injected ? audit_injection_start(vpe, event) : latency_moment(vpe->latency, event);

    /* A timer that falls due in root mode is the resident guest's, even if root then puts it away. */
    struct guest_record *guest =
        vpe->latency->in_guest || (!injected && (BIT(n) & TIMER_LINES)) ? audit_guest(vpe, event->guest) : NULL;
    if (guest)
        open_lines(vpe, guest, BIT(n));
    else
        vpe->lines_risen |= BIT(n);
}

static void line_taken(struct vpe_audit *vpe, uint32_t n, const struct vzsim_event *event)
{
    struct guest_record *guest = vpe->guests[event->guest];
    vpe->handled++;
    if (!guest || !(guest->open & (guest->again | ~guest->entered) & BIT(n)))
        return;
    vpe->raised += (guest->again & BIT(n)) != 0;
    vpe->delivered++;
    guest->entered |= BIT(n);
    guest->again &= ~BIT(n);

    struct moment now = latency_moment(vpe->latency, event);
    enum latency_row row = ROW_IRQ_INJECTED;
    if (!(guest->injected & BIT(n))) {
        row = guest->since[n].cycle < vpe->latency->resident_since ? ROW_IRQ_NONRESIDENT : ROW_IRQ_DIRECT;
        now.asleep = guest->since[n].asleep;
    }
    latency_add(vpe->latency, row, moment_since(guest->since[n], now));
    audit_note_wait(vpe, incident_at(event, event->interrupt.source, event->guest, event->interrupt.level),
                    guest->since[n].cycle, false);
}

void lines_observe(struct vpe_audit *vpe, const struct vzsim_event *event)
{
    uint32_t n = event->interrupt.source - (uint32_t)VZSIM_SOURCE_GUEST;
    if (event->kind == VZSIM_EVENT_TAKE) {
        line_taken(vpe, n, event);
        return;
    }
    vpe->lines_changed |= BIT(n);
    if (event->kind == VZSIM_EVENT_RAISE) {
        line_raised(vpe, n, event);
        return;
    }
    vpe->lines &= ~BIT(n);
    if (vpe->latency->in_guest && vpe->guests[event->guest])
        close_lines(vpe, vpe->guests[event->guest], BIT(n));
}
