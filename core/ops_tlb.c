/* The TLB instructions. Each is written once, for a context and its TLB; TLBG* are root's way to run the guest's. */
#include "core/exception.h"
#include "core/mmu.h"
#include "core/permits.h"
#include "core/space.h"

struct tlb_operation {
    struct vpe *vpe;
    struct cp0 *cp0;
    struct tlb *tlb;
    uint8_t guest_id; /* a guest's own ID, or RID in root mode */
};

typedef enum step tlb_fn(const struct tlb_operation *op);

static void replace(const struct tlb_operation *op, uint32_t index, const struct tlb_entry *entry)
{
    mmu_forget_entry(op->vpe, op->tlb, index);
    tlb_set(op->tlb, index, entry);
    if (op->cp0->is_guest)
        vpe_tell_of_guest_write(op->vpe, (struct vzsim_guest_write){.tlb = true, .index = (uint8_t)index});
}

static void invalidate(const struct tlb_operation *op, uint32_t index)
{
    replace(op, index, &(struct tlb_entry){.entryhi = ENTRYHI_EHINV});
}

static struct tlb_entry entry_from_registers(const struct tlb_operation *op)
{
    const struct cp0 *cp0 = op->cp0;
    /* A guest's physical addresses have no ASID. */
    const bool maps_guest = !cp0->is_guest && op->guest_id != 0;
    const uint32_t global = bits_if(maps_guest, ENTRYLO_G) | (cp0->entrylo0 & cp0->entrylo1);
    return (struct tlb_entry){
        .entryhi = cp0->entryhi & ~cp0->pagemask,
        .pagemask = cp0->pagemask,
        .entrylo = {bits_merge(cp0->entrylo0, ENTRYLO_G, global), bits_merge(cp0->entrylo1, ENTRYLO_G, global)},
        .guest_id = op->guest_id,
    };
}

static enum step write_entry(const struct tlb_operation *op, uint32_t index)
{
    if (index >= op->tlb->size)
        return STEP_NEXT;
    if (op->cp0->entryhi & ENTRYHI_EHINV) {
        invalidate(op, index);
        return STEP_NEXT;
    }
    const struct tlb_entry entry = entry_from_registers(op);
    uint64_t duplicates = tlb_overlaps(op->tlb, &entry) & ~(UINT64_C(1) << index);
    if (duplicates && op->vpe->cpu->config.machine_check) {
        vpe_cp0(op->vpe)->status |= STATUS_TS;
        return raise_exception(op->vpe, EXC_MCHECK, "the TLB entry would match together with another");
    }
    /* The lowest entry wins, and that may now be this one. */
    for (; duplicates; duplicates &= duplicates - 1)
        mmu_forget_entry(op->vpe, op->tlb, (uint32_t)__builtin_ctzll(duplicates));
    replace(op, index, &entry);
    return STEP_NEXT;
}

static enum step write_indexed(const struct tlb_operation *op)
{
    return write_entry(op, op->cp0->index & INDEX_INDEX);
}

/* It takes the entries in turn, whatever the time and whoever reads Random, so no refill loop can fall in step. */
static enum step write_random(const struct tlb_operation *op)
{
    struct tlb *tlb = op->tlb;
    tlb->victim = (tlb->victim > op->cp0->wired ? tlb->victim : tlb->size) - 1;
    return write_entry(op, tlb->victim);
}

static enum step read_indexed(const struct tlb_operation *op)
{
    static const struct tlb_entry invalidated = {.entryhi = ENTRYHI_EHINV};
    struct vpe *vpe = op->vpe;
    const struct tlb_entry *entry = &op->tlb->entries[op->cp0->index & INDEX_INDEX];
    if (vpe->in_guest && entry->guest_id != op->guest_id)
        entry = &invalidated;
    op->cp0->entryhi = entry->entryhi;
    op->cp0->pagemask = entry->pagemask;
    op->cp0->entrylo0 = entry->entrylo[0];
    op->cp0->entrylo1 = entry->entrylo[1];
    if (!vpe->in_guest)
        field_set(&vpe->root.guestctl1, GUESTCTL1_RID, entry->guest_id);
    space_update(vpe);
    return STEP_NEXT;
}

static enum step probe(const struct tlb_operation *op)
{
    struct cp0 *cp0 = op->cp0;
    const int32_t index = tlb_search(op->tlb, cp0->entryhi, cp0->entryhi & ENTRYHI_ASID, op->guest_id);
    cp0->index = index == TLB_MISS ? cp0->index | INDEX_P : (uint32_t)index;
    return STEP_NEXT;
}

static enum step invalidate_asid(const struct tlb_operation *op)
{
    for (uint32_t i = 0; i < op->tlb->size; i++) {
        const struct tlb_entry *entry = &op->tlb->entries[i];
        if (entry->guest_id == op->guest_id && !(entry->entrylo[0] & ENTRYLO_G) &&
            !((entry->entryhi ^ op->cp0->entryhi) & ENTRYHI_ASID))
            invalidate(op, i);
    }
    return STEP_NEXT;
}

static enum step invalidate_all(const struct tlb_operation *op)
{
    for (uint32_t i = 0; i < op->tlb->size; i++)
        if (op->tlb->entries[i].guest_id == op->guest_id)
            invalidate(op, i);
    return STEP_NEXT;
}

static inline enum step run(struct vpe *vpe, bool on_guest_tlb, tlb_fn *fn)
{
    /* With a fixed mapping there is no guest TLB, and root's is the Root Protection Unit. */
    if (on_guest_tlb && vpe->cpu->config.fixed_mapping)
        return raise_reserved(vpe);
    if (!permits_sensitive(vpe, GPSI_UNLESS_AT3))
        return STEP_ABORT;
    const bool shares = vpe->tlb_shared && !on_guest_tlb && fn != probe && fn != read_indexed;
    if (shares && !port_rendezvous(&vpe->port))
        return STEP_ABORT;
    const uint32_t guest_id =
        vpe->in_guest ? field_get(vpe->root.guestctl1, GUESTCTL1_ID) : field_get(vpe->root.guestctl1, GUESTCTL1_RID);
    const enum step step = fn(&(struct tlb_operation){
        .vpe = vpe,
        .cp0 = on_guest_tlb ? &vpe->guest : &vpe->root,
        .tlb = on_guest_tlb ? &vpe->guest_tlb : &vpe->root_tlb,
        .guest_id = (uint8_t)guest_id,
    });
    if (shares)
        vpe->cpu->mt->share_tlb(vpe);
    if (step == STEP_NEXT)
        vpe_charge(vpe, vpe->cpu->timing.tlb);
    return step;
}

#define TLB_INSTRUCTIONS(own, guests, fn)                                                                              \
    enum step op_##own(struct vpe *vpe, uint32_t word)                                                                 \
    {                                                                                                                  \
        (void)word;                                                                                                    \
        return run(vpe, vpe->in_guest, fn);                                                                            \
    }                                                                                                                  \
    enum step op_##guests(struct vpe *vpe, uint32_t word)                                                              \
    {                                                                                                                  \
        (void)word;                                                                                                    \
        return vpe->in_guest ? raise_reserved(vpe) : run(vpe, true, fn);                                               \
    }

TLB_INSTRUCTIONS(tlbr, tlbgr, read_indexed)
TLB_INSTRUCTIONS(tlbwi, tlbgwi, write_indexed)
TLB_INSTRUCTIONS(tlbwr, tlbgwr, write_random)
TLB_INSTRUCTIONS(tlbp, tlbgp, probe)
TLB_INSTRUCTIONS(tlbinv, tlbginv, invalidate_asid)
TLB_INSTRUCTIONS(tlbinvf, tlbginvf, invalidate_all)
