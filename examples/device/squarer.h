/* A made-up accelerator. Write a number to OPERAND; later its level interrupt rises, until RESULT has been read. */
#ifndef SQUARER_H
#define SQUARER_H

enum {
    SQUARER_BASE = 0x1a000000,
    SQUARER_BYTES = 8,
    SQUARER_OPERAND = 0,
    SQUARER_RESULT = 4,
    SQUARER_SOURCE = 10, /* in the GIC */
    SQUARER_CYCLES = 500,
};

#endif
