/* Puts a generic-platform Linux, its initrd, a device tree and the firmware into a guest, ready to run. */
#ifndef VMM_BOOT_H
#define VMM_BOOT_H

#include "vm.h"

struct boot {
    const char *kernel, *initrd, *command_line;
    uint32_t hypercalls;
};

void boot_guest(const struct vm *vm, const struct boot *boot);

#endif
