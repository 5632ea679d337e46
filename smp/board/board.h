/* Lays out memory and devices as the board settings say. Call these functions while no VPE runs. */
#ifndef SMP_BOARD_H
#define SMP_BOARD_H

#include "interconnect/cm.h"
#include "interconnect/system_registers.h"
#include "interconnect/uart.h"
#include "smp/board/malta.h"
#include "smp/console.h"
#include "smp/settings/settings.h"

/* A device that the board lacks is NULL. */
struct board {
    struct gic *gic;
    struct generator *generator;
    struct cm *cm;
    struct uart *uart;
    struct system_registers system_registers;
    struct malta malta;
};

/* RAM comes first in the mapping, and the ROM after it. */
bool board_map_memory(struct interconnect *interconnect, const struct settings *settings, struct vzsim_error *error);

/* Whether `size` bytes at a physical address are all memory. The error goes after a subject: "... ends at". */
bool board_check_room(const struct memory *memory, const struct settings *settings, uint32_t address, uint32_t size,
                      struct vzsim_error *error);

/* Once the interconnect has all its ports. `board` starts as zeroes, and needs board_finish even after a failure. */
bool board_add_devices(struct board *board, struct interconnect *interconnect, const struct settings *settings,
                       struct console *console, struct vzsim_error *error);
void board_finish(struct board *board);

/* bus_attach, but it refuses a place that memory or another device has. */
struct bus_region *board_attach(struct interconnect *interconnect, uint32_t base, uint32_t size,
                                const struct device_ops *ops, void *device, struct vzsim_error *error);

/* Whether a virtual address lies in one of the loops with which an otherwise empty ROM parks a VPE. */
bool board_parks_at(const struct memory *memory, uint32_t address);

#endif
