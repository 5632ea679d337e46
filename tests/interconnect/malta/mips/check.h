#ifndef TESTS_MALTA_CHECK_H
#define TESTS_MALTA_CHECK_H

#include "runtime/board.h"
#include "runtime/runtime.h"

#define CHECK_EQ(actual, expected)                                                                                     \
    do {                                                                                                               \
        uint32_t got = (actual);                                                                                       \
        if (got != (uint32_t)(expected))                                                                               \
            panic("line %d: %s is 0x%x, not 0x%x", __LINE__, #actual, got, (uint32_t)(expected));                      \
    } while (0)

/* Long enough for an interrupt to cross the interconnect. */
static inline void settle(void)
{
    const uint32_t start = mfc0(CP0_COUNT);
    for (uint32_t now = start; now - start < 5000;)
        now = mfc0(CP0_COUNT);
}

#endif
