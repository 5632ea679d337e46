/* A small virtual machine monitor on /dev/kvm: one Linux guest with one CPU, a console and a power switch. */
#include "boot.h"
#include "serial.h"
#include "vm.h"

#include <err.h>
#include <fcntl.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { DEFAULT_MIB = 32, MAX_MIB = SERIAL_BASE >> 20, BAD_USAGE = 2 };

struct options {
    struct boot boot;
    uint32_t ram_mib;
    const char *counters;
};

static _Noreturn void usage(int status)
{
    printf("Usage: vmm [OPTIONS] KERNEL INITRD COMMAND-LINE\n"
           "Runs a Linux guest on this terminal. The status is 0 if it powers off.\n"
           "  --memory MIB     its RAM (%d)\n"
           "  --hypercalls N   null hypercalls to make before the kernel starts (0)\n"
           "  --counters FILE  where to save KVM's exit counters at the end\n"
           "Example: vmm /guest/vmlinux /guest/initrd rdinit=/bin/sh\n",
           DEFAULT_MIB);
    exit(status);
}

static uint32_t parse_number(const char *text, uint32_t most)
{
    char *end = NULL;
    unsigned long long number = strtoull(text, &end, 10);
    if (end == text || *end || number > most)
        errx(BAD_USAGE, "'%s' is no number up to %u", text, most);
    return (uint32_t)number;
}

static struct options parse_options(int argc, char **argv)
{
    static const struct option names[] = {{"memory", required_argument, NULL, 'm'},
                                          {"hypercalls", required_argument, NULL, 'y'},
                                          {"counters", required_argument, NULL, 'c'},
                                          {"help", no_argument, NULL, 'h'},
                                          {0}};
    struct options options = {.ram_mib = DEFAULT_MIB};
    for (int option = 0; (option = getopt_long(argc, argv, "+", names, NULL)) != -1;) {
        if (option == 'm')
            options.ram_mib = parse_number(optarg, MAX_MIB);
        else if (option == 'y')
            options.boot.hypercalls = parse_number(optarg, UINT32_MAX);
        else if (option == 'c')
            options.counters = optarg;
        else
            usage(option == 'h' ? EXIT_SUCCESS : BAD_USAGE);
    }
    if (argc - optind != 3)
        usage(BAD_USAGE);
    options.boot.kernel = argv[optind];
    options.boot.initrd = argv[optind + 1];
    options.boot.command_line = argv[optind + 2];
    return options;
}

enum outcome { RUNNING, POWERED_OFF, RESET };

static enum outcome serve_access(struct kvm_run *run, struct serial *serial)
{
    uint32_t address = (uint32_t)run->mmio.phys_addr;
    uint8_t *data = run->mmio.data;
    bool in_serial = address - SERIAL_BASE < SERIAL_BYTES;
    if (!in_serial && address - SYSTEM_BASE >= SYSTEM_BYTES)
        errx(EXIT_FAILURE, "the guest touched 0x%08x, where there is nothing", address);

    if (!run->mmio.is_write)
        *(uint32_t *)data = in_serial ? serial_read(serial, address - SERIAL_BASE) : 0;
    else if (in_serial)
        serial_write(serial, address - SERIAL_BASE, *data);
    else if (*data == SYSTEM_KEY)
        return address == SYSTEM_BASE + SYSTEM_POWER_OFF ? POWERED_OFF : RESET;
    return RUNNING;
}

static enum outcome run_guest(const struct vm *vm)
{
    vm_stop_on(vm, SIGIO);
    fcntl(STDIN_FILENO, F_SETOWN, getpid());
    fcntl(STDIN_FILENO, F_SETFL, fcntl(STDIN_FILENO, F_GETFL) | O_ASYNC);
    struct serial serial = {0};
    serial_poll(&serial);

    enum outcome outcome = RUNNING;
    for (bool line = false; outcome == RUNNING;) {
        if (vm_run(vm))
            outcome = serve_access(vm->run, &serial);
        else
            serial_poll(&serial);
        if (serial_interrupts(&serial) != line) {
            line = !line;
            vm_drive_irq(vm, SERIAL_IRQ, line);
        }
    }
    return outcome;
}

int main(int argc, char **argv)
{
    struct options options = parse_options(argc, argv);
    struct vm vm = vm_create(options.ram_mib << 20);
    boot_guest(&vm, &options.boot);
    enum outcome outcome = run_guest(&vm);
    if (options.counters)
        vm_save_counters(&vm, options.counters);
    if (outcome == RESET)
        errx(EXIT_FAILURE, "the guest reset its board");
    return EXIT_SUCCESS;
}
