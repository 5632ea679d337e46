/* One doorbell, as interrupt IP2. */
#ifndef RACES_BELL_H
#define RACES_BELL_H

#include "runtime/board.h"
#include "runtime/exception.h"

enum { BELL = 1 };

static inline void bell_listen(void)
{
    GIC_VL(VL_BELL_MAP(BELL)) = GIC_MAP_TO_PIN;
    GIC_VL(VL_BELL_MASK) = BIT(BELL);
    mtc0(CP0_STATUS, mfc0(CP0_STATUS) | TO_FIELD(BIT(2), STATUS_IM) | STATUS_IE);
}

static inline void bell_acknowledge(void)
{
    GIC_VL(VL_BELL_PEND) = BIT(BELL);
}

#endif
