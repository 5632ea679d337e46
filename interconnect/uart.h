/* A 16550A. It sends at once, whatever the baud rate. Any VPE may use it; it locks for itself. */
#ifndef INTERCONNECT_UART_H
#define INTERCONNECT_UART_H

#include "interconnect/bus.h"
#include "interconnect/irq_line.h"

enum { UART_REGISTERS = 8 }; /* its region has UART_REGISTERS << shift bytes */

struct uart_config {
    uint32_t shift; /* registers lie 1 << shift bytes apart */
    struct irq_line line;
    void (*output)(void *context, uint8_t byte); /* optional; calls never overlap */
    void *context;
};

struct uart;
extern const struct device_ops uart_ops;

/* NULL when the host has no room. */
struct uart *uart_create(const struct uart_config *config);
void uart_destroy(struct uart *uart);

/*
 * Queues input, and returns how many bytes fitted: offer the rest later. A queued byte waits until software reads it,
 * whatever happens to the FIFO. Call these between quanta. The interrupt leaves from `port`, at its clock, so follow
 * uart_receive with port_wake(port).
 */
size_t uart_receive(struct uart *uart, struct port *port, const uint8_t *bytes, size_t count);
size_t uart_room(const struct uart *uart);

/* Whether software wants input: it has enabled the interrupt, or it polls with nothing to send. */
bool uart_listens(const struct uart *uart);

/* Whether input would raise the line now, and so could wake a sleeping machine. */
bool uart_interrupts_on_input(const struct uart *uart);

#endif
