/*
 * The Global Interrupt Controller, which is also each VPE's External Interrupt Controller. docs/interrupts.md describes
 * it. The board creates it once the interconnect has all its ports, and attaches gic_ops to the bus.
 */
#ifndef INTERCONNECT_GIC_H
#define INTERCONNECT_GIC_H

#include "base/text.h"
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

/* The rest is for the interrupt generator, which follows what becomes of its raises. */

enum gic_effect { GIC_NO_EFFECT, GIC_RAISED, GIC_MERGED };

/* Moves a source's wire, as of `cycle`. Driving a high wire high is another raise. Not in PHASE_FROZEN. */
enum gic_effect gic_drive(struct gic *gic, struct port *from, uint32_t source, bool high, uint64_t cycle);

/* The first VPE that a source is aimed at, or NULL. */
struct port *gic_target(struct gic *gic, uint32_t source);

bool gic_is_enabled(const struct gic *gic, uint32_t source);

/* Whether the source exists and, for a guest, is its own. */
bool gic_may_access(const struct gic *gic, const struct bus_access *access, uint32_t source);

/* Before the run. `touched` hears of each write by software that concerns a source, with no lock held. */
void gic_listen(struct gic *gic, void (*touched)(void *listener, struct port *port, uint32_t source), void *listener);

struct gic_route {
    uint32_t vpe, guest_id, map;
    bool edge;
};

/* Before the run: makes a source active high, routed and enabled, as firmware might. */
void gic_preset(struct gic *gic, uint32_t source, struct gic_route route);

/* For a debugger: a source's route and state, in words. False if it is aimed nowhere, masked and idle. */
bool gic_describe_source(struct gic *gic, uint32_t source, struct text *text);

uint32_t gic_sources(const struct gic *gic);
struct interconnect *gic_interconnect(const struct gic *gic);

#endif
