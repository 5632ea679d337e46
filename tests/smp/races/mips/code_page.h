/* A function to rewrite: it returns the immediate of its first word. */
#ifndef RACES_CODE_PAGE_H
#define RACES_CODE_PAGE_H

#include "runtime/cp0.h"
#include "runtime/runtime.h"

#define JR_RA            0x03e00008U
#define LI_V0(immediate) (0x34020000U | (immediate))

static volatile uint32_t code[PAGE_SIZE / 4] PAGE_ALIGNED = {LI_V0(0), JR_RA, 0};

static inline uint32_t call_code(void)
{
    return ((uint32_t(*)(void))(uintptr_t)code)();
}

#endif
