#include "interconnect/malta/gt64120.h"

#include "interconnect/malta/pci.h"

#include <stdlib.h>

enum {
    PCI0_IO_LOW = 0x048,
    PCI0_IO_HIGH = 0x050,
    PCI0_MEMORY0_LOW = 0x058,
    PCI0_MEMORY0_HIGH = 0x060,
    INTERNAL_SPACE = 0x068,
    PCI0_MEMORY1_LOW = 0x080,
    PCI0_MEMORY1_HIGH = 0x088,
    PCI0_IO_REMAP = 0x0f0,
    PCI0_MEMORY0_REMAP = 0x0f8,
    PCI0_MEMORY1_REMAP = 0x100,
    INTERRUPT_CAUSE = 0xc18,
    PCI0_ACKNOWLEDGE = 0xc34,
    PCI0_CONFIG_ADDRESS = 0xcf8,
    PCI0_CONFIG_DATA = 0xcfc,
    GT64120_BYTES = 0x1000,
};

#define CONFIG_ENABLE       BIT(31)
#define CONFIG_BUS_AND_SLOT BITS(23, 11)
#define CONFIG_FUNCTION     BITS(10, 8)
#define CONFIG_OFFSET       BITS(7, 2)

enum { WINDOW_SHIFT = 21, WINDOW_HIGH_BITS = 0x7f };
#define WINDOW_LOW(address)  ((address) >> WINDOW_SHIFT)
#define WINDOW_HIGH(address) (WINDOW_LOW(address) & WINDOW_HIGH_BITS)

enum { GALILEO = 0x11ab, GT64120_ID = 0x4620, CLASS_HOST_BRIDGE = 0x0600 };
enum { OWN_SLOT = 0, SOUTH_BRIDGE_SLOT = 10, NO_SLOT = -1 };

struct gt64120 {
    struct spinlock lock;
    struct bus_region *region;
    struct piix4 *south_bridge;
    struct pci_function own;
    uint32_t registers[GT64120_BYTES / 4];
};

/* As Malta's firmware leaves them. */
static const uint32_t windows[][2] = {
    {PCI0_IO_LOW, WINDOW_LOW(GT64120_IO_BASE)},   {PCI0_IO_HIGH, WINDOW_HIGH(GT64120_IO_BASE)},
    {PCI0_IO_REMAP, WINDOW_LOW(GT64120_IO_BASE)}, {PCI0_MEMORY0_LOW, WINDOW_LOW(0x10000000)},
    {PCI0_MEMORY0_HIGH, WINDOW_HIGH(0x17ffffff)}, {PCI0_MEMORY0_REMAP, WINDOW_LOW(0x10000000)},
    {PCI0_MEMORY1_LOW, WINDOW_LOW(0x18200000)},   {PCI0_MEMORY1_HIGH, WINDOW_HIGH(0x1bdfffff)},
    {PCI0_MEMORY1_REMAP, WINDOW_LOW(0x18200000)},
};

static int32_t selected_slot(uint32_t address)
{
    return address & CONFIG_ENABLE ? (int32_t)field_get(address, CONFIG_BUS_AND_SLOT) : NO_SLOT;
}

static struct pci_function *own_function(struct gt64120 *gt, uint32_t address)
{
    return selected_slot(address) == OWN_SLOT && !(address & CONFIG_FUNCTION) ? &gt->own : NULL;
}

static uint32_t read_word(struct gt64120 *gt, uint32_t offset)
{
    if (offset != PCI0_CONFIG_DATA)
        return gt->registers[offset / 4];
    uint32_t address = gt->registers[PCI0_CONFIG_ADDRESS / 4];
    if (selected_slot(address) == SOUTH_BRIDGE_SLOT)
        return piix4_read_config(gt->south_bridge, field_get(address, CONFIG_FUNCTION), address & CONFIG_OFFSET);
    return pci_read(own_function(gt, address), address & CONFIG_OFFSET);
}

static void write_word(struct gt64120 *gt, uint32_t offset, uint32_t word)
{
    uint32_t address = gt->registers[PCI0_CONFIG_ADDRESS / 4];
    if (offset == PCI0_CONFIG_DATA && selected_slot(address) == SOUTH_BRIDGE_SLOT)
        piix4_write_config(gt->south_bridge, field_get(address, CONFIG_FUNCTION), address & CONFIG_OFFSET, word);
    else if (offset == PCI0_CONFIG_DATA)
        pci_write(own_function(gt, address), address & CONFIG_OFFSET, word);
    else if (offset != INTERRUPT_CAUSE)
        gt->registers[offset / 4] = word;
    if (offset == INTERNAL_SPACE)
        bus_move(gt->region, word << WINDOW_SHIFT, true);
}

static uint32_t gt64120_read(void *device, struct bus_access *access)
{
    struct gt64120 *gt = device;
    if (access->offset == PCI0_ACKNOWLEDGE)
        return piix4_acknowledge(gt->south_bridge, access->port);
    spin_lock(&gt->lock);
    uint32_t word = read_word(gt, bus_register(access));
    spin_unlock(&gt->lock);
    return bus_lanes(access, word);
}

static void gt64120_write(void *device, struct bus_access *access, uint32_t value)
{
    struct gt64120 *gt = device;
    uint32_t offset = bus_register(access);
    uint32_t low = 8 * (access->offset - offset);
    spin_lock(&gt->lock);
    write_word(gt, offset, bits_merge(read_word(gt, offset), bus_size_mask(access) << low, value << low));
    spin_unlock(&gt->lock);
}

static const struct device_ops gt64120_ops = {.name = "gt64120", .read = gt64120_read, .write = gt64120_write};

struct gt64120 *gt64120_create(struct bus *bus, uint32_t base, struct piix4 *south_bridge)
{
    struct gt64120 *gt = calloc(1, sizeof *gt);
    if (gt)
        gt->region = bus_attach(bus, base, GT64120_BYTES, &gt64120_ops, gt);
    if (!gt || !gt->region) {
        free(gt);
        return NULL;
    }
    gt->south_bridge = south_bridge;
    gt->own = pci_function(GALILEO, GT64120_ID, CLASS_HOST_BRIDGE, 0);
    gt->registers[INTERNAL_SPACE / 4] = WINDOW_LOW(base);
    for (size_t i = 0; i < COUNT_OF(windows); i++)
        gt->registers[windows[i][0] / 4] = windows[i][1];
    return gt;
}

void gt64120_destroy(struct gt64120 *gt)
{
    free(gt);
}
