/*
 * The MT module: thread contexts, their registers and instructions, and inter-thread communication. It plugs into the
 * VPEs through core/mt_hooks.h. Call these functions while no VPE runs.
 */
#ifndef MT_MT_H
#define MT_MT_H

#include "core/vpe.h"

enum { MT_MAX_VPES = 16, MT_MAX_TCS = 256 }; /* in one core */

struct mt_config {
    uint32_t tcs;   /* for each VPE: at least 1, and at most MT_MAX_TCS in a core */
    uint32_t slice; /* cycles for which a TC runs while another of its VPE is ready; 0 for the default */
    bool start_all; /* power-on activates every VPE and its first TC, not only VPE 0 of each core */
};

struct mt;

/*
 * Call this when cpu->config.mt is set, once the interconnect has all its ports, and before the VPEs' registers are set
 * for the boot. It sets cpu->mt. Set port.clocked on every VPE of a powered core: the module holds back those that are
 * not activated. NULL when the host has no room.
 */
struct mt *mt_create(struct cpu *cpu, const struct mt_config *config);

/* Before or after the VPEs are destroyed. Accepts NULL. */
void mt_destroy(struct mt *mt);

#endif
