/* The configuration space of a PCI function that has no base address registers. Its owner locks it. */
#ifndef INTERCONNECT_MALTA_PCI_H
#define INTERCONNECT_MALTA_PCI_H

#include "base/bits.h"

/* Byte offsets of its words. From PCI_SPECIFIC on, they are the device's own. */
enum { PCI_ID = 0x00, PCI_COMMAND = 0x04, PCI_CLASS = 0x08, PCI_HEADER = 0x0c, PCI_SPECIFIC = 0x40, PCI_BYTES = 0x100 };

#define PCI_COMMAND_BITS  BITS(9, 0)
#define PCI_MULTIFUNCTION BIT(23)
#define PCI_ABSENT        UINT32_MAX

struct pci_function {
    uint32_t words[PCI_BYTES / 4];
};

static inline struct pci_function pci_function(uint32_t vendor, uint32_t device, uint32_t class, uint32_t header)
{
    return (struct pci_function){
        {[PCI_ID / 4] = device << 16 | vendor, [PCI_CLASS / 4] = class << 16, [PCI_HEADER / 4] = header}};
}

static inline uint32_t pci_read(const struct pci_function *function, uint32_t offset)
{
    return function ? function->words[offset / 4] : PCI_ABSENT;
}

static inline void pci_write(struct pci_function *function, uint32_t offset, uint32_t word)
{
    if (function && (offset == PCI_COMMAND || offset >= PCI_SPECIFIC))
        function->words[offset / 4] = offset == PCI_COMMAND ? word & PCI_COMMAND_BITS : word;
}

#endif
