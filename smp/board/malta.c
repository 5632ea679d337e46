#include "smp/board/malta.h"

enum { I8259_SOURCE = 3, ISA_INTERRUPTS = 16 };
enum { REVISION_ADDRESS = 0x1fc00010, REVISION_CORE_LV_WITH_GT64120 = 0x420 };

bool malta_create_south_bridge(struct malta *malta, struct gic *gic, const struct settings *settings,
                               struct vzsim_error *error)
{
    if (!gic)
        return FAIL(error,
                    "board.gic_base: Malta's interrupts pass through the GIC; to hide it, set board.gcr_base=none");
    if (settings->board.uart_source >= ISA_INTERRUPTS)
        return FAIL(error, "board.uart_source: on Malta it is an ISA interrupt; give 0 to %d", ISA_INTERRUPTS - 1);

    /* Software that knows of no GIC finds the 8259s on the first VPE's IP2, as on a board without one. */
    gic_preset(gic, I8259_SOURCE, (struct gic_route){0});
    malta->south_bridge = piix4_create(gic_line(gic, I8259_SOURCE), settings->board.clock);
    return malta->south_bridge || OUT_OF_MEMORY(error);
}

bool malta_attach_bridges(struct malta *malta, struct bus *bus, const struct settings *settings,
                          struct vzsim_error *error)
{
    const uint32_t base = *settings->boot.bios ? GT64120_RESET_BASE : GT64120_BASE;
    malta->north_bridge = gt64120_create(bus, base, malta->south_bridge);
    return (malta->north_bridge && bus_attach(bus, GT64120_IO_BASE, PIIX4_IO_BYTES, &piix4_ops, malta->south_bridge)) ||
           OUT_OF_MEMORY(error);
}

void malta_finish(struct malta *malta)
{
    gt64120_destroy(malta->north_bridge);
    piix4_destroy(malta->south_bridge);
}

void malta_stamp_revision(struct memory *memory)
{
    const uint32_t revision = REVISION_CORE_LV_WITH_GT64120;
    memory_write(memory, REVISION_ADDRESS, &revision, sizeof revision);
}
