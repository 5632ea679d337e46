/* The board's reset, power-off and RAM size registers. They never change, so any thread may use them. */
#ifndef INTERCONNECT_SYSTEM_REGISTERS_H
#define INTERCONNECT_SYSTEM_REGISTERS_H

#include "interconnect/bus.h"

enum { SYSTEM_RESET = 0x0, SYSTEM_POWER_OFF = 0x4, SYSTEM_RAM_MIB = 0x8, SYSTEM_REGISTERS_BYTES = 0x10 };
enum { SYSTEM_KEY = 0x42 };

/* The device for system_registers_ops. */
struct system_registers {
    uint32_t ram_mib;
};

extern const struct device_ops system_registers_ops;

#endif
