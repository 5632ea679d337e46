/*
 * Malta's north bridge: PCI configuration and interrupt acknowledge, with the south bridge as its one device. Its
 * window registers hold what is written, but I/O space stays where firmware puts it. Any VPE may use it.
 */
#ifndef INTERCONNECT_MALTA_GT64120_H
#define INTERCONNECT_MALTA_GT64120_H

#include "interconnect/malta/piix4.h"

/* Its registers start at the first address, and firmware moves them to the second. */
enum { GT64120_RESET_BASE = 0x14000000, GT64120_BASE = 0x1be00000, GT64120_IO_BASE = 0x18000000 };

struct gt64120;

/* Attaches itself to the bus at `base`. NULL when the host or the bus has no room. */
struct gt64120 *gt64120_create(struct bus *bus, uint32_t base, struct piix4 *south_bridge);
void gt64120_destroy(struct gt64120 *gt);

#endif
