/*
 * The Global Interrupt Controller, which is also each VPE's External Interrupt Controller. docs/interrupts.md describes
 * it. The board creates it once the interconnect has all its ports, and attaches gic_ops to the bus.
 */
#ifndef INTERCONNECT_GIC_H
#define INTERCONNECT_GIC_H

#include "interconnect/interconnect.h"
#include "interconnect/irq_line.h"

enum { GIC_BYTES = 0x20000, GIC_MAX_SOURCES = 1024 };

struct gic_config {
    uint32_t sources;         /* a multiple of 8, up to GIC_MAX_SOURCES */
    uint32_t counter_divider; /* cycles for each tick of the counter; at least 1 */
    bool routes_local;        /* outside EIC mode, root's CP0 timer and performance counters pass through the GIC */
};

struct gic;
extern const struct device_ops gic_ops;

/* Becomes the interconnect's controller. NULL when the host has no room. */
struct gic *gic_create(struct interconnect *interconnect, const struct gic_config *config);
void gic_destroy(struct gic *gic);

/* The input of a shared source. */
struct irq_line gic_line(struct gic *gic, uint32_t source);

#endif
