/* The guest's console: as much of a 16550A as Linux uses, on the VMM's standard input and output. */
#ifndef VMM_SERIAL_H
#define VMM_SERIAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SERIAL_BYTES = 8 };

/* All zeroes is the state after reset. */
struct serial {
    uint8_t ier, lcr, mcr;
    bool sent; /* the transmitter has emptied since IIR last said so */
    uint8_t input[256];
    size_t next, count;
};

uint8_t serial_read(struct serial *serial, uint32_t offset);
void serial_write(struct serial *serial, uint32_t offset, uint8_t value);
bool serial_interrupts(const struct serial *serial);

/* Takes in what standard input has ready, if there is room. */
void serial_poll(struct serial *serial);

#endif
