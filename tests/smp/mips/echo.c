/* Says "> ", then copies the console's input to its output. It ends at a '$', or hangs if it has a second argument. */
#include "runtime/board.h"
#include "runtime/exception.h"
#include "runtime/runtime.h"
#include "runtime/uhi.h"

#define UART(number) (*(volatile uint8_t *)(uintptr_t)(KSEG1 + UART_BASE + (number)))

enum { DATA = 0, IER = 1, FCR = 2, LSR = 5, IER_RECEIVED = 1, FCR_CLEAR = 7, LSR_DR = 1 };

/* As Linux does it. */
static void open_uart(void)
{
    UART(FCR) = FCR_CLEAR;
    (void)UART(LSR);
    (void)UART(DATA);
}

static void enable_interrupt(void)
{
    GIC(GIC_POL) = 1;
    GIC(GIC_MAP_VP(0)) = 1;
    GIC(GIC_SMASK) = 1;
    mtc0(CP0_STATUS, mfc0(CP0_STATUS) | BIT(10));
    UART(IER) = IER_RECEIVED;
}

static uint8_t read_uart(bool sleeps)
{
    while (!(UART(LSR) & LSR_DR))
        if (sleeps)
            wait_for_interrupt();
    return UART(DATA);
}

static uint8_t read_uhi(void)
{
    uint8_t byte = 0;
    if (uhi_call(UHI_READ, 0, (uintptr_t)&byte, 1) != 1)
        panic("the input has ended");
    return byte;
}

int main(int argc, char **argv)
{
    const bool uhi = strcmp(argv[1], "uhi") == 0;
    const bool sleeps = strcmp(argv[1], "interrupt") == 0;
    open_uart();
    if (sleeps)
        enable_interrupt();
    printf("> ");
    for (uint8_t byte = 0; (byte = uhi ? read_uhi() : read_uart(sleeps)) != '$';)
        UART(DATA) = byte;
    if (argc > 2)
        for (;;)
            continue;
    return 0;
}
