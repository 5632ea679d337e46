#include "smp/board/board.h"

#include "smp/load/segments.h"

#include <inttypes.h>
#include <string.h>

#define ADDRESS_SPACE    (UINT64_C(1) << 32)
#define MOST_RAM_ADVISED (2048 * MIB)

enum { BOOT_VECTORS = 0x1fc00000 };

/* Reset, then the vectors that Status.BEV selects: refill, cache error, general, interrupt and debug. */
static const uint32_t boot_vector_offsets[] = {0x000, 0x200, 0x300, 0x380, 0x400, 0x480};

/* 1: wait; b 1b; nop. A VPE with no handler then sleeps where the report can say so, rather than run through zeroes. */
static const uint32_t parking_loop[] = {0x42000020, 0x1000fffe, 0x00000000};

static bool overlap(uint64_t base, uint64_t size, uint64_t other_base, uint64_t other_size)
{
    return base < other_base + other_size && other_base < base + size;
}

static bool check_place(const struct interconnect *interconnect, const char *name, uint32_t base, uint32_t size,
                        struct vzsim_error *error)
{
    if ((uint64_t)base + size > ADDRESS_SPACE)
        return FAIL(error, "%s at 0x%08x would end past the 4 GiB of physical addresses", name, base);
    for (uint32_t i = 0; i < interconnect->memory.window_count; i++) {
        const struct memory_window *window = &interconnect->memory.windows[i];
        if (overlap(base, size, window->address, window->size))
            return FAIL(error, "%s at 0x%08x overlaps the %s at 0x%08x; move one, or lower board.low_ram", name, base,
                        window->read_only ? "ROM" : "RAM", window->address);
    }
    for (uint32_t i = 0; i < interconnect->bus.region_count; i++) {
        const struct bus_region *region = &interconnect->bus.regions[i];
        if (region->enabled && overlap(base, size, region->base, region->size))
            return FAIL(error, "%s at 0x%08x overlaps %s at 0x%08x; move one", name, base, region->ops->name,
                        region->base);
    }
    return true;
}

static bool add_window(struct interconnect *interconnect, const char *name, struct memory_window window,
                       struct vzsim_error *error)
{
    if (!window.size)
        return true;
    if ((window.address | window.size) & PAGE_OFFSET)
        return FAIL(error, "%s at 0x%08x must start and end on a multiple of 4K", name, window.address);
    return check_place(interconnect, name, window.address, window.size, error) &&
           (memory_add_window(&interconnect->memory, window) || FAIL(error, "the board has too many ranges of memory"));
}

static void park_boot_vectors(struct memory *memory)
{
    const struct memory_window *window = memory_window_at(memory, BOOT_VECTORS);
    for (size_t i = 0; window && window->read_only && i < COUNT_OF(boot_vector_offsets); i++)
        memory_write(memory, BOOT_VECTORS + boot_vector_offsets[i], parking_loop, sizeof parking_loop);
}

bool board_parks_at(const struct memory *memory, uint32_t address)
{
    for (size_t i = 0; is_unmapped(address) && i < COUNT_OF(boot_vector_offsets); i++) {
        const uint32_t loop = BOOT_VECTORS + boot_vector_offsets[i];
        const struct memory_window *window = memory_window_at(memory, loop);
        if (window && physical_address(address) - loop < sizeof parking_loop)
            return memcmp(memory->host + window_place(window, loop), parking_loop, sizeof parking_loop) == 0;
    }
    return false;
}

bool board_map_memory(struct interconnect *interconnect, const struct settings *settings, struct vzsim_error *error)
{
    const struct board_settings *board = &settings->board;
    const uint32_t ram = settings->machine.memory;
    const uint32_t low = settings_low_ram(settings);
    const uint32_t size = (ram + board->rom_size + PAGE_OFFSET) & ~PAGE_OFFSET;

    if (!memory_init(&interconnect->memory, size, interconnect->ports, settings->run.deterministic))
        return OUT_OF_MEMORY(error);
    if (!add_window(interconnect, "RAM", (struct memory_window){0, low, 0, false}, error) ||
        !add_window(interconnect, "ROM", (struct memory_window){board->rom_base, board->rom_size, ram, true}, error) ||
        !add_window(interconnect, "RAM", (struct memory_window){board->high_ram_base, ram - low, low, false}, error))
        return false;
    park_boot_vectors(&interconnect->memory);
    return board->chipset != CHIPSET_MALTA ||
           (add_window(interconnect, "RAM", (struct memory_window){MALTA_RAM_ALIAS, low, 0, false}, error) &&
            add_window(interconnect, "flash", (struct memory_window){MALTA_FLASH_BASE, board->rom_size, ram, true},
                       error));
}

/* The least machine.memory with which a range is all RAM; 0 if there is none, as where the devices lie. */
static uint64_t ram_needed(const struct board_settings *board, uint32_t address, uint64_t end)
{
    if (end <= board->low_ram)
        return end;
    return address >= board->high_ram_base ? board->low_ram + end - board->high_ram_base : 0;
}

bool board_check_room(const struct memory *memory, const struct settings *settings, uint32_t address, uint32_t size,
                      struct vzsim_error *error)
{
    const uint64_t end = (uint64_t)address + size;
    const struct memory_window *window = memory_window_at(memory, address);
    if (window && end <= (uint64_t)window->address + window->size)
        return true;
    if (window && window->read_only)
        return FAIL(error, "ends at 0x%08" PRIx64 ", past the boot ROM", end);

    const uint64_t needed = ram_needed(&settings->board, address, end);
    if (!needed || needed > MOST_RAM_ADVISED)
        return FAIL(error,
                    "lies at 0x%08x to 0x%08" PRIx64 ", which is not all memory; put it in RAM, as at 0x80100000",
                    address, end);
    uint64_t enough = MIB;
    while (enough < needed)
        enough *= 2;
    return FAIL(error, "ends at 0x%08" PRIx64 ", past the %" PRIu64 " MiB of RAM; try --memory %" PRIu64 "M", end,
                settings->machine.memory / MIB, enough / MIB);
}

struct bus_region *board_attach(struct interconnect *interconnect, uint32_t base, uint32_t size,
                                const struct device_ops *ops, void *device, struct vzsim_error *error)
{
    if (!check_place(interconnect, ops->name, base, size, error))
        return NULL;
    struct bus_region *region = bus_attach(&interconnect->bus, base, size, ops, device);
    if (!region)
        error_set(error, "%s: the bus already has its %d devices", ops->name, BUS_MAX_REGIONS);
    return region;
}

/* What the steps below share. */
struct assembly {
    struct board *board;
    struct interconnect *interconnect;
    const struct settings *settings;
    struct bus_region *gic_region;
    struct vzsim_error *error;
};

/* For a device whose size is a power of two. It is NULL if the host had no room for it. */
static struct bus_region *place(const struct assembly *assembly, uint32_t base, uint32_t size,
                                const struct device_ops *ops, void *device)
{
    if (!device)
        (void)OUT_OF_MEMORY(assembly->error);
    else if (base % size)
        error_set(assembly->error, "%s at 0x%08x must start on a multiple of its size, 0x%x", ops->name, base, size);
    else
        return board_attach(assembly->interconnect, base, size, ops, device, assembly->error);
    return NULL;
}

static bool add_gic(struct assembly *assembly)
{
    const struct settings *settings = assembly->settings;
    struct board *board = assembly->board;
    if (!settings->board.gic_base)
        return true;

    board->gic = gic_create(assembly->interconnect, &settings->gic);
    assembly->gic_region = place(assembly, settings->board.gic_base, GIC_BYTES, &gic_ops, board->gic);
    if (!assembly->gic_region)
        return false;

    board->generator = generator_create(board->gic, &settings->storm);
    if (!settings->board.generator_base)
        return board->generator || OUT_OF_MEMORY(assembly->error);
    return place(assembly, settings->board.generator_base, GENERATOR_BYTES, &generator_ops, board->generator);
}

static bool add_cm(const struct assembly *assembly)
{
    const struct settings *settings = assembly->settings;
    if (!settings->board.gcr_base)
        return true;

    const struct cm_config config = {.gcr_base = settings->board.gcr_base, .start_all = settings->machine.start_all};
    struct cm *cm = assembly->board->cm = cm_create(assembly->interconnect, &config);
    if (!place(assembly, config.gcr_base, GCR_BYTES, &gcr_ops, cm))
        return false;

    struct bus_region *cpc = NULL;
    if (settings->board.cpc_base) {
        cpc = place(assembly, settings->board.cpc_base, CPC_BYTES, &cpc_ops, cm);
        if (!cpc)
            return false;
    }
    cm_adopt(cm, assembly->gic_region, cpc);
    return true;
}

static void uart_output(void *console, uint8_t byte)
{
    console_write(console, &byte, 1);
}

static bool add_uart(const struct assembly *assembly, struct console *console)
{
    const struct board_settings *settings = &assembly->settings->board;
    struct board *board = assembly->board;
    if (!settings->uart_base)
        return true;

    struct uart_config config = {.shift = settings->uart_shift, .output = uart_output, .context = console};
    if (board->malta.south_bridge)
        config.line = piix4_line(board->malta.south_bridge, settings->uart_source);
    else if (board->gic)
        config.line = gic_line(board->gic, settings->uart_source);
    board->uart = uart_create(&config);
    return place(assembly, settings->uart_base, (uint32_t)UART_REGISTERS << config.shift, &uart_ops, board->uart);
}

static bool add_system_registers(const struct assembly *assembly)
{
    const uint32_t base = assembly->settings->board.system_base;
    struct system_registers *registers = &assembly->board->system_registers;
    registers->ram_mib = (uint32_t)(assembly->settings->machine.memory / MIB);
    return !base || place(assembly, base, SYSTEM_REGISTERS_BYTES, &system_registers_ops, registers);
}

bool board_add_devices(struct board *board, struct interconnect *interconnect, const struct settings *settings,
                       struct console *console, struct vzsim_error *error)
{
    struct assembly assembly = {.board = board, .interconnect = interconnect, .settings = settings, .error = error};
    interconnect->bus.unclaimed = settings->board.unclaimed;
    const bool is_malta = settings->board.chipset == CHIPSET_MALTA;
    return add_gic(&assembly) && add_cm(&assembly) &&
           (!is_malta || malta_create_south_bridge(&board->malta, board->gic, settings, error)) &&
           add_uart(&assembly, console) && add_system_registers(&assembly) &&
           (!is_malta || malta_attach_bridges(&board->malta, &interconnect->bus, settings, error));
}

void board_finish(struct board *board)
{
    malta_finish(&board->malta);
    if (board->uart)
        uart_destroy(board->uart);
    if (board->cm)
        cm_destroy(board->cm);
    if (board->generator)
        generator_destroy(board->generator);
    if (board->gic)
        gic_destroy(board->gic);
}
