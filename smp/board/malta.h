/* What a Malta has beyond the devices that settings place. Call these functions while no VPE runs. */
#ifndef SMP_MALTA_H
#define SMP_MALTA_H

#include "interconnect/gic.h"
#include "interconnect/malta/gt64120.h"
#include "smp/settings/settings.h"

/* Second views of RAM and of the ROM. */
enum { MALTA_FLASH_BASE = 0x1e000000 };
#define MALTA_RAM_ALIAS UINT32_C(0x80000000)

/* It starts as zeroes, and needs malta_finish even after a failure. */
struct malta {
    struct piix4 *south_bridge;
    struct gt64120 *north_bridge;
};

/* The south bridge comes first, as it has the console's interrupt line; it is attached last, behind the console. */
bool malta_create_south_bridge(struct malta *malta, struct gic *gic, const struct settings *settings,
                               struct vzsim_error *error);
bool malta_attach_bridges(struct malta *malta, struct bus *bus, const struct settings *settings,
                          struct vzsim_error *error);
void malta_finish(struct malta *malta);

/* The board's revision word hides a word of the ROM, so this follows all loading. */
void malta_stamp_revision(struct memory *memory);

#endif
