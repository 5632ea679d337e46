#include "serial.h"

#include <err.h>
#include <linux/serial_reg.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum { IIR_FIFOS_ON = 0xc0 };

void serial_poll(struct serial *serial)
{
    if (serial->next < serial->count || poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) <= 0)
        return;
    ssize_t count = read(STDIN_FILENO, serial->input, sizeof serial->input);
    serial->next = 0;
    serial->count = count > 0 ? (size_t)count : 0;
}

/* Input is held back until the guest listens, since a driver empties the receiver as it starts. */
static bool has_input(const struct serial *serial)
{
    return (serial->ier & UART_IER_RDI) && serial->next < serial->count;
}

static uint8_t interrupt_cause(const struct serial *serial)
{
    if (has_input(serial))
        return UART_IIR_RDI;
    return (serial->ier & UART_IER_THRI) && serial->sent ? UART_IIR_THRI : UART_IIR_NO_INT;
}

bool serial_interrupts(const struct serial *serial)
{
    return interrupt_cause(serial) != UART_IIR_NO_INT;
}

static bool is_divisor(const struct serial *serial, uint32_t offset)
{
    return (serial->lcr & UART_LCR_DLAB) && offset <= UART_DLM;
}

static uint8_t receive(struct serial *serial)
{
    if (!has_input(serial))
        return 0;
    uint8_t byte = serial->input[serial->next++];
    serial_poll(serial);
    return byte;
}

static uint8_t identify_interrupt(struct serial *serial)
{
    uint8_t cause = interrupt_cause(serial);
    if (cause == UART_IIR_THRI)
        serial->sent = false;
    return IIR_FIFOS_ON | cause;
}

uint8_t serial_read(struct serial *serial, uint32_t offset)
{
    if (is_divisor(serial, offset))
        return 0;
    switch (offset) {
    case UART_RX:
        return receive(serial);
    case UART_IER:
        return serial->ier;
    case UART_IIR:
        return identify_interrupt(serial);
    case UART_LCR:
        return serial->lcr;
    case UART_MCR:
        return serial->mcr;
    case UART_LSR:
        return UART_LSR_TEMT | UART_LSR_THRE | (has_input(serial) ? UART_LSR_DR : 0);
    case UART_MSR:
        return UART_MSR_DCD | UART_MSR_DSR | UART_MSR_CTS;
    default:
        return 0;
    }
}

void serial_write(struct serial *serial, uint32_t offset, uint8_t value)
{
    if (is_divisor(serial, offset))
        return;
    switch (offset) {
    case UART_TX:
        if (write(STDOUT_FILENO, &value, 1) != 1)
            err(EXIT_FAILURE, "standard output");
        serial->sent = true;
        break;
    case UART_IER:
        serial->sent |= (value & ~serial->ier & UART_IER_THRI) != 0;
        serial->ier = value;
        break;
    case UART_LCR:
        serial->lcr = value;
        break;
    case UART_MCR:
        serial->mcr = value;
        break;
    default:
        break;
    }
}
