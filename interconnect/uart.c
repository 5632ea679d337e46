#include "interconnect/uart.h"

#include <pthread.h>
#include <stdlib.h>

enum uart_register { UART_DATA, UART_IER, UART_IIR_FCR, UART_LCR, UART_MCR, UART_LSR, UART_MSR, UART_SCR };

enum { IER_RECEIVED = 1 << 0, IER_SENT = 1 << 1, IER_LINE = 1 << 2, IER_MODEM = 1 << 3, IER_WRITABLE = 0x0f };
enum { IIR_MODEM = 0x0, IIR_NONE = 0x1, IIR_SENT = 0x2, IIR_RECEIVED = 0x4, IIR_LINE = 0x6, IIR_TIMEOUT = 0xc };
enum { IIR_FIFOS = 0xc0 };
enum { FCR_ENABLE = 1 << 0, FCR_CLEAR_RECEIVER = 1 << 1, FCR_TRIGGER = 0xc0 };
enum { LCR_DLAB = 1 << 7 };
enum { MCR_DTR = 1 << 0, MCR_RTS = 1 << 1, MCR_OUT1 = 1 << 2, MCR_OUT2 = 1 << 3, MCR_LOOP = 1 << 4 };
enum { MCR_WRITABLE = 0x1f };
enum { LSR_DR = 1 << 0, LSR_OE = 1 << 1, LSR_THRE = 1 << 5, LSR_TEMT = 1 << 6 };
enum { MSR_CTS = 1 << 4, MSR_DSR = 1 << 5, MSR_RI = 1 << 6, MSR_DCD = 1 << 7, MSR_DELTA_SHIFT = 4 };

enum { FIFO_BYTES = 16, QUEUE_BYTES = 4096 };

/*
 * A driver that clears the FIFO goes on to read the receiver and throw the byte away. So input holds off from then
 * until software shows that it wants some: it enables the interrupt, or polls this often with nothing to send.
 */
enum { POLLS_FOR_INPUT = 16 };

struct queue {
    uint32_t first, count;
    uint8_t bytes[QUEUE_BYTES];
};

struct uart {
    pthread_mutex_t lock; /* no spinlock, as output may block */
    struct uart_config config;
    uint8_t ier, fcr, lcr, mcr, scratch, modem_deltas;
    uint8_t divisor[2];
    bool overrun;
    bool sent; /* the transmitter's interrupt */
    bool line;
    bool holding_input;
    uint32_t polls;
    struct queue looped, input;
};

static void queue_put(struct queue *queue, uint8_t byte)
{
    queue->bytes[(queue->first + queue->count++) % QUEUE_BYTES] = byte;
}

static uint8_t queue_get(struct queue *queue)
{
    uint8_t byte = queue->bytes[queue->first];
    queue->first = (queue->first + 1) % QUEUE_BYTES;
    queue->count--;
    return byte;
}

static uint32_t fifo_depth(const struct uart *uart)
{
    return uart->fcr & FCR_ENABLE ? FIFO_BYTES : 1;
}

/* The receiver's FIFO shows what was looped back, then the head of the input. */
static uint32_t received(const struct uart *uart)
{
    bool listening = !(uart->mcr & MCR_LOOP) && (!uart->holding_input || (uart->ier & IER_RECEIVED));
    return min_u32(uart->looped.count + bits_if(listening, uart->input.count), fifo_depth(uart));
}

static uint32_t trigger_level(const struct uart *uart)
{
    static const uint8_t levels[] = {1, 4, 8, 14};
    return uart->fcr & FCR_ENABLE ? levels[field_get(uart->fcr, FCR_TRIGGER)] : 1;
}

/* Characters take no time, and so neither does the timeout. */
static uint8_t interrupt_id(const struct uart *uart)
{
    if ((uart->ier & IER_LINE) && uart->overrun)
        return IIR_LINE;
    if ((uart->ier & IER_RECEIVED) && received(uart))
        return received(uart) >= trigger_level(uart) ? IIR_RECEIVED : IIR_TIMEOUT;
    if ((uart->ier & IER_SENT) && uart->sent)
        return IIR_SENT;
    return (uart->ier & IER_MODEM) && uart->modem_deltas ? IIR_MODEM : IIR_NONE;
}

static void update_line(struct uart *uart, struct port *port)
{
    bool line = interrupt_id(uart) != IIR_NONE;
    if (line != uart->line)
        irq_line_drive(&uart->config.line, port, line);
    uart->line = line;
}

static uint32_t modem_lines(uint32_t mcr)
{
    if (!(mcr & MCR_LOOP))
        return MSR_CTS | MSR_DSR | MSR_DCD;
    return bits_if(mcr & MCR_RTS, MSR_CTS) | bits_if(mcr & MCR_DTR, MSR_DSR) | bits_if(mcr & MCR_OUT1, MSR_RI) |
           bits_if(mcr & MCR_OUT2, MSR_DCD);
}

static uint32_t read_iir(struct uart *uart)
{
    uint8_t id = interrupt_id(uart);
    if (id == IIR_SENT)
        uart->sent = false;
    return id | bits_if(uart->fcr & FCR_ENABLE, IIR_FIFOS);
}

static uint32_t read_lsr(struct uart *uart)
{
    if (++uart->polls >= POLLS_FOR_INPUT)
        uart->holding_input = false;
    uint32_t lsr = LSR_THRE | LSR_TEMT | bits_if(received(uart) > 0, LSR_DR) | bits_if(uart->overrun, LSR_OE);
    uart->overrun = false;
    return lsr;
}

static uint32_t read_msr(struct uart *uart)
{
    uint32_t msr = modem_lines(uart->mcr) | uart->modem_deltas;
    uart->modem_deltas = 0;
    return msr;
}

static uint32_t read_register(struct uart *uart, uint32_t number)
{
    if (number <= UART_IER && (uart->lcr & LCR_DLAB))
        return uart->divisor[number];
    switch (number) {
    case UART_DATA:
        return received(uart) ? queue_get(uart->looped.count ? &uart->looped : &uart->input) : 0;
    case UART_IER:
        return uart->ier;
    case UART_IIR_FCR:
        return read_iir(uart);
    case UART_LCR:
        return uart->lcr;
    case UART_MCR:
        return uart->mcr;
    case UART_LSR:
        return read_lsr(uart);
    case UART_MSR:
        return read_msr(uart);
    default:
        return uart->scratch;
    }
}

/* A full FIFO loses the new byte; with no FIFO, the old one goes. */
static void loop_back(struct uart *uart, uint8_t byte)
{
    uart->overrun |= uart->looped.count >= fifo_depth(uart);
    if (!(uart->fcr & FCR_ENABLE))
        uart->looped.count = 0;
    if (uart->looped.count < FIFO_BYTES)
        queue_put(&uart->looped, byte);
}

/* The line dips while the byte is being sent, which gives an edge-triggered controller its next edge. */
static void transmit(struct uart *uart, struct port *port, uint8_t byte)
{
    uart->sent = false;
    update_line(uart, port);
    if (uart->mcr & MCR_LOOP)
        loop_back(uart, byte);
    else if (uart->config.output)
        uart->config.output(uart->config.context, byte);
    uart->sent = true;
    uart->polls -= uart->polls > 0;
}

static void write_fcr(struct uart *uart, uint8_t value)
{
    if ((value ^ uart->fcr) & FCR_ENABLE || ((value & FCR_ENABLE) && (value & FCR_CLEAR_RECEIVER))) {
        uart->looped.count = 0;
        uart->holding_input = true;
        uart->polls = 0;
    }
    uart->fcr = value & (FCR_ENABLE | FCR_TRIGGER);
}

/* Ring indication counts only as it ends. */
static void write_mcr(struct uart *uart, uint8_t value)
{
    uint32_t now = modem_lines(value);
    uart->modem_deltas |= (uint8_t)(((modem_lines(uart->mcr) ^ now) & ~(now & MSR_RI)) >> MSR_DELTA_SHIFT);
    uart->mcr = value & MCR_WRITABLE;
}

static void write_register(struct uart *uart, struct port *port, uint32_t number, uint8_t value)
{
    if (number <= UART_IER && (uart->lcr & LCR_DLAB)) {
        uart->divisor[number] = value;
        return;
    }
    switch (number) {
    case UART_DATA:
        transmit(uart, port, value);
        break;
    case UART_IER:
        uart->sent |= (value & ~uart->ier & IER_SENT) != 0;
        uart->ier = value & IER_WRITABLE;
        break;
    case UART_IIR_FCR:
        write_fcr(uart, value);
        break;
    case UART_LCR:
        uart->lcr = value;
        break;
    case UART_MCR:
        write_mcr(uart, value);
        break;
    case UART_SCR:
        uart->scratch = value;
        break;
    default:
        break;
    }
}

static uint32_t register_number(const struct uart *uart, const struct bus_access *access)
{
    return (access->offset >> uart->config.shift) % UART_REGISTERS;
}

static uint32_t uart_read(void *device, struct bus_access *access)
{
    struct uart *uart = device;
    pthread_mutex_lock(&uart->lock);
    uint32_t value = read_register(uart, register_number(uart, access));
    update_line(uart, access->port);
    pthread_mutex_unlock(&uart->lock);
    return value;
}

static void uart_write(void *device, struct bus_access *access, uint32_t value)
{
    struct uart *uart = device;
    pthread_mutex_lock(&uart->lock);
    write_register(uart, access->port, register_number(uart, access), (uint8_t)value);
    update_line(uart, access->port);
    pthread_mutex_unlock(&uart->lock);
}

const struct device_ops uart_ops = {.name = "UART", .read = uart_read, .write = uart_write};

struct uart *uart_create(const struct uart_config *config)
{
    struct uart *uart = calloc(1, sizeof *uart);
    if (!uart)
        return NULL;
    pthread_mutex_init(&uart->lock, NULL);
    uart->config = *config;
    return uart;
}

void uart_destroy(struct uart *uart)
{
    if (uart)
        pthread_mutex_destroy(&uart->lock);
    free(uart);
}

size_t uart_room(const struct uart *uart)
{
    return QUEUE_BYTES - uart->input.count;
}

size_t uart_receive(struct uart *uart, struct port *port, const uint8_t *bytes, size_t count)
{
    size_t taken = min_u64(count, uart_room(uart));
    for (size_t i = 0; i < taken; i++)
        queue_put(&uart->input, bytes[i]);
    update_line(uart, port);
    return taken;
}

bool uart_listens(const struct uart *uart)
{
    return (uart->ier & IER_RECEIVED) || uart->polls >= POLLS_FOR_INPUT;
}

bool uart_interrupts_on_input(const struct uart *uart)
{
    return (uart->ier & IER_RECEIVED) && !(uart->mcr & MCR_LOOP) && !uart->line;
}
