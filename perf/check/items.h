/* The state that guests share and a hypervisor must switch, as an array of words; and which of them an instruction
 * uses. */
#ifndef PERF_CHECK_ITEMS_H
#define PERF_CHECK_ITEMS_H

#include "core/vpe.h"

enum { ACCUMULATORS = 4, VECTOR_WORDS = 4, MAX_OPERAND_ITEMS = 16 };

enum item {
    ITEM_HI,
    ITEM_LO = ITEM_HI + ACCUMULATORS,
    ITEM_DSPCONTROL = ITEM_LO + ACCUMULATORS,
    ITEM_FCSR,
    ITEM_MSACSR,
    ITEM_LLBIT,
    ITEM_WIRED_ENTRIES,                     /* a hash of those in the guest TLB */
    ITEM_CP0,                               /* plus enum cp0_register; 0 for what a guest does not own */
    ITEM_VECTOR = ITEM_CP0 + CP0_REGISTERS, /* plus VECTOR_WORDS for each FPU or MSA register */
    ITEMS = ITEM_VECTOR + 32 * VECTOR_WORDS
};

/* Whether a guest TLB entry can translate anything. */
bool entry_is_live(const struct tlb_entry *entry);

void items_capture(const struct vpe *vpe, uint32_t values[ITEMS]);

/* The units of which one must be enabled to reach an item, and those that root enables: PERMIT_UNIT bits. */
uint32_t item_units(uint32_t item);
uint32_t items_open_units(const struct vpe *vpe);

/* Whether it acts on a guest that never reads it. */
bool item_always_acts(uint32_t item);

/* Whether taking an exception may write it. */
bool item_records_exceptions(uint32_t item);

/* The group under which findings about it are folded; and its own name, which may be put in `text`. */
const char *item_subject(uint32_t item);
const char *item_name(uint32_t item, char *text, size_t size);

struct item_list {
    uint32_t count;
    uint16_t items[MAX_OPERAND_ITEMS];
};

struct item_use {
    struct item_list reads, writes;
};

/* By a guest. One that both reads and writes a vector register counts only as writing it. */
struct item_use items_used_by(const struct vpe *vpe, uint32_t word);

#endif
