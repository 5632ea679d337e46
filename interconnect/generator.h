/*
 * The interrupt generator: a seeded source of edges and levels for each of the GIC's inputs. docs/boards.md has its
 * registers. The board creates it after the GIC, and attaches generator_ops to the bus.
 */
#ifndef INTERCONNECT_GENERATOR_H
#define INTERCONNECT_GENERATOR_H

#include "interconnect/gic.h"

enum { GENERATOR_BYTES = 0x10000 };

/* Channels that run from power-on, with no help from software. Times are in cycles. */
struct storm_config {
    uint32_t sources; /* how many channels; 0 for no storm. Those past the GIC's last source are left out */
    uint32_t first_source;
    uint64_t start;                                   /* when the first period begins */
    uint32_t period, jitter, burst, gap, limit, hold; /* as the registers, for each channel */
    bool level;                                       /* CTL's bit */
    uint32_t seed;                                    /* channel n gets seed + n */

    /* With `route`, the GIC starts with these sources set up and enabled, dealt in turn over VPEs, then guests. */
    bool route;
    uint32_t first_vpe, vpes;     /* 0 VPEs means all from first_vpe on */
    uint32_t first_guest, guests; /* GuestIDs; any but 0 also sets SH_CONFIG.VZE */
    uint32_t first_map, maps;     /* MAP_PIN's MAP: the pin, or the EIC level less one */
};

struct generator;
extern const struct device_ops generator_ops;

/* NULL when the host has no room. */
struct generator *generator_create(struct gic *gic, const struct storm_config *storm);
void generator_destroy(struct generator *generator);

#endif
