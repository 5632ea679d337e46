#include "smp/board/device_tree.h"

#include "interconnect/cm.h"
#include "interconnect/system_registers.h"
#include "interconnect/uart.h"

#include <libfdt.h>
#include <stdio.h>
#include <stdlib.h>

enum { DTB_LIMIT_MIB = 2, BOARD_BYTES = 4096, CPU_NODE_BYTES = 80, CHOSEN_BYTES = 256 };
enum { GIC_SHARED = 0, GIC_LOCAL = 1, GIC_COMPARE = 1, TRIGGER_NONE = 0, LEVEL_HIGH = 4 };
enum { UART_HZ = 1843200 };
enum phandle { CLOCK = 1, CPU_INTERRUPTS, GIC, SYSTEM };

/* The tree is given room for any board, so only its completion is checked. */
struct node_name {
    char text[48];
};

static struct node_name name_at(const char *name, uint32_t address)
{
    struct node_name result;
    snprintf(result.text, sizeof result.text, "%s@%x", name, address);
    return result;
}

static void add_text(void *tree, const char *name, const char *text)
{
    fdt_property(tree, name, text, (int)strlen(text) + 1);
}

static void begin_node_at(void *tree, const char *name, uint32_t base, uint32_t size)
{
    const fdt32_t reg[] = {cpu_to_fdt32(base), cpu_to_fdt32(size)};
    fdt_begin_node(tree, name_at(name, base).text);
    fdt_property(tree, "reg", reg, sizeof reg);
}

static void add_interrupt(void *tree, uint32_t kind, uint32_t number, uint32_t trigger)
{
    const fdt32_t cells[] = {cpu_to_fdt32(kind), cpu_to_fdt32(number), cpu_to_fdt32(trigger)};
    fdt_property_u32(tree, "interrupt-parent", GIC);
    fdt_property(tree, "interrupts", cells, sizeof cells);
}

static void mark_interrupt_controller(void *tree, uint32_t cells, enum phandle phandle)
{
    fdt_property(tree, "interrupt-controller", "", 0);
    fdt_property_u32(tree, "#interrupt-cells", cells);
    fdt_property_u32(tree, "#address-cells", 0);
    fdt_property_u32(tree, "phandle", phandle);
}

static void describe_ram(void *tree, uint32_t base, uint32_t size)
{
    if (!size)
        return;
    begin_node_at(tree, "memory", base, size);
    add_text(tree, "device_type", "memory");
    fdt_end_node(tree);
}

static void describe_processors(void *tree, const struct settings *settings)
{
    /* Software takes Count to run at half of this. */
    fdt_begin_node(tree, "clock");
    add_text(tree, "compatible", "fixed-clock");
    fdt_property_u32(tree, "#clock-cells", 0);
    fdt_property_u32(tree, "clock-frequency", 2 * (settings->board.clock / settings->timing.count_divider));
    fdt_property_u32(tree, "phandle", CLOCK);
    fdt_end_node(tree);

    fdt_begin_node(tree, "cpus");
    fdt_property_u32(tree, "#address-cells", 1);
    fdt_property_u32(tree, "#size-cells", 0);
    for (uint32_t id = 0; id < settings_vpe_count(settings); id++) {
        fdt_begin_node(tree, name_at("cpu", id).text);
        add_text(tree, "device_type", "cpu");
        fdt_property_u32(tree, "reg", id);
        fdt_property_u32(tree, "clocks", CLOCK);
        fdt_end_node(tree);
    }
    fdt_end_node(tree);

    fdt_begin_node(tree, "interrupt-controller");
    add_text(tree, "compatible", "mti,cpu-interrupt-controller");
    mark_interrupt_controller(tree, 1, CPU_INTERRUPTS);
    fdt_end_node(tree);
}

static void describe_gic(void *tree, const struct settings *settings)
{
    begin_node_at(tree, "interrupt-controller", settings->board.gic_base, GIC_BYTES);
    add_text(tree, "compatible", "mti,gic");
    mark_interrupt_controller(tree, 3, GIC);

    fdt_begin_node(tree, "timer");
    add_text(tree, "compatible", "mti,gic-timer");
    add_interrupt(tree, GIC_LOCAL, GIC_COMPARE, TRIGGER_NONE);
    fdt_property_u32(tree, "clock-frequency", settings->board.clock / settings->gic.counter_divider);
    fdt_end_node(tree);
    fdt_end_node(tree);
}

static void describe_cpc(void *tree, uint32_t base)
{
    begin_node_at(tree, "cpc", base, CPC_BYTES);
    add_text(tree, "compatible", "mti,mips-cpc");
    fdt_end_node(tree);
}

static void describe_uart(void *tree, const struct board_settings *board)
{
    begin_node_at(tree, "serial", board->uart_base, (uint32_t)UART_REGISTERS << board->uart_shift);
    add_text(tree, "compatible", "ns16550a");
    fdt_property_u32(tree, "clock-frequency", UART_HZ);
    fdt_property_u32(tree, "reg-shift", board->uart_shift);
    fdt_property_u32(tree, "reg-io-width", min_u32(BIT(board->uart_shift), sizeof(uint32_t)));
    /* On Malta its line goes to the 8259s, which this tree leaves out; a driver then polls. */
    if (board->gic_base && board->chipset == CHIPSET_NONE)
        add_interrupt(tree, GIC_SHARED, board->uart_source, LEVEL_HIGH);
    fdt_end_node(tree);

    char path[sizeof(struct node_name) + 1];
    snprintf(path, sizeof path, "/%s", name_at("serial", board->uart_base).text);
    fdt_begin_node(tree, "chosen");
    add_text(tree, "stdout-path", path);
    fdt_end_node(tree);
}

static void describe_switch(void *tree, const char *name, uint32_t offset)
{
    fdt_begin_node(tree, name);
    add_text(tree, "compatible", name);
    fdt_property_u32(tree, "regmap", SYSTEM);
    fdt_property_u32(tree, "offset", offset);
    fdt_property_u32(tree, "value", SYSTEM_KEY);
    fdt_end_node(tree);
}

static void describe_system_registers(void *tree, uint32_t base)
{
    static const char compatible[] = "vzsim,system\0syscon";
    begin_node_at(tree, "system-controller", base, SYSTEM_REGISTERS_BYTES);
    fdt_property(tree, "compatible", compatible, sizeof compatible);
    fdt_property_u32(tree, "phandle", SYSTEM);
    fdt_end_node(tree);
    describe_switch(tree, "syscon-reboot", SYSTEM_RESET);
    describe_switch(tree, "syscon-poweroff", SYSTEM_POWER_OFF);
}

static bool describe_board(struct file *file, const struct settings *settings, struct vzsim_error *error)
{
    const struct board_settings *board = &settings->board;
    file->size = BOARD_BYTES + (size_t)settings_vpe_count(settings) * CPU_NODE_BYTES;
    void *tree = file->bytes = calloc(file->size, 1);
    if (!tree)
        return OUT_OF_MEMORY(error);

    fdt_create(tree, (int)file->size);
    fdt_finish_reservemap(tree);
    fdt_begin_node(tree, "");
    add_text(tree, "compatible", "vzsim,board");
    add_text(tree, "model", "vzsim");
    fdt_property_u32(tree, "#address-cells", 1);
    fdt_property_u32(tree, "#size-cells", 1);
    describe_ram(tree, 0, settings_low_ram(settings));
    describe_ram(tree, board->high_ram_base, settings->machine.memory - settings_low_ram(settings));
    describe_processors(tree, settings);
    if (board->gic_base)
        describe_gic(tree, settings);
    if (board->gcr_base && board->cpc_base)
        describe_cpc(tree, board->cpc_base);
    if (board->uart_base)
        describe_uart(tree, board);
    if (board->system_base)
        describe_system_registers(tree, board->system_base);
    fdt_end_node(tree);
    const int status = fdt_finish(tree);
    return status == 0 || FAIL(error, "the board's device tree cannot be made: %s", fdt_strerror(status));
}

static bool read_tree(struct file *tree, const char *path, struct vzsim_error *error)
{
    if (!file_read(tree, path, DTB_LIMIT_MIB, error))
        return false;
    const int status =
        tree->size < sizeof(struct fdt_header) ? -FDT_ERR_TRUNCATED : fdt_check_full(tree->bytes, tree->size);
    return status == 0 ||
           FAIL(error, "is not a whole device tree blob (%s); compile it with dtc -O dtb", fdt_strerror(status));
}

/* Returns libfdt's status. */
static int fill_chosen(void *tree, const struct chosen *chosen)
{
    int node = fdt_path_offset(tree, "/chosen");
    if (node == -FDT_ERR_NOTFOUND)
        node = fdt_add_subnode(tree, 0, "chosen");
    int status = node < 0 ? node : 0;
    if (!status && *chosen->command_line)
        status = fdt_setprop(tree, node, "bootargs", chosen->command_line, (int)strlen(chosen->command_line) + 1);
    if (!status && chosen->initrd_size)
        status = fdt_setprop_u32(tree, node, "linux,initrd-start", chosen->initrd);
    if (!status && chosen->initrd_size)
        status = fdt_setprop_u32(tree, node, "linux,initrd-end", chosen->initrd + chosen->initrd_size);
    return status ? status : fdt_pack(tree);
}

/* The room is zeroed, since the padding in it lands in simulated memory. */
static bool add_chosen(struct file *tree, const struct chosen *chosen, struct vzsim_error *error)
{
    const size_t size = tree->size + strlen(chosen->command_line) + CHOSEN_BYTES;
    uint8_t *room = calloc(size, 1);
    if (!room)
        return OUT_OF_MEMORY(error);
    int status = fdt_open_into(tree->bytes, room, (int)size);
    if (status == 0)
        status = fill_chosen(room, chosen);
    free(tree->bytes);
    *tree = (struct file){.bytes = room, .size = fdt_totalsize(room)};
    return status == 0 || FAIL(error, "its /chosen node cannot be written: %s", fdt_strerror(status));
}

bool device_tree_make(struct file *tree, const struct settings *settings, const struct chosen *chosen,
                      struct vzsim_error *error)
{
    const char *path = settings->boot.dtb;
    *tree = (struct file){0};
    if (!*path)
        return describe_board(tree, settings, error) && add_chosen(tree, chosen, error);
    return (read_tree(tree, path, error) && add_chosen(tree, chosen, error)) || FAIL_IN(error, "%s", path);
}
