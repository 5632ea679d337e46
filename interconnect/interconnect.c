#include "interconnect/interconnect.h"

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
    if (interconnect->observer_count == MAX_OBSERVERS)
        return false;
    interconnect->observers[interconnect->observer_count++] = observer;
    interconnect->observed |= observer.kinds;
    return true;
}
