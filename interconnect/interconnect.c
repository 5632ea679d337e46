#include "interconnect/interconnect.h"

#include <string.h>

void interconnect_halt(struct interconnect *interconnect, enum halt reason, int32_t status)
{
    uint64_t none = HALT_NONE;
    atomic_compare_exchange_strong(&interconnect->halt, &none, (uint64_t)(uint32_t)status << 32 | (uint32_t)reason);
}

void port_halt(struct port *port, enum halt reason, int32_t status)
{
    interconnect_halt(port->interconnect, reason, status);
    port_yield(port);
}

bool interconnect_observe(struct interconnect *interconnect, struct observer observer)
{
    for (enum vzsim_event_kind kind = 0; kind < VZSIM_EVENT_KINDS; kind++)
        if ((observer.kinds & VZSIM_EVENT_BIT(kind)) && interconnect->observers[kind][MAX_OBSERVERS - 1].notify)
            return false;
    for (enum vzsim_event_kind kind = 0; kind < VZSIM_EVENT_KINDS; kind++) {
        struct observer *end = interconnect->observers[kind];
        while (end->notify)
            end++;
        if (observer.kinds & VZSIM_EVENT_BIT(kind))
            *end = observer;
    }
    return true;
}

void interconnect_drop_observers(struct interconnect *interconnect)
{
    memset(interconnect->observers, 0, sizeof interconnect->observers);
}
