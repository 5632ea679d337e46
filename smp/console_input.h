/*
 * Carries the host's input to UHI, and between quanta to the UART. None is taken until software listens for it, so a
 * program that reads nothing leaves the terminal or the pipe alone.
 */
#ifndef SMP_CONSOLE_INPUT_H
#define SMP_CONSOLE_INPUT_H

#include "interconnect/interconnect.h"
#include "interconnect/uart.h"
#include "smp/console.h"

/* Fill in the first four; the rest starts as zeroes. */
struct console_input {
    struct interconnect *interconnect;
    const struct console *console;
    struct uart *uart;
    uint32_t cycles_per_second;

    uint64_t next_look;
    bool listened; /* at any look so far */
    bool ended;
    uint64_t paced_to; /* the cycle that the wall clock has matched */
    struct port_timer arrival;
    uint8_t bytes[1024];
    size_t count;
};

/* For engine_config.between_quanta; `context` is the struct console_input. */
void console_input_serve(void *context, uint64_t now, uint64_t next);

/* Waits for input. 0 at its end, or if the machine halts first. Any VPE may call it. */
size_t console_read(struct console *console, const struct interconnect *interconnect, uint8_t *bytes, size_t size);

#endif
