#include "boot.h"

#include "serial.h"

#include <elf.h>
#include <err.h>
#include <fcntl.h>
#include <libfdt.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* These lie below the kernel, which is linked at 1 MiB. */
enum { FIRMWARE_ADDRESS = 0x8000, TREE_ADDRESS = 0x10000, TREE_BYTES = 0x4000 };
enum { INITRD_ALIGNMENT = 0x10000, TREE_IN_A1 = -2, SERIAL_HZ = 1843200 };
enum phandle { CLOCK = 1, INTERRUPTS, SYSTEM };

extern const uint8_t firmware[], firmware_end[];

struct range {
    uint32_t start, end;
};

static int open_file(const char *path)
{
    int fd = open(path, O_RDONLY);
    if (fd < 0)
        err(EXIT_FAILURE, "%s", path);
    return fd;
}

static void read_at(int fd, void *into, uint32_t size, uint32_t offset, const char *path)
{
    if (pread(fd, into, size, (off_t)offset) != (ssize_t)size)
        errx(EXIT_FAILURE, "%s is cut short", path);
}

/* Returns its entry point. */
static uint32_t load_kernel(const struct vm *vm, const char *path)
{
    int fd = open_file(path);
    Elf32_Ehdr header;
    read_at(fd, &header, sizeof header, 0, path);
    if (memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_machine != EM_MIPS)
        errx(EXIT_FAILURE, "%s is no little-endian MIPS ELF file", path);

    for (uint32_t i = 0; i < header.e_phnum; i++) {
        Elf32_Phdr segment;
        read_at(fd, &segment, sizeof segment, header.e_phoff + i * header.e_phentsize, path);
        if (segment.p_type == PT_LOAD)
            read_at(fd, vm_ram(vm, segment.p_paddr - KSEG0, segment.p_filesz, path), segment.p_filesz, segment.p_offset,
                    path);
    }
    close(fd);
    return header.e_entry;
}

/* At the top of RAM. */
static struct range load_initrd(const struct vm *vm, const char *path)
{
    int fd = open_file(path);
    struct stat status;
    if (fstat(fd, &status) != 0)
        err(EXIT_FAILURE, "%s", path);
    uint32_t size = (uint32_t)status.st_size;
    uint32_t start = (vm->ram_size - size) / INITRD_ALIGNMENT * INITRD_ALIGNMENT;
    read_at(fd, vm_ram(vm, start, size, path), size, 0, path);
    close(fd);
    return (struct range){start, start + size};
}

static void begin_device(void *tree, const char *name, const char *compatible)
{
    fdt_begin_node(tree, name);
    fdt_property(tree, "compatible", compatible, (int)strlen(compatible) + 1);
}

static void add_reg(void *tree, uint32_t address, uint32_t size)
{
    const fdt32_t reg[] = {cpu_to_fdt32(address), cpu_to_fdt32(size)};
    fdt_property(tree, "reg", reg, sizeof reg);
}

static void describe_processor(void *tree, const struct vm *vm)
{
    /* Linux takes Count to run at half the processor's clock. */
    begin_device(tree, "clock", "fixed-clock");
    fdt_property_u32(tree, "#clock-cells", 0);
    fdt_property_u32(tree, "clock-frequency", 2 * (uint32_t)vm_get(vm, KVM_REG_MIPS_COUNT_HZ));
    fdt_property_u32(tree, "phandle", CLOCK);
    fdt_end_node(tree);

    fdt_begin_node(tree, "cpus");
    fdt_property_u32(tree, "#address-cells", 1);
    fdt_property_u32(tree, "#size-cells", 0);
    fdt_begin_node(tree, "cpu@0");
    fdt_property(tree, "device_type", "cpu", sizeof "cpu");
    fdt_property_u32(tree, "reg", 0);
    fdt_property_u32(tree, "clocks", CLOCK);
    fdt_end_node(tree);
    fdt_end_node(tree);

    begin_device(tree, "interrupt-controller", "mti,cpu-interrupt-controller");
    fdt_property(tree, "interrupt-controller", NULL, 0);
    fdt_property_u32(tree, "#interrupt-cells", 1);
    fdt_property_u32(tree, "phandle", INTERRUPTS);
    fdt_end_node(tree);
}

static void describe_switch(void *tree, const char *name, uint32_t offset)
{
    begin_device(tree, name, name);
    fdt_property_u32(tree, "regmap", SYSTEM);
    fdt_property_u32(tree, "offset", offset);
    fdt_property_u32(tree, "value", SYSTEM_KEY);
    fdt_end_node(tree);
}

static void describe_devices(void *tree)
{
    begin_device(tree, "serial", "ns16550a");
    add_reg(tree, SERIAL_BASE, SERIAL_BYTES);
    fdt_property_u32(tree, "clock-frequency", SERIAL_HZ);
    fdt_property_u32(tree, "interrupt-parent", INTERRUPTS);
    fdt_property_u32(tree, "interrupts", SERIAL_IRQ);
    fdt_end_node(tree);

    begin_device(tree, "system", "syscon");
    add_reg(tree, SYSTEM_BASE, SYSTEM_BYTES);
    fdt_property_u32(tree, "phandle", SYSTEM);
    fdt_end_node(tree);
    describe_switch(tree, "syscon-reboot", SYSTEM_RESET);
    describe_switch(tree, "syscon-poweroff", SYSTEM_POWER_OFF);
}

/* The command line is the one part that can overflow the tree, so it alone is checked. */
static void describe_guest(const struct vm *vm, const char *command_line, struct range initrd)
{
    if (strlen(command_line) > TREE_BYTES / 2)
        errx(EXIT_FAILURE, "the command line is longer than %d bytes", TREE_BYTES / 2);
    void *tree = vm_ram(vm, TREE_ADDRESS, TREE_BYTES, "the device tree");
    fdt_create(tree, TREE_BYTES);
    fdt_finish_reservemap(tree);
    begin_device(tree, "", "vzsim,kvm-guest");
    fdt_property_u32(tree, "#address-cells", 1);
    fdt_property_u32(tree, "#size-cells", 1);

    fdt_begin_node(tree, "chosen");
    fdt_property(tree, "bootargs", command_line, (int)strlen(command_line) + 1);
    fdt_property(tree, "stdout-path", "/serial", sizeof "/serial");
    fdt_property_u32(tree, "linux,initrd-start", initrd.start);
    fdt_property_u32(tree, "linux,initrd-end", initrd.end);
    fdt_end_node(tree);

    fdt_begin_node(tree, "memory");
    fdt_property(tree, "device_type", "memory", sizeof "memory");
    add_reg(tree, 0, vm->ram_size);
    fdt_end_node(tree);

    describe_processor(tree, vm);
    describe_devices(tree);
    fdt_end_node(tree);
    fdt_finish(tree);
}

void boot_guest(const struct vm *vm, const struct boot *boot)
{
    uint32_t entry = load_kernel(vm, boot->kernel);
    describe_guest(vm, boot->command_line, load_initrd(vm, boot->initrd));
    uint32_t size = (uint32_t)(firmware_end - firmware);
    memcpy(vm_ram(vm, FIRMWARE_ADDRESS, size, "the firmware"), firmware, size);

    vm_set(vm, KVM_REG_MIPS_R4, (uint64_t)TREE_IN_A1);
    vm_set(vm, KVM_REG_MIPS_R5, KSEG0 + TREE_ADDRESS);
    vm_set(vm, KVM_REG_MIPS_R16, boot->hypercalls);
    vm_set(vm, KVM_REG_MIPS_R25, entry);
    vm_set(vm, KVM_REG_MIPS_PC, KSEG0 + FIRMWARE_ADDRESS);
}
