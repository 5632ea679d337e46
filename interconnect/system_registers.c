#include "interconnect/system_registers.h"

#include "interconnect/interconnect.h"

static uint32_t system_read(void *device, struct bus_access *access)
{
    const struct system_registers *registers = device;
    return bus_register(access) == SYSTEM_RAM_MIB ? bus_lanes(access, registers->ram_mib) : 0;
}

static void system_write(void *device, struct bus_access *access, uint32_t value)
{
    (void)device;
    if (value == SYSTEM_KEY && access->offset == SYSTEM_RESET)
        port_halt(access->port, HALT_RESET, 0);
    if (value == SYSTEM_KEY && access->offset == SYSTEM_POWER_OFF)
        port_halt(access->port, HALT_POWER_OFF, 0);
}

const struct device_ops system_registers_ops = {.name = "system", .read = system_read, .write = system_write};
