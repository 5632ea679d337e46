#include "smp/inject.h"

#include "base/scan.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct injection {
    struct port_timer timer;
    enum port_signal signal;
};

static const struct {
    const char *prefix;
    enum port_signal signal;
} kinds[] = {
    {"reset@", SIGNAL_RESET},         {"soft-reset@", SIGNAL_SOFT_RESET},   {"nmi@", SIGNAL_NMI},
    {"bus-error@", SIGNAL_BUS_ERROR}, {"cache-error@", SIGNAL_CACHE_ERROR},
};

static void fire(struct port *port, struct port_timer *timer)
{
    port_signal(port, CONTAINER_OF(timer, struct injection, timer)->signal);
}

static bool scan_kind(const char **text, enum port_signal *signal)
{
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        *signal = kinds[i].signal;
        if (scan_word(text, kinds[i].prefix))
            return true;
    }
    return false;
}

static bool arm(struct injection *injection, struct interconnect *interconnect, const char *event, size_t length,
                struct vzsim_error *error)
{
    const char *rest = event;
    uint64_t cycle = 0;
    uint64_t vpe = 0;
    if (!scan_kind(&rest, &injection->signal) || !scan_decimal(&rest, &cycle) || cycle > INT64_MAX / 2 ||
        (scan_word(&rest, ":") && !scan_decimal(&rest, &vpe)) || rest != event + length)
        return FAIL(error,
                    "inject.events: '%.*s' is not KIND@CYCLE or KIND@CYCLE:VPE; the kinds are reset, soft-reset, nmi, "
                    "bus-error and cache-error",
                    (int)length, event);
    if (vpe >= interconnect->port_count)
        return FAIL(error, "inject.events: there is no VPE %" PRIu64 "; name one from 0 to %" PRIu32, vpe,
                    interconnect->port_count - 1);
    injection->timer.fire = fire;
    port_timer_arm(interconnect->ports[vpe], &injection->timer, cycle);
    return true;
}

bool inject_events(struct injection **injections, struct interconnect *interconnect, const char *events,
                   struct vzsim_error *error)
{
    const char *const separators = ", ";
    size_t most = 1;
    for (const char *at = events; *at; at++)
        most += strchr(separators, *at) != NULL;
    *injections = calloc(most, sizeof **injections);
    if (!*injections)
        return OUT_OF_MEMORY(error);

    for (struct injection *next = *injections; *(events += strspn(events, separators)); next++) {
        const size_t length = strcspn(events, separators);
        if (!arm(next, interconnect, events, length, error))
            return false;
        events += length;
    }
    return true;
}
