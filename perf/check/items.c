#include "perf/check/items.h"

#include "base/rng.h"
#include "core/dsp/dspcontrol.h"
#include "core/fpu/fpu.h"
#include "core/msa/msa.h"
#include "smp/load/segments.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define CSR_MODES (CSR_RM | CSR_ENABLES | CSR_FS)

enum { FPU_WORDS = 2 };

static const struct cp0_field {
    enum cp0_register reg;
    uint32_t mask;
    const char *name;
} cp0_fields[ITEM_CP0 - ITEM_ASID] = {
    {CP0_EntryHi, ENTRYHI_ASID, "Guest.EntryHi.ASID"},
    {CP0_Context, CONTEXT_PTEBASE, "Guest.Context.PTEBase"},
    {CP0_Cause, CAUSE_IV, "Guest.Cause.IV"},
};

/* Values */

/* Software that lacks EHINV retires an entry by giving it an unmapped address. */
bool entry_is_live(const struct tlb_entry *entry)
{
    return !(entry->entryhi & ENTRYHI_EHINV) && ((entry->entrylo[0] | entry->entrylo[1]) & ENTRYLO_V) &&
           !is_unmapped(entry->entryhi);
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

void items_capture(const struct vpe *vpe, struct item_values *values)
{
    uint32_t *of = values->of;
    memset(&of[COUNT_OF(values->of) - ITEM_BLOCK], 0, ITEM_BLOCK * sizeof *of);
    memcpy(&of[ITEM_VECTOR], vpe->wr, sizeof vpe->wr);
    memcpy(&of[ITEM_HI], vpe->hi, sizeof vpe->hi);
    memcpy(&of[ITEM_LO], vpe->lo, sizeof vpe->lo);
    of[ITEM_DSP_POS] = vpe->dspcontrol & DSPCONTROL_POS;
    of[ITEM_DSP_SCOUNT] = vpe->dspcontrol & DSPCONTROL_SCOUNT;
    of[ITEM_DSP_C] = vpe->dspcontrol & DSPCONTROL_C;
    of[ITEM_DSP_OUFLAG] = vpe->dspcontrol & DSPCONTROL_OUFLAG;
    of[ITEM_DSP_CCOND] = vpe->dspcontrol & DSPCONTROL_CCOND;
    of[ITEM_DSP_EFI] = vpe->dspcontrol & DSPCONTROL_EFI;

    /* Not the Cause bits: a hypervisor must clear some to restore the register without trapping. */
    of[ITEM_FCSR_MODES] = vpe->fcsr & CSR_MODES;
    of[ITEM_FCSR_FLAGS] = vpe->fcsr & CSR_FLAGS;
    of[ITEM_FCSR_CONDITIONS] = vpe->fcsr & (FCSR_FCC0 | FCSR_FCC7_1);
    of[ITEM_MSACSR_MODES] = vpe->msacsr & (CSR_MODES | MSACSR_NX);
    of[ITEM_MSACSR_FLAGS] = vpe->msacsr & CSR_FLAGS;
    of[ITEM_LLBIT] = vpe->guest.lladdr & LLADDR_LLB;
    of[ITEM_GUEST_TLB] = 0;
    of[ITEM_WIRED_ENTRIES] = hash_wired_entries(vpe);

    /* What follows time, interrupts or the controller's mode is not the guest's to keep. */
    uint32_t *cp0 = &of[ITEM_CP0];
    memcpy(cp0, vpe->guest.reg, sizeof vpe->guest.reg);
    cp0[CP0_Random] = cp0[CP0_Count] = cp0[CP0_LLAddr] = 0;
    cp0[CP0_Cause] &= ~(CAUSE_TI | CAUSE_PCI | CAUSE_IP);
    cp0[CP0_SRSCtl] &= ~SRSCTL_EICSS;
    cp0[CP0_Config3] &= ~CONFIG3_VEIC;
    for (size_t i = 0; i < COUNT_OF(cp0_fields); i++) {
        of[ITEM_ASID + i] = cp0[cp0_fields[i].reg] & cp0_fields[i].mask;
        cp0[cp0_fields[i].reg] &= ~cp0_fields[i].mask;
    }
}

/* Few differ, so it looks at single items only in a block that does. */
struct item_set items_differing(const struct item_values *a, const struct item_values *b)
{
    struct item_set differing = {0};
    for (size_t first = 0; first < ITEMS; first += ITEM_BLOCK) {
        if (memcmp(&a->of[first], &b->of[first], ITEM_BLOCK * sizeof a->of[0]) == 0)
            continue;
        uint64_t bits = 0;
        for (size_t n = 0; n < ITEM_BLOCK; n++)
            bits |= (uint64_t)(a->of[first + n] != b->of[first + n]) << n;
        differing.words[first / SET_BITS] |= bits << first % SET_BITS;
    }
    return differing;
}

/* Groups */

static bool is_fpu_word(uint32_t item)
{
    return (item - ITEM_VECTOR) % VECTOR_WORDS < FPU_WORDS;
}

void items_add_cp0(struct item_set *set, enum cp0_register reg)
{
    set_add(set, ITEM_CP0 + reg);
    for (uint32_t i = 0; i < COUNT_OF(cp0_fields); i++)
        if (cp0_fields[i].reg == reg)
            set_add(set, ITEM_ASID + i);
}

void item_groups_init(struct item_groups *groups)
{
    static const enum cp0_register act_unread[] = {CP0_Status,  CP0_EBase,   CP0_IntCtl,
                                                   CP0_SegCtl0, CP0_SegCtl1, CP0_SegCtl2};
    static const enum cp0_register exception_sets[] = {CP0_Status,    CP0_Cause,    CP0_EPC,
                                                       CP0_SRSCtl,    CP0_BadVAddr, CP0_BadInstr,
                                                       CP0_BadInstrP, CP0_Context,  CP0_EntryHi};
    *groups = (struct item_groups){0};
    set_add_range(&groups->checked, 0, ITEMS - 1);
    set_add_range(&groups->cp0, ITEM_WIRED_ENTRIES, ITEMS - 1);
    set_add_range(&groups->base, ITEM_LLBIT, ITEMS - 1);
    set_add(&groups->base, ITEM_HI);
    set_add(&groups->base, ITEM_LO);
    set_add_range(&groups->dsp, ITEM_HI, ITEM_DSP_EFI);
    set_add_range(&groups->fpu, ITEM_FCSR_MODES, ITEM_FCSR_CONDITIONS);
    set_add_range(&groups->msa, ITEM_MSACSR_MODES, ITEM_MSACSR_FLAGS);
    set_add_range(&groups->msa, ITEM_VECTOR, ITEM_HI - 1);
    for (uint32_t item = ITEM_VECTOR; item < ITEM_HI; item++)
        if (is_fpu_word(item))
            set_add(&groups->fpu, item);

    set_add(&groups->acts_unread, ITEM_WIRED_ENTRIES);
    set_add(&groups->acts_unread, ITEM_ASID);
    set_add(&groups->acts_unread, ITEM_CAUSE_IV);
    for (size_t i = 0; i < COUNT_OF(act_unread); i++)
        set_add(&groups->acts_unread, ITEM_CP0 + act_unread[i]);
    for (size_t i = 0; i < COUNT_OF(exception_sets); i++)
        set_add(&groups->exception_sets, ITEM_CP0 + exception_sets[i]);
}

bool item_groups_ignore(struct item_groups *groups, const char *subject, size_t length)
{
    bool known = false;
    for (uint32_t item = 0; item < ITEMS; item++) {
        if (strlen(item_subject(item)) == length && strncasecmp(item_subject(item), subject, length) == 0) {
            set_remove(&groups->checked, item);
            known = true;
        }
    }
    return known;
}

struct item_set items_open(const struct item_groups *groups, const struct vpe *vpe)
{
    struct item_set open = groups->base;
    if (vpe->root.status & STATUS_CU1)
        open = set_union(open, groups->fpu);
    if (vpe->root.status & STATUS_MX)
        open = set_union(open, groups->dsp);
    if (vpe->root.config5 & CONFIG5_MSAEN)
        open = set_union(open, groups->msa);
    return open;
}

/* Names */

const char *item_subject(uint32_t item)
{
    if (item < ITEM_HI)
        return is_fpu_word(item) ? "FPU" : "MSA";
    if (item < ITEM_DSP_POS)
        return item == ITEM_HI || item == ITEM_LO ? "HI/LO" : "DSP";
    if (item <= ITEM_DSP_EFI)
        return "DSPControl";
    if (item <= ITEM_FCSR_CONDITIONS)
        return "FCSR";
    if (item <= ITEM_MSACSR_FLAGS)
        return "MSACSR";
    if (item == ITEM_LLBIT)
        return "LLbit";
    if (item < ITEM_ASID)
        return item == ITEM_GUEST_TLB ? "guest TLB" : "wired entries";
    return cp0_table[item < ITEM_CP0 ? cp0_fields[item - ITEM_ASID].reg : item - ITEM_CP0].name;
}

const char *item_name(uint32_t item, char *text, size_t size)
{
    static const char *const fields[ITEM_LLBIT - ITEM_DSP_POS] = {
        "DSPControl.pos",   "DSPControl.scount", "DSPControl.c", "DSPControl.ouflag",
        "DSPControl.ccond", "DSPControl.EFI",    "FCSR's modes", "FCSR.Flags",
        "FCSR.FCC",         "MSACSR's modes",    "MSACSR.Flags"};
    const char *half = item < ITEM_LO ? "HI" : "LO";
    if (item == ITEM_HI || item == ITEM_LO)
        return half;
    if (item < ITEM_HI)
        snprintf(text, size, "word %u of $%c%u", (item - ITEM_VECTOR) % VECTOR_WORDS, is_fpu_word(item) ? 'f' : 'w',
                 (item - ITEM_VECTOR) / VECTOR_WORDS);
    else if (item < ITEM_DSP_POS)
        snprintf(text, size, "%s of $ac%u", half, (item - ITEM_HI) % ACCUMULATORS);
    else if (item < ITEM_LLBIT)
        return fields[item - ITEM_DSP_POS];
    else if (item >= ITEM_ASID && item < ITEM_CP0)
        return cp0_fields[item - ITEM_ASID].name;
    else
        snprintf(text, size, "Guest.%s", item_subject(item));
    return text;
}
