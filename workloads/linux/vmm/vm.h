/* A KVM virtual machine with one virtual CPU. The whole VMM has one thread, and any failure ends the process. */
#ifndef VMM_VM_H
#define VMM_VM_H

#include <linux/kvm.h>
#include <stdbool.h>
#include <stdint.h>

/* The guest's board: RAM from 0, and these. */
enum {
    SERIAL_BASE = 0x180003f8,
    SERIAL_IRQ = 2,
    SYSTEM_BASE = 0x1f000500,
    SYSTEM_RESET = 0,
    SYSTEM_POWER_OFF = 4,
    SYSTEM_BYTES = 8,
    SYSTEM_KEY = 0x42,
};

#define KSEG0 UINT32_C(0x80000000)

struct vm {
    int fd, vcpu;
    struct kvm_run *run;
    uint8_t *ram;
    uint32_t ram_size;
};

struct vm vm_create(uint32_t ram_size);

/* The host's view of guest RAM. `what` is named if it does not fit. */
void *vm_ram(const struct vm *vm, uint32_t address, uint32_t size, const char *what);

uint64_t vm_get(const struct vm *vm, uint64_t id);
void vm_set(const struct vm *vm, uint64_t id, uint64_t value);
void vm_drive_irq(const struct vm *vm, int irq, bool high);

/* Blocks `signal`, except that it ends vm_run. So none is missed between two runs. */
void vm_stop_on(const struct vm *vm, int signal);

/* Runs the guest up to an access outside RAM, described in run->mmio. False if the signal came first. */
bool vm_run(const struct vm *vm);

/* Writes "NAME COUNT" for each of this machine's exit counters in debugfs. */
void vm_save_counters(const struct vm *vm, const char *path);

#endif
