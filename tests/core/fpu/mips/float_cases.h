/* What the FPU's and MSA's cases share. */
#ifndef TESTS_CORE_FPU_FLOAT_CASES_H
#define TESTS_CORE_FPU_FLOAT_CASES_H

#include "harness.h"

/* Exceptions, and the three fields of FCSR and MSACSR that hold them. */
enum { INEXACT = 1, UNDERFLOW = 2, OVERFLOW = 4, DIVIDE = 8, INVALID = 16, UNIMPLEMENTED = 32 };
#define FLAGS(exceptions)   ((uint32_t)(exceptions) << 2)
#define ENABLES(exceptions) ((uint32_t)(exceptions) << 7)
#define CAUSE(exceptions)   ((uint32_t)(exceptions) << 12)
#define RAISED(exceptions)  (CAUSE(exceptions) | FLAGS(exceptions))
#define FS                  BIT(24)

/* Single precision. */
#define SIGN       0x80000000u
#define HALF       0x3f000000u
#define ONE        0x3f800000u
#define TWO        0x40000000u
#define THREE      0x40400000u
#define MIN_NORMAL 0x00800000u
#define MAX_NORMAL 0x7f7fffffu
#define INFINITE   0x7f800000u

#define UNTOUCHED 0x12345678u

/* Turns on the FPU and, where it exists, MSA, for root and the guest. */
static inline void enable_units(uint32_t fr)
{
    root_field(CP0_STATUS, STATUS_FR, fr);
    guest_field(CP0_STATUS, STATUS_FR, fr);
    root_set(CP0_STATUS, STATUS_CU1);
    guest_set(CP0_STATUS, STATUS_CU1);
    root_set(CP0_CONFIG5, CONFIG5_MSAEN);
    guest_set(CP0_CONFIG5, CONFIG5_MSAEN);
}

#endif
