/* What firmware for a Baikal-T1 expects: the devices' places, a console of 32-bit registers, and a routed timer. */
#include "check.h"

#define UART(number) DEVICE(0x1f04a000 + 4 * (number))

enum { THR = 0, LSR = 5, SCR = 7, LSR_THRE = 0x20, TIMER_PIN = 1 };

int main(void)
{
    CHECK_EQ(mfc0(CP0_PRID), 0x0001a800);
    CHECK_EQ(mfc0(CP0_CMGCRBASE) << 4, 0x1fbf8000);
    CHECK_EQ(DEVICE(0x1f04d000), 0);
    UART(SCR) = 0x5a;
    CHECK_EQ(UART(SCR), 0x5a);

    GIC_VL(VL_MAP_TIMER) = GIC_MAP_TO_PIN | TIMER_PIN;
    mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + 100);
    settle();
    CHECK_EQ(mfc0(CP0_CAUSE) & CAUSE_IP, BIT(10 + TIMER_PIN));

    for (const char *text = "baikal\n"; *text; text++) {
        while (!(UART(LSR) & LSR_THRE))
            continue;
        UART(THR) = (uint32_t)*text;
    }
    return 0;
}
