/*
 * What firmware tells a program: a device tree, or on Malta the arguments and environment of YAMON. Call it while no
 * VPE runs.
 */
#ifndef SMP_HANDOVER_H
#define SMP_HANDOVER_H

#include "base/file.h"
#include "interconnect/memory.h"
#include "smp/settings/settings.h"

enum { HANDOVER_FIRST_GPR = 4, HANDOVER_GPRS = 4 };

/* Addresses are physical. */
struct handover {
    char *command_line; /* its owner frees it */
    uint32_t initrd, initrd_size;
    uint32_t free_start, free_end; /* low RAM that nothing was loaded into */
    uint32_t registers[HANDOVER_GPRS];
};

/* Once all else is loaded: puts the data into memory, and fills in the rest. `arguments` may be NULL. */
bool handover_prepare(struct handover *handover, struct memory *memory, const struct settings *settings,
                      const char *const *arguments, struct vzsim_error *error);

/* As device_tree_make, whether or not the handover is prepared. */
bool handover_make_tree(const struct handover *handover, const struct settings *settings, struct file *tree,
                        struct vzsim_error *error);

#endif
