/*
 * Both TLBs. The root TLB caches each VM's regions, and is filled on demand. Entries carry a GuestID, or with RAD=1 the
 * root ASID, so a switch leaves them in place.
 */
#include "hypervisor/internal.h"

#define LARGEST_PAGE    (16 * PAGE_SIZE)
#define FIXED_USER_BASE 0x40000000u /* where the fixed mapping puts kuseg */

enum { IE_TLBINV = 2 };

/* Root kseg0 is never mapped, nor is a guest's: addresses there make entries that match nothing. */
static uint32_t unused_entryhi(uint32_t index)
{
    return KSEG0 + index * 2 * PAGE_SIZE;
}

static bool has_tlbinv(void)
{
    return FIELD(mfc0(CP0_CONFIG4), CONFIG4_IE) >= IE_TLBINV;
}

static void write_guest_entry(uint32_t index, struct tlb_entry entry)
{
    mtgc0(CP0_INDEX, index);
    mtgc0(CP0_ENTRYHI, entry.hi);
    mtgc0(CP0_ENTRYLO0, entry.lo0);
    mtgc0(CP0_ENTRYLO1, entry.lo1);
    mtgc0(CP0_PAGEMASK, entry.mask);
    instruction(ehb);
    instruction(tlbgwi);
}

/* Clobbers the guest's TLB registers. */
static struct tlb_entry read_guest_entry(uint32_t index)
{
    uint32_t ids = hypervisor.has_guest_id ? mfc0(CP0_GUESTCTL1) : 0;
    struct tlb_entry entry = {.hi = unused_entryhi(index)};

    mtgc0(CP0_INDEX, index);
    instruction(ehb);
    instruction(tlbgr);
    instruction(ehb);
    if (!hypervisor.has_guest_id || mfc0(CP0_GUESTCTL1) == ids) /* or else the entry is another guest's */
        entry = (struct tlb_entry){mfgc0(CP0_ENTRYHI), mfgc0(CP0_ENTRYLO0), mfgc0(CP0_ENTRYLO1), mfgc0(CP0_PAGEMASK)};
    if (hypervisor.has_guest_id)
        mtc0(CP0_GUESTCTL1, ids); /* the read changed RID */
    return entry;
}

static void flush_guest_tlb(void)
{
    if (has_tlbinv()) {
        instruction(tlbginvf);
        return;
    }
    for (uint32_t i = 0; i <= FIELD(mfgc0(CP0_CONFIG1), CONFIG1_MMUSIZE); i++)
        write_guest_entry(i, (struct tlb_entry){.hi = unused_entryhi(i)});
}

/* Leaves RID and the root ASID 0. */
static void empty_root_tlb(void)
{
    if (hypervisor.has_guest_id)
        mtc0(CP0_GUESTCTL1, mfc0(CP0_GUESTCTL1) & ~GUESTCTL1_RID);
    mtc0(CP0_ENTRYLO0, 0);
    mtc0(CP0_ENTRYLO1, 0);
    mtc0(CP0_PAGEMASK, 0);
    for (uint32_t i = 0; i <= FIELD(mfc0(CP0_CONFIG1), CONFIG1_MMUSIZE); i++) {
        mtc0(CP0_INDEX, i);
        mtc0(CP0_ENTRYHI, unused_entryhi(i) | (has_tlbinv() ? ENTRYHI_EHINV : 0));
        instruction(ehb);
        instruction(tlbwi);
    }
}

void memory_init(void)
{
    mtc0(CP0_WIRED, 0);
    empty_root_tlb();
}

static void select_guest(uint32_t guest_id)
{
    if (hypervisor.has_guest_id)
        mtc0(CP0_GUESTCTL1, TO_FIELD(guest_id, GUESTCTL1_RID) | guest_id);
    else
        mtc0(CP0_ENTRYHI, guest_id);
    instruction(ehb);
}

/* Other guests' writes may replace wired entries, so those leave with their virtual CPU. */
void memory_save(struct vcpu *vcpu)
{
    if (vcpu->cp0.wired > MAX_WIRED)
        panic("guest %u: it wires %u TLB entries, and only %d can be kept", vcpu->vm->guest_id, vcpu->cp0.wired,
              MAX_WIRED);
    for (uint32_t i = 0; i < vcpu->cp0.wired; i++)
        vcpu->wired[i] = read_guest_entry(i);
}

/* A guest TLB belongs to a virtual CPU, not to a VM: its entries are stale once that has run anywhere else. */
static void load_guest_tlb(struct host *host, struct vcpu *vcpu)
{
    struct vcpu **owner = &host->guest_tlb_owners[hypervisor.has_guest_id ? vcpu->vm->guest_id : 0];

    if (*owner != vcpu || vcpu->last_host != host) {
        flush_guest_tlb();
        *owner = vcpu;
        vcpu->last_host = host;
    }
    for (uint32_t i = 0; i < vcpu->cp0.wired; i++)
        write_guest_entry(i, vcpu->wired[i]);
}

void memory_load(struct host *host, struct vcpu *vcpu)
{
    struct vm *vm = vcpu->vm;
    struct vm **owner = &host->root_tlb_owners[vm->guest_id];

    if (*owner != vm) {
        if (*owner)
            empty_root_tlb();
        *owner = vm;
    }
    select_guest(vm->guest_id);
    if (hypervisor.has_guest_tlb)
        load_guest_tlb(host, vcpu);
}

static const struct region *find_region(const struct vm *vm, uint32_t gpa)
{
    for (const struct region *region = vm->regions; region < vm->regions + vm->region_count; region++)
        if (gpa - region->gpa < region->size)
            return region;
    return NULL;
}

/* The largest size at which the pair of pages around `gpa` lies within the region. So no two entries overlap. */
static uint32_t page_size_for(const struct region *region, uint32_t gpa)
{
    uint32_t size = region->flags & MAP_SMALL_PAGES ? PAGE_SIZE : LARGEST_PAGE;

    for (; size > PAGE_SIZE; size /= 4) {
        uint32_t pair = gpa & -(2 * size);

        if (pair >= region->gpa && pair - region->gpa + 2 * size <= region->size &&
            (region->gpa - region->pa) % size == 0)
            break;
    }
    return size;
}

static uint32_t entrylo_for(const struct vm *vm, uint32_t gpa)
{
    const struct region *region = find_region(vm, gpa);

    if (!region || region->device)
        return 0;
    return TO_FIELD((region->pa + (gpa - region->gpa)) / PAGE_SIZE, ENTRYLO_PFN) |
           TO_FIELD(region->flags & MAP_UNCACHED ? CCA_UNCACHED : CCA_COHERENT, ENTRYLO_C) |
           (region->flags & MAP_WRITABLE ? ENTRYLO_D : 0) | ENTRYLO_V;
}

/* Regions never change, so only a miss gets here. EntryHi has the GPA already, and with RAD=1 the ASID. */
static void refill(const struct vm *vm, const struct region *region, uint32_t gpa)
{
    uint32_t size = page_size_for(region, gpa);
    uint32_t pair = gpa & -(2 * size);

    mtc0(CP0_ENTRYHI, pair | (mfc0(CP0_ENTRYHI) & ENTRYHI_ASID));
    mtc0(CP0_ENTRYLO0, entrylo_for(vm, pair));
    mtc0(CP0_ENTRYLO1, entrylo_for(vm, pair + size));
    mtc0(CP0_PAGEMASK, 2 * (size - PAGE_SIZE));
    instruction(ehb);
    instruction(tlbwr);
}

/* Fails if the guest's entry has gone meanwhile. */
static bool look_up_guest_tlb(uint32_t gva, uint32_t *gpa)
{
    struct tlb_entry kept = {mfgc0(CP0_ENTRYHI), mfgc0(CP0_ENTRYLO0), mfgc0(CP0_ENTRYLO1), mfgc0(CP0_PAGEMASK)};
    uint32_t kept_index = mfgc0(CP0_INDEX);

    mtgc0(CP0_ENTRYHI, (gva & ENTRYHI_VPN2) | (kept.hi & ENTRYHI_ASID));
    instruction(ehb);
    instruction(tlbgp);
    instruction(ehb);

    uint32_t index = mfgc0(CP0_INDEX);

    if (!(index & INDEX_P)) {
        struct tlb_entry entry = read_guest_entry(index);
        uint32_t size = (entry.mask & ENTRYHI_VPN2) / 2 + PAGE_SIZE;

        *gpa = (FIELD(gva & size ? entry.lo1 : entry.lo0, ENTRYLO_PFN) * PAGE_SIZE & -size) | gva % size;
    }
    mtgc0(CP0_INDEX, kept_index);
    mtgc0(CP0_ENTRYHI, kept.hi);
    mtgc0(CP0_ENTRYLO0, kept.lo0);
    mtgc0(CP0_ENTRYLO1, kept.lo1);
    mtgc0(CP0_PAGEMASK, kept.mask);
    return !(index & INDEX_P);
}

/* The first step of translation, in software, for the standard segments. */
static bool translate(uint32_t gva, uint32_t *gpa)
{
    if (gva >= KSEG0 && gva < KSEG2)
        *gpa = gva & KSEG_MASK;
    else if (gva < KSEG0 && mfgc0(CP0_STATUS) & STATUS_ERL)
        *gpa = gva;
    else if (!hypervisor.has_guest_tlb)
        *gpa = gva < KSEG0 ? gva + FIXED_USER_BASE : gva;
    else
        return look_up_guest_tlb(gva, gpa);
    return true;
}

/* A fault on a fetch leaves BadInstr stale, so it must not be taken for a load. */
static bool faulted_on_fetch(const struct vcpu *vcpu, uint32_t gpa)
{
    uint32_t fetched = 0;

    return !translate(vcpu->registers.pc + (mfc0(CP0_CAUSE) & CAUSE_BD ? 4 : 0), &fetched) || fetched == gpa;
}

void handle_tlb_fault(struct host *host, struct vcpu *vcpu)
{
    uint32_t gpa = mfc0(CP0_BADVADDR);

    /* Unless it is a refill, a core may report the guest's virtual address. */
    if (FIELD(mfc0(CP0_GUESTCTL0), GUESTCTL0_GEXCCODE) == GEXC_GVA) {
        host->counts.gva_reports++;
        if (!translate(gpa, &gpa))
            return;
    }

    const struct region *region = find_region(vcpu->vm, gpa);

    if (region && !region->device && FIELD(mfc0(CP0_CAUSE), CAUSE_EXCCODE) != EXC_MOD)
        refill(vcpu->vm, region, gpa);
    else if (faulted_on_fetch(vcpu, gpa))
        raise_in_guest(vcpu, EXC_IBE);
    else if (region && region->device)
        emulate_access(host, vcpu, region->device, gpa - region->gpa);
    else
        raise_in_guest(vcpu, EXC_DBE);
}
