/*
 * An MC146818 real-time clock. It keeps simulated time, from the start of 2024, and raises no interrupts. Its owner
 * locks it.
 */
#ifndef INTERCONNECT_MALTA_MC146818_H
#define INTERCONNECT_MALTA_MC146818_H

#include "base/bits.h"

enum { MC146818_REGISTERS = 128 };

struct mc146818 {
    uint64_t cycles_per_second;
    uint64_t updates; /* the whole seconds since cycle 0 that the registers have counted */
    uint8_t registers[MC146818_REGISTERS];
};

void mc146818_init(struct mc146818 *rtc, uint64_t cycles_per_second);
uint8_t mc146818_read(struct mc146818 *rtc, uint32_t index, uint64_t now);
void mc146818_write(struct mc146818 *rtc, uint32_t index, uint8_t value, uint64_t now);

#endif
