#include "vm.h"

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#define CP0_REGISTER(number, select) (KVM_REG_MIPS_CP0 | KVM_REG_SIZE_U32 | (8 * (number) + (select)))
#define CONFIG1                      CP0_REGISTER(16, 1)
#define CONFIG3                      CP0_REGISTER(16, 3)

enum { CONFIG1_FP = 1 << 0, CONFIG3_ULRI = 1 << 13, CONFIG3_MSAP = 1 << 28 };
enum { KERNEL_SIGSET_BYTES = 16, THIS_VCPU = -1 };

#define KVM_CALL(fd, request, argument) checked(ioctl(fd, request, argument), #request)

static int checked(int result, const char *what)
{
    if (result < 0)
        err(EXIT_FAILURE, "%s", what);
    return result;
}

static void *map(size_t size, int flags, int fd)
{
    void *area = mmap(NULL, size, PROT_READ | PROT_WRITE, flags, fd, 0);
    if (area == MAP_FAILED)
        err(EXIT_FAILURE, "cannot map %zu bytes", size);
    return area;
}

static void set_bits(const struct vm *vm, uint64_t id, uint32_t bits)
{
    vm_set(vm, id, vm_get(vm, id) | bits);
}

/* KVM hides a unit until the VMM both enables it and shows it in Config. */
static void offer_unit(const struct vm *vm, uint32_t capability, uint64_t config, uint32_t present)
{
    if (KVM_CALL(vm->fd, KVM_CHECK_EXTENSION, capability) == 0)
        return;
    KVM_CALL(vm->vcpu, KVM_ENABLE_CAP, &(struct kvm_enable_cap){.cap = capability});
    set_bits(vm, config, present);
}

static bool has_guest_id(void)
{
    FILE *cpuinfo = fopen("/proc/cpuinfo", "r");
    bool found = false;
    for (char word[32]; cpuinfo && !found && fscanf(cpuinfo, "%31s", word) == 1;)
        found = strcmp(word, "guestid") == 0;
    if (cpuinfo)
        fclose(cpuinfo);
    return found;
}

/*
 * Without GuestID, a guest is known by a root ASID. 32-bit KVM indexes its array of 64-bit ASIDs by 4 bytes a CPU, so
 * on any CPU but the first, guests get each other's pages.
 */
static void keep_to_safe_cpus(void)
{
    cpu_set_t first;
    CPU_ZERO(&first);
    CPU_SET(0, &first);
    if (!has_guest_id())
        checked(sched_setaffinity(0, sizeof first, &first), "sched_setaffinity");
}

struct vm vm_create(uint32_t ram_size)
{
    keep_to_safe_cpus();
    int kvm = checked(open("/dev/kvm", O_RDWR), "/dev/kvm");
    struct vm vm = {.fd = KVM_CALL(kvm, KVM_CREATE_VM, KVM_VM_MIPS_VZ), .ram_size = ram_size};

    vm.ram = map(ram_size, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1);
    struct kvm_userspace_memory_region region = {.memory_size = ram_size, .userspace_addr = (uintptr_t)vm.ram};
    KVM_CALL(vm.fd, KVM_SET_USER_MEMORY_REGION, &region);

    vm.vcpu = KVM_CALL(vm.fd, KVM_CREATE_VCPU, 0);
    vm.run = map((size_t)KVM_CALL(kvm, KVM_GET_VCPU_MMAP_SIZE, 0), MAP_SHARED, vm.vcpu);
    close(kvm);

    offer_unit(&vm, KVM_CAP_MIPS_FPU, CONFIG1, CONFIG1_FP);
    offer_unit(&vm, KVM_CAP_MIPS_MSA, CONFIG3, CONFIG3_MSAP);
    set_bits(&vm, CONFIG3, CONFIG3_ULRI);
    return vm;
}

void *vm_ram(const struct vm *vm, uint32_t address, uint32_t size, const char *what)
{
    if (address > vm->ram_size || size > vm->ram_size - address)
        errx(EXIT_FAILURE, "%s does not fit in the guest's RAM; try a larger --memory", what);
    return vm->ram + address;
}

/* Little-endian, so one 64-bit value serves for registers of both sizes. */
uint64_t vm_get(const struct vm *vm, uint64_t id)
{
    uint64_t value = 0;
    struct kvm_one_reg reg = {.id = id, .addr = (uintptr_t)&value};
    KVM_CALL(vm->vcpu, KVM_GET_ONE_REG, &reg);
    return value;
}

void vm_set(const struct vm *vm, uint64_t id, uint64_t value)
{
    struct kvm_one_reg reg = {.id = id, .addr = (uintptr_t)&value};
    KVM_CALL(vm->vcpu, KVM_SET_ONE_REG, &reg);
}

void vm_drive_irq(const struct vm *vm, int irq, bool high)
{
    struct kvm_mips_interrupt interrupt = {.cpu = (uint32_t)THIS_VCPU, .irq = (uint32_t)(high ? irq : -irq)};
    KVM_CALL(vm->vcpu, KVM_INTERRUPT, &interrupt);
}

void vm_stop_on(const struct vm *vm, int signal)
{
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, signal);
    checked(sigprocmask(SIG_BLOCK, &blocked, NULL), "sigprocmask");

    uint32_t none[1 + KERNEL_SIGSET_BYTES / 4] = {KERNEL_SIGSET_BYTES}; /* a struct kvm_signal_mask */
    KVM_CALL(vm->vcpu, KVM_SET_SIGNAL_MASK, none);
}

static void take_pending_signals(void)
{
    sigset_t pending;
    sigpending(&pending);
    while (sigtimedwait(&pending, NULL, &(struct timespec){0}) > 0)
        continue;
}

bool vm_run(const struct vm *vm)
{
    if (ioctl(vm->vcpu, KVM_RUN, 0) < 0) {
        if (errno != EINTR)
            err(EXIT_FAILURE, "KVM_RUN");
        take_pending_signals();
        return false;
    }
    if (vm->run->exit_reason != KVM_EXIT_MMIO)
        errx(EXIT_FAILURE, "KVM stopped the guest at 0x%08x, with exit reason %u; dmesg may say why",
             (uint32_t)vm_get(vm, KVM_REG_MIPS_PC), vm->run->exit_reason);
    return true;
}

static void copy_counter(FILE *out, const char *path)
{
    char count[32];
    FILE *in = fopen(path, "r");
    if (!in || !fgets(count, sizeof count, in))
        err(EXIT_FAILURE, "%s", path);
    fclose(in);
    fprintf(out, "%s %s", strrchr(path, '/') + 1, count);
}

void vm_save_counters(const struct vm *vm, const char *path)
{
    char pattern[64];
    snprintf(pattern, sizeof pattern, "/sys/kernel/debug/kvm/%d-%d/*_exits", getpid(), vm->fd);
    glob_t counters;
    if (glob(pattern, 0, NULL, &counters) != 0)
        errx(EXIT_FAILURE, "nothing matches %s; mount debugfs", pattern);

    FILE *out = fopen(path, "w");
    if (!out)
        err(EXIT_FAILURE, "%s", path);
    for (size_t i = 0; i < counters.gl_pathc; i++)
        copy_counter(out, counters.gl_pathv[i]);
    checked(fclose(out), path);
    globfree(&counters);
}
