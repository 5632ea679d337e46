/* One TLB for all the VPEs of a core, and TCs lent as shadow sets. */
#include "core/mmu.h"
#include "mt/state.h"

static bool same_entry(const struct tlb_entry *a, const struct tlb_entry *b)
{
    return a->entryhi == b->entryhi && a->pagemask == b->pagemask && a->entrylo[0] == b->entrylo[0] &&
           a->entrylo[1] == b->entrylo[1] && a->guest_id == b->guest_id;
}

static void copy_tlb(struct vpe *to, const struct tlb *from)
{
    struct tlb *tlb = &to->root_tlb;
    for (uint32_t i = 0; i < from->size; i++) {
        const struct tlb_entry *entry = &from->entries[i];
        if (same_entry(entry, &tlb->entries[i]))
            continue;
        for (uint64_t stale = tlb_overlaps(tlb, entry) | UINT64_C(1) << i; stale; stale &= stale - 1)
            mmu_forget_entry(to, tlb, (uint32_t)__builtin_ctzll(stale));
        tlb_set(tlb, i, entry);
    }
}

/* Each VPE keeps a copy, so that only writes need a rendezvous. */
void share_tlb(struct vpe *vpe)
{
    const struct mt_core *core = mt_of(vpe)->core;
    for (uint32_t i = 0; i < core->vpe_count; i++)
        copy_tlb(core->vpes[i].vpe, &vpe->root_tlb);
}

/* A field stays unassigned unless the processor has that set, and it names a spare TC of this VPE. */
void lend_shadow_sets(struct mt_vpe *target, const struct tc *writer, uint32_t srsconf0)
{
    const uint32_t sets = min_u32(SRSCONF0_SETS, target->vpe->cpu->config.shadow_sets);
    target->srsconf0 = SRSCONF0_NONE_LENT;
    for (struct tc *tc = target->first; tc; tc = tc->next) {
        tc->lent = 0;
        for (uint32_t set = 1; set <= sets && tc != writer && !tc->lent; set++) {
            if (field_get(srsconf0, SRSCONF0_SRS(set)) == tc->number) {
                field_set(&target->srsconf0, SRSCONF0_SRS(set), tc->number);
                tc->lent = set;
            }
        }
    }
}
