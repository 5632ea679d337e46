#include "interconnect/malta/piix4.h"

#include "interconnect/interconnect.h"
#include "interconnect/malta/i8259.h"
#include "interconnect/malta/mc146818.h"
#include "interconnect/malta/pci.h"

#include <stdlib.h>

/* Each of these has two ports. */
enum { PORT_MASTER = 0x20, PORT_RTC = 0x70, PORT_SLAVE = 0xa0, PORT_ELCR = 0x4d0 };
enum { FLOATING = 0xff, ISA_ACCESSES_PER_SECOND = 1000000 };

enum { INTEL = 0x8086, ISA_BRIDGE_ID = 0x7110, IDE_ID = 0x7111, POWER_ID = 0x7113 };
enum { CLASS_IDE = 0x0101, CLASS_ISA_BRIDGE = 0x0601, CLASS_BRIDGE = 0x0680 };
enum { ISA_BRIDGE_FUNCTION = 0, IDE_FUNCTION = 1, POWER_FUNCTION = 3 };

/* The power function's configuration words, and its ports from PMBA on. */
enum { PMBA = 0x40, PMBA_BASE = 0xffc0, PMREGMISC = 0x80, PMREGMISC_ENABLE = 1 };
enum { PM_PORTS = 0x40, PMCNTRL_HIGH = 5, SUSPEND_BITS = 0x3c, SUSPEND_SOFT_OFF = 0x20 };

struct piix4 {
    struct spinlock lock;
    struct irq_line output;
    bool output_is_high;
    struct i8259_pair pics;
    struct mc146818 rtc;
    uint8_t rtc_index;
    uint32_t isa_cycles;
    struct pci_function isa_bridge, power;
    struct pci_function ide; /* with no disks; U-Boot will not start without it */
};

struct piix4 *piix4_create(struct irq_line output, uint64_t cycles_per_second)
{
    struct piix4 *piix4 = malloc(sizeof *piix4);
    if (!piix4)
        return NULL;
    *piix4 = (struct piix4){
        .output = output,
        .pics.chips = {{.imr = UINT8_MAX}, {.imr = UINT8_MAX}},
        .isa_cycles = (uint32_t)(cycles_per_second / ISA_ACCESSES_PER_SECOND),
        .isa_bridge = pci_function(INTEL, ISA_BRIDGE_ID, CLASS_ISA_BRIDGE, PCI_MULTIFUNCTION),
        .ide = pci_function(INTEL, IDE_ID, CLASS_IDE, 0),
        .power = pci_function(INTEL, POWER_ID, CLASS_BRIDGE, 0),
    };
    mc146818_init(&piix4->rtc, cycles_per_second);
    return piix4;
}

void piix4_destroy(struct piix4 *piix4)
{
    free(piix4);
}

static void update_and_unlock(struct piix4 *piix4, struct port *port)
{
    bool high = i8259_output(&piix4->pics);
    if (high != piix4->output_is_high)
        irq_line_drive(&piix4->output, port, high);
    piix4->output_is_high = high;
    spin_unlock(&piix4->lock);
}

static void drive_irq(void *controller, struct port *from, uint32_t irq, bool high)
{
    struct piix4 *piix4 = controller;
    spin_lock(&piix4->lock);
    i8259_drive(&piix4->pics, irq, high);
    update_and_unlock(piix4, from);
}

struct irq_line piix4_line(struct piix4 *piix4, uint32_t irq)
{
    return (struct irq_line){.drive = drive_irq, .controller = piix4, .input = irq};
}

uint8_t piix4_acknowledge(struct piix4 *piix4, struct port *port)
{
    spin_lock(&piix4->lock);
    uint8_t vector = i8259_acknowledge(&piix4->pics);
    update_and_unlock(piix4, port);
    return vector;
}

static struct pci_function *function_of(struct piix4 *piix4, uint32_t function)
{
    if (function == ISA_BRIDGE_FUNCTION)
        return &piix4->isa_bridge;
    if (function == IDE_FUNCTION)
        return &piix4->ide;
    return function == POWER_FUNCTION ? &piix4->power : NULL;
}

uint32_t piix4_read_config(struct piix4 *piix4, uint32_t function, uint32_t offset)
{
    spin_lock(&piix4->lock);
    uint32_t word = pci_read(function_of(piix4, function), offset);
    spin_unlock(&piix4->lock);
    return word;
}

void piix4_write_config(struct piix4 *piix4, uint32_t function, uint32_t offset, uint32_t word)
{
    spin_lock(&piix4->lock);
    pci_write(function_of(piix4, function), offset, word);
    spin_unlock(&piix4->lock);
}

/* PM_PORTS or more for a port that is not the power function's. */
static uint32_t power_port(const struct piix4 *piix4, uint32_t address)
{
    bool enabled = pci_read(&piix4->power, PMREGMISC) & PMREGMISC_ENABLE;
    return enabled ? address - (pci_read(&piix4->power, PMBA) & PMBA_BASE) : PM_PORTS;
}

static uint8_t read_port(struct piix4 *piix4, struct bus_access *access, uint32_t address)
{
    uint32_t second = address % 2;
    switch (address - second) {
    case PORT_MASTER:
        return i8259_read(&piix4->pics, I8259_MASTER, second);
    case PORT_SLAVE:
        return i8259_read(&piix4->pics, I8259_SLAVE, second);
    case PORT_ELCR:
        return piix4->pics.chips[second].elcr;
    case PORT_RTC:
        /* Kernels poll it for two seconds to measure the clock. At the ISA bus's true pace, that is cheap. */
        access->wait = piix4->isa_cycles;
        return second ? mc146818_read(&piix4->rtc, piix4->rtc_index, port_now(access->port)) : FLOATING;
    default:
        return power_port(piix4, address) < PM_PORTS ? 0 : FLOATING;
    }
}

static void write_port(struct piix4 *piix4, struct bus_access *access, uint32_t address, uint8_t value)
{
    uint32_t second = address % 2;
    switch (address - second) {
    case PORT_MASTER:
        i8259_write(&piix4->pics, I8259_MASTER, second, value);
        break;
    case PORT_SLAVE:
        i8259_write(&piix4->pics, I8259_SLAVE, second, value);
        break;
    case PORT_ELCR:
        piix4->pics.chips[second].elcr = value;
        break;
    case PORT_RTC:
        access->wait = piix4->isa_cycles;
        if (second)
            mc146818_write(&piix4->rtc, piix4->rtc_index, value, port_now(access->port));
        else
            piix4->rtc_index = value % MC146818_REGISTERS;
        break;
    default:
        if (power_port(piix4, address) == PMCNTRL_HIGH && (value & SUSPEND_BITS) == SUSPEND_SOFT_OFF)
            port_halt(access->port, HALT_POWER_OFF, 0);
    }
}

/* The ISA bus is a byte wide. */
static uint32_t piix4_read(void *device, struct bus_access *access)
{
    struct piix4 *piix4 = device;
    uint32_t value = 0;
    spin_lock(&piix4->lock);
    for (uint32_t byte = 0; byte < access->size; byte++)
        value |= (uint32_t)read_port(piix4, access, access->offset + byte) << (8 * byte);
    update_and_unlock(piix4, access->port);
    return value;
}

static void piix4_write(void *device, struct bus_access *access, uint32_t value)
{
    struct piix4 *piix4 = device;
    spin_lock(&piix4->lock);
    for (uint32_t byte = 0; byte < access->size; byte++)
        write_port(piix4, access, access->offset + byte, (uint8_t)(value >> (8 * byte)));
    update_and_unlock(piix4, access->port);
}

const struct device_ops piix4_ops = {.name = "piix4", .read = piix4_read, .write = piix4_write};
