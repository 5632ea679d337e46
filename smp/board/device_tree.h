/* The flattened device tree that a program gets at its entry point. Any thread. */
#ifndef SMP_DEVICE_TREE_H
#define SMP_DEVICE_TREE_H

#include "base/file.h"
#include "smp/settings/settings.h"

/* What goes into /chosen. An empty part leaves the tree's own. */
struct chosen {
    const char *command_line;
    uint32_t initrd, initrd_size; /* physical */
};

/* The file that boot.dtb names, or else a description of the board. Free tree->bytes even after a failure. */
bool device_tree_make(struct file *tree, const struct settings *settings, const struct chosen *chosen,
                      struct vzsim_error *error);

#endif
