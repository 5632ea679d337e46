/* The two segments through which a VPE sees physical memory from reset. Loaders take addresses in either. */
#ifndef SMP_SEGMENTS_H
#define SMP_SEGMENTS_H

#include <stdbool.h>
#include <stdint.h>

#define KSEG0_BASE UINT32_C(0x80000000)
#define KSEG2_BASE UINT32_C(0xc0000000)
#define KSEG_BYTES UINT32_C(0x20000000)

/* In kseg0 or kseg1. */
static inline bool is_unmapped(uint32_t address)
{
    return address >= KSEG0_BASE && address < KSEG2_BASE;
}

/* Any other address is taken to be physical already. */
static inline uint32_t physical_address(uint32_t address)
{
    return is_unmapped(address) ? address % KSEG_BYTES : address;
}

#endif
