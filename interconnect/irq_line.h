/* The wire from a device to an input of an interrupt controller. The device drives it under its own lock. */
#ifndef INTERCONNECT_IRQ_LINE_H
#define INTERCONNECT_IRQ_LINE_H

#include "interconnect/port.h"

/* All zeroes leads nowhere. */
struct irq_line {
    /* `from` is the VPE whose access or timer moved the wire, and gives the time. The level may be the old one. */
    void (*drive)(void *controller, struct port *from, uint32_t input, bool high);
    void *controller;
    uint32_t input;
};

/* Not in PHASE_FROZEN. */
static inline void irq_line_drive(const struct irq_line *line, struct port *from, bool high)
{
    if (line->drive)
        line->drive(line->controller, from, line->input, high);
}

#endif
