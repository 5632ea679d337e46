/*
 * The Coherence Manager's registers (the GCR) and the Cluster Power Controller, through which one core starts another.
 * The board creates them once the interconnect has all its ports, and attaches gcr_ops and cpc_ops to the bus, both
 * with the one `struct cm` as their device.
 */
#ifndef INTERCONNECT_CM_H
#define INTERCONNECT_CM_H

#include "interconnect/interconnect.h"

enum { GCR_BYTES = 0x8000, CPC_BYTES = 0x8000 };

struct cm_config {
    uint32_t gcr_base;
    bool start_all; /* every core is running and coherent from the start; otherwise core 0 runs, not yet coherent */
};

struct cm;
extern const struct device_ops gcr_ops, cpc_ops;

/* NULL when the host has no room. The board itself clocks the VPEs that run at power-on. */
struct cm *cm_create(struct interconnect *interconnect, const struct cm_config *config);
void cm_destroy(struct cm *cm);

/* Before the run: the regions that GIC_BASE and CPC_BASE move and enable. NULL for one that the board lacks. */
void cm_adopt(struct cm *cm, struct bus_region *gic, struct bus_region *cpc);

#endif
