#include "core/mmu.h"

#include "core/debug_mode.h"
#include "core/exception.h"

enum segment_use { FORBIDDEN, MAPPED, UNMAPPED };

/* By SegCtl's access mode, then by privilege. Without EVA the registers are hidden and keep their reset values. */
static const enum segment_use segment_uses[8][3] = {
    {UNMAPPED, FORBIDDEN, FORBIDDEN},  /* UK */
    {MAPPED, FORBIDDEN, FORBIDDEN},    /* MK */
    {MAPPED, MAPPED, FORBIDDEN},       /* MSK */
    {MAPPED, MAPPED, MAPPED},          /* MUSK */
    {UNMAPPED, MAPPED, MAPPED},        /* MUSUK */
    {UNMAPPED, UNMAPPED, FORBIDDEN},   /* USK */
    {FORBIDDEN, FORBIDDEN, FORBIDDEN}, /* reserved */
    {UNMAPPED, UNMAPPED, UNMAPPED},    /* UUSK */
};

#define KSEG0            BIT(31)
#define FIXED_USEG_SHIFT BIT(30)

static uint32_t segment_config(const struct cp0 *cp0, uint32_t address)
{
    static const uint8_t config_number[8] = {5, 5, 4, 4, 3, 2, 1, 0};
    const uint32_t number = config_number[address >> 29];
    return cp0->reg[CP0_SegCtl0 + number / 2] >> (number % 2 * 16);
}

static bool object(struct mmu_fault *fault, const struct cp0 *cp0, uint32_t address, enum exc_code code,
                   const char *rule)
{
    *fault = (struct mmu_fault){.by_guest = cp0->is_guest, .code = code, .address = address, .rule = rule};
    return false;
}

static enum exc_code address_error(enum access access)
{
    return access == ACCESS_STORE ? EXC_ADES : EXC_ADEL;
}

struct mmu_fault mmu_misaligned(struct mmu_view view, uint32_t address, enum access access)
{
    return (struct mmu_fault){
        .by_guest = view.guest, .code = address_error(access), .address = address, .rule = "misaligned address"};
}

/* Takes the address so far, in translation->physical, through a context's TLB. */
static ALWAYS_INLINE bool look_up(const struct vpe *vpe, const struct cp0 *cp0, struct mmu_view view,
                                  enum access access, struct translation *translation, struct mmu_fault *fault)
{
    const struct tlb *tlb = cp0->is_guest ? &vpe->guest_tlb : &vpe->root_tlb;
    int32_t *index = cp0->is_guest ? &translation->origin.guest_entry : &translation->origin.root_entry;
    const uint32_t address = translation->physical;
    const enum exc_code miss = access == ACCESS_STORE ? EXC_TLBS : EXC_TLBL;
    *index = tlb_search(tlb, address, cp0->entryhi & ENTRYHI_ASID, view.guest_id);
    if (*index == TLB_MISS) {
        object(fault, cp0, address, miss, "no TLB entry matches");
        fault->refill = true;
        return false;
    }
    const uint32_t entrylo = tlb_entrylo(&tlb->entries[*index], address);
    const bool own_codes = cp0->pagegrain & PAGEGRAIN_IEC;
    if (!(entrylo & ENTRYLO_V))
        return object(fault, cp0, address, miss, "the TLB entry has V=0");
    if (access == ACCESS_FETCH && (entrylo & ENTRYLO_XI))
        return object(fault, cp0, address, own_codes ? EXC_TLBXI : EXC_TLBL, "the TLB entry has XI=1");
    if (access == ACCESS_LOAD && (entrylo & ENTRYLO_RI) && !view.reads_nothing)
        return object(fault, cp0, address, own_codes ? EXC_TLBRI : EXC_TLBL, "the TLB entry has RI=1");
    if (access == ACCESS_STORE && !(entrylo & ENTRYLO_D))
        return object(fault, cp0, address, EXC_MOD, "the TLB entry has D=0");
    translation->readable &= !(entrylo & ENTRYLO_RI);
    translation->writable &= !!(entrylo & ENTRYLO_D);
    /* A Root Protection Unit only checks. */
    if (!vpe->cpu->config.fixed_mapping)
        translation->physical = tlb_map(&tlb->entries[*index], address);
    return true;
}

/* What a context does with a virtual address of its own: root's whole translation, or a guest's first step. */
static ALWAYS_INLINE bool translate_virtual(const struct vpe *vpe, const struct cp0 *cp0, struct mmu_view view,
                                            enum access access, struct translation *translation,
                                            struct mmu_fault *fault)
{
    uint32_t *address = &translation->physical;
    const uint32_t config = segment_config(cp0, *address);
    enum segment_use use = segment_uses[field_get(config, SEGMENT_AM)][view.privilege];
    if ((config & SEGMENT_EU) && (cp0->status & STATUS_ERL))
        use = UNMAPPED;

    if (use == FORBIDDEN)
        return object(fault, cp0, *address, address_error(access), "the segment needs more privilege");
    if (use == UNMAPPED) {
        const uint32_t within = *address < KSEG0 ? BITS(29, 0) : BITS(28, 0);
        *address = bits_merge(field_get(config, SEGMENT_PA) << 29, within, *address);
        return true;
    }
    if (vpe->cpu->config.fixed_mapping) {
        *address += bits_if(*address < KSEG0, FIXED_USEG_SHIFT);
        return true;
    }
    return look_up(vpe, cp0, view, access, translation, fault);
}

bool mmu_translate(const struct vpe *vpe, struct mmu_view view, uint32_t address, enum access access,
                   struct translation *translation, struct mmu_fault *fault)
{
    *translation =
        (struct translation){.physical = address, .origin = {TLB_MISS, TLB_MISS}, .readable = true, .writable = true};
    if (!view.guest)
        return translate_virtual(vpe, &vpe->root, view, access, translation, fault);

    if (!translate_virtual(vpe, &vpe->guest, view, access, translation, fault))
        return false;
    translation->guest_physical = translation->physical;
    return look_up(vpe, &vpe->root, view, access, translation, fault);
}

void mmu_raise(struct vpe *vpe, struct mmu_view view, uint32_t address, enum access access,
               const struct mmu_fault *fault)
{
    if (in_debug_mode(vpe)) {
        debug_reenter(vpe, fault->code, fault->rule);
        return;
    }
    /* Under DRG the guest context may object while root runs, and then root takes the exception. */
    const bool to_guest = fault->by_guest && vpe->in_guest;
    struct cp0 *cp0 = to_guest ? &vpe->guest : &vpe->root;
    const bool address_only = fault->code == EXC_ADEL || fault->code == EXC_ADES;
    const bool refill = fault->refill && fault->by_guest == to_guest;

    cp0->badvaddr = fault->address;
    if (view.guest && !to_guest && !address_only) {
        const bool virtual = fault->by_guest || (vpe->cpu->config.report_gva && !fault->refill);
        field_set(&cp0->guestctl0, GUESTCTL0_GEXCCODE, virtual ? GEXC_GVA : GEXC_GPA);
        if (virtual)
            cp0->badvaddr = address;
    }
    if (!address_only) {
        field_set(&cp0->context, CONTEXT_BADVPN2, field_get(cp0->badvaddr, ENTRYHI_VPN2));
        cp0->entryhi = bits_merge(cp0->entryhi & ~ENTRYHI_EHINV, ENTRYHI_VPN2, cp0->badvaddr);
    }
    exception_enter(vpe, cp0,
                    &(struct exception){
                        .code = fault->code,
                        .offset = refill ? VECTOR_REFILL : VECTOR_GENERAL,
                        .shadow_set = SET_FROM_ESS,
                        .records_word = access != ACCESS_FETCH,
                        .address = cp0->badvaddr,
                        .rule = fault->rule,
                    });
}

void mmu_forget_entry(struct vpe *vpe, const struct tlb *tlb, uint32_t index)
{
    const enum soft_list list = tlb == &vpe->guest_tlb ? BY_GUEST_ENTRY : BY_ROOT_ENTRY;
    soft_drop_entry(&vpe->data, list, index);
    vpe->remapped |= soft_drop_entry(&vpe->fetch, list, index);
}

void mmu_forget_all(struct vpe *vpe)
{
    soft_drop_all(&vpe->data);
    soft_drop_all(&vpe->fetch);
    vpe->remapped = true;
}
