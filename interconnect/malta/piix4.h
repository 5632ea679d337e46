/*
 * Malta's south bridge: the 8259s, the real-time clock and the power switch. Its region is the whole of PCI I/O space,
 * where a port that nothing claims reads 0xFF. Any VPE may use it; it locks for itself.
 */
#ifndef INTERCONNECT_MALTA_PIIX4_H
#define INTERCONNECT_MALTA_PIIX4_H

#include "interconnect/bus.h"
#include "interconnect/irq_line.h"

enum { PIIX4_IO_BYTES = 0x200000 };

struct piix4;
extern const struct device_ops piix4_ops;

/* `output` is the 8259s'. NULL when the host has no room. */
struct piix4 *piix4_create(struct irq_line output, uint64_t cycles_per_second);
void piix4_destroy(struct piix4 *piix4);

/* The input of an ISA interrupt, 0 to 15. */
struct irq_line piix4_line(struct piix4 *piix4, uint32_t irq);

/* The PCI cycles that the north bridge sends: interrupt acknowledge, and configuration of one aligned word. */
uint8_t piix4_acknowledge(struct piix4 *piix4, struct port *port);
uint32_t piix4_read_config(struct piix4 *piix4, uint32_t function, uint32_t offset);
void piix4_write_config(struct piix4 *piix4, uint32_t function, uint32_t offset, uint32_t word);

#endif
