/* Prints what the processor and the board say of themselves, through the UART, and powers off. */
#include "runtime/board.h"
#include "runtime/runtime.h"

enum { POWER_OFF = 4, MAGIC = 0x42 };

int main(void)
{
    const uint32_t config3 = mfc0(CP0_CONFIG3);
    printf("prid %08x msa %d dsp %d mt %d ram %u", mfc0(CP0_PRID), !!(config3 & CONFIG3_MSAP),
           !!(config3 & CONFIG3_DSP2P), !!(config3 & CONFIG3_MT), DEVICE(SYSTEM_BASE + SYSTEM_RAM_MIB));
    *(volatile uint8_t *)(uintptr_t)(KSEG1 + UART_BASE) = '\n';
    DEVICE(SYSTEM_BASE + POWER_OFF) = MAGIC;
    return 1;
}
