/* A whole machine, put together from settings. Call these functions while no VPE runs. */
#ifndef SMP_MACHINE_H
#define SMP_MACHINE_H

#include "smp/board/board.h"
#include "smp/console_input.h"
#include "smp/engine/engine.h"
#include "smp/load/handover.h"
#include "smp/load/image.h"
#include "smp/uhi.h"

struct machine {
    struct interconnect interconnect;
    struct cpu cpu;
    struct settings settings; /* resolved */
    struct mt *mt;
    struct board board;
    struct injection *injections;
    struct engine *engine;
    struct console console;
    struct console_input input;
    struct uhi uhi;
    struct image image;
    struct handover handover;
    struct gdb *gdb; /* NULL unless one has been opened */
};

/* Powered on, with its first VPEs at the reset vector. */
struct machine *machine_create(const struct settings *settings, struct vzsim_error *error);
void machine_destroy(struct machine *machine);

/*
 * Loads a workload or a file, and what the boot settings name, and has the machine start there. `program` may be NULL
 * if they name something to run. `arguments` are as for UHI.
 */
bool machine_boot(struct machine *machine, const char *program, const char *const *arguments,
                  struct vzsim_error *error);

uint32_t machine_thread_count(const struct machine *machine);

/* The latest of the VPEs' clocks. */
uint64_t machine_cycles(const struct machine *machine);

/* Of every VPE's architectural state and clock, and of all memory. */
uint64_t machine_hash(const struct machine *machine);

static inline uint32_t machine_vpe_count(const struct machine *machine)
{
    return machine->interconnect.port_count;
}

static inline struct vpe *machine_vpe(const struct machine *machine, uint32_t id)
{
    return vpe_of(machine->interconnect.ports[id]);
}

#endif
