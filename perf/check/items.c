#include "perf/check/items.h"

#include "base/rng.h"

#include <stdio.h>
#include <string.h>

/* Any operation may set these, and a hypervisor must clear some to restore the register without trapping. */
#define CSR_CAUSES BITS(17, 12)

enum { KSEG0_AND_KSEG1 = 2, SEGMENT_PAIR_SHIFT = 30, FPU_WORDS = 2 };

/* Software that lacks EHINV retires an entry by giving it an unmapped address. */
bool entry_is_live(const struct tlb_entry *entry)
{
    return !(entry->entryhi & ENTRYHI_EHINV) && ((entry->entrylo[0] | entry->entrylo[1]) & ENTRYLO_V) &&
           entry->entryhi >> SEGMENT_PAIR_SHIFT != KSEG0_AND_KSEG1;
}

static uint32_t hash_wired_entries(const struct vpe *vpe)
{
    uint64_t hash = 0;
    for (uint32_t i = 0; i < min_u32(vpe->guest.wired, vpe->guest_tlb.size); i++) {
        const struct tlb_entry *entry = &vpe->guest_tlb.entries[i];
        if (entry_is_live(entry) && entry->guest_id == field_get(vpe->root.guestctl1, GUESTCTL1_ID))
            hash = hash_add(hash_add(hash, (uint64_t)entry->entryhi << 32 | entry->pagemask),
                            (uint64_t)entry->entrylo[0] << 32 | entry->entrylo[1]);
    }
    return (uint32_t)hash;
}

void items_capture(const struct vpe *vpe, uint32_t values[ITEMS])
{
    memcpy(&values[ITEM_HI], vpe->hi, sizeof vpe->hi);
    memcpy(&values[ITEM_LO], vpe->lo, sizeof vpe->lo);
    memcpy(&values[ITEM_VECTOR], vpe->wr, sizeof vpe->wr);
    values[ITEM_DSPCONTROL] = vpe->dspcontrol;
    values[ITEM_FCSR] = vpe->fcsr & ~CSR_CAUSES;
    values[ITEM_MSACSR] = vpe->msacsr & ~CSR_CAUSES;
    values[ITEM_LLBIT] = vpe->guest.lladdr & LLADDR_LLB;
    values[ITEM_WIRED_ENTRIES] = hash_wired_entries(vpe);

    /* What follows time, interrupts or the controller's mode is not the guest's to keep. */
    uint32_t *cp0 = &values[ITEM_CP0];
    memcpy(cp0, vpe->guest.reg, sizeof vpe->guest.reg);
    cp0[CP0_Random] = cp0[CP0_Count] = cp0[CP0_LLAddr] = 0;
    cp0[CP0_Cause] &= ~(CAUSE_TI | CAUSE_PCI | CAUSE_IP);
    cp0[CP0_SRSCtl] &= ~SRSCTL_EICSS;
    cp0[CP0_Config3] &= ~CONFIG3_VEIC;
}

static bool is_cp0(uint32_t item)
{
    return item >= ITEM_CP0 && item < ITEM_VECTOR;
}

uint32_t item_units(uint32_t item)
{
    if (item >= ITEM_VECTOR)
        return PERMIT_UNIT(UNIT_MSA) | bits_if((item - ITEM_VECTOR) % VECTOR_WORDS < FPU_WORDS, PERMIT_UNIT(UNIT_FPU));
    if (item <= ITEM_DSPCONTROL && item != ITEM_HI && item != ITEM_LO)
        return PERMIT_UNIT(UNIT_DSP);
    if (item == ITEM_FCSR)
        return PERMIT_UNIT(UNIT_FPU);
    return PERMIT_UNIT(item == ITEM_MSACSR ? UNIT_MSA : UNIT_BASE);
}

uint32_t items_open_units(const struct vpe *vpe)
{
    return PERMIT_UNIT(UNIT_BASE) | bits_if(vpe->root.status & STATUS_CU1, PERMIT_UNIT(UNIT_FPU)) |
           bits_if(vpe->root.status & STATUS_MX, PERMIT_UNIT(UNIT_DSP)) |
           bits_if(vpe->root.config5 & CONFIG5_MSAEN, PERMIT_UNIT(UNIT_MSA));
}

bool item_always_acts(uint32_t item)
{
    switch (item) {
    case ITEM_WIRED_ENTRIES:
    case ITEM_CP0 + CP0_Status:
    case ITEM_CP0 + CP0_EBase:
    case ITEM_CP0 + CP0_IntCtl:
    case ITEM_CP0 + CP0_SegCtl0:
    case ITEM_CP0 + CP0_SegCtl1:
    case ITEM_CP0 + CP0_SegCtl2:
        return true;
    default:
        return false;
    }
}

bool item_records_exceptions(uint32_t item)
{
    switch (item) {
    case ITEM_CP0 + CP0_Status:
    case ITEM_CP0 + CP0_Cause:
    case ITEM_CP0 + CP0_EPC:
    case ITEM_CP0 + CP0_SRSCtl:
    case ITEM_CP0 + CP0_BadVAddr:
    case ITEM_CP0 + CP0_BadInstr:
    case ITEM_CP0 + CP0_BadInstrP:
    case ITEM_CP0 + CP0_Context:
    case ITEM_CP0 + CP0_EntryHi:
        return true;
    default:
        return false;
    }
}

const char *item_subject(uint32_t item)
{
    if (is_cp0(item))
        return cp0_table[item - ITEM_CP0].name;
    if (item >= ITEM_VECTOR)
        return item_units(item) & PERMIT_UNIT(UNIT_FPU) ? "FPU registers" : "MSA registers";
    switch (item) {
    case ITEM_HI:
    case ITEM_LO:
        return "HI/LO";
    case ITEM_DSPCONTROL:
        return "DSPControl";
    case ITEM_FCSR:
        return "FCSR";
    case ITEM_MSACSR:
        return "MSACSR";
    case ITEM_LLBIT:
        return "LLbit";
    case ITEM_WIRED_ENTRIES:
        return "wired TLB entries";
    default:
        return "DSP accumulators";
    }
}

const char *item_name(uint32_t item, char *text, size_t size)
{
    const char *half = item < ITEM_LO ? "HI" : "LO";
    if (item == ITEM_HI || item == ITEM_LO)
        return half;
    if (item < ITEM_DSPCONTROL)
        snprintf(text, size, "%s of $ac%u", half, item % ACCUMULATORS);
    else if (is_cp0(item))
        snprintf(text, size, "Guest.%s", item_subject(item));
    else if (item >= ITEM_VECTOR)
        snprintf(text, size, "word %u of $%c%u", (item - ITEM_VECTOR) % VECTOR_WORDS,
                 item_units(item) & PERMIT_UNIT(UNIT_FPU) ? 'f' : 'w', (item - ITEM_VECTOR) / VECTOR_WORDS);
    else
        return item_subject(item);
    return text;
}
