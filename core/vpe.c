/* A VPE's life: creation, reset, and its hash. */
#include "core/vpe.h"

#include <string.h>

#include "base/reserve.h"
#include "base/rng.h"
#include "core/access.h"
#include "core/interrupt.h"
#include "core/mmu.h"
#include "core/permits.h"
#include "core/timer.h"

#define RESET_VECTOR UINT32_C(0xbfc00000)

/* Small machines get soft TLBs that cover large working sets; large ones must fit their VPEs in the host's memory. */
enum { MACHINE_DATA_SLOTS = 1 << 18, FEWEST_DATA_SLOTS = 1024, DATA_SLOTS_PER_FETCH_SLOT = 4 };

static struct vzsim_event stamp(struct port *port, enum vzsim_event_kind kind)
{
    return vpe_event(vpe_of(port), kind);
}

void cpu_init(struct cpu *cpu, uint32_t vpe_count)
{
    cpu->interconnect->stamp = stamp;
    cp0_model_init(&cpu->cp0, &cpu->config);
    cpu->data_slots = SOFT_MAX_SLOTS;
    while (cpu->data_slots > FEWEST_DATA_SLOTS && cpu->data_slots * vpe_count > MACHINE_DATA_SLOTS)
        cpu->data_slots /= 2;
    cpu->fetch_slots = cpu->data_slots / DATA_SLOTS_PER_FETCH_SLOT;
}

struct vpe *vpe_create(struct cpu *cpu, uint32_t id, uint32_t core)
{
    const size_t size = vpe_fetch_slots_offset(cpu) + soft_table_bytes(cpu->fetch_slots);
    struct vpe *vpe = reserve(size);
    if (!vpe)
        return NULL;
    vpe->size = size;
    vpe->cpu = cpu;
    soft_table_init(&vpe->data, (char *)vpe + vpe_data_slots_offset(), cpu->data_slots, false);
    soft_table_init(&vpe->fetch, (char *)vpe + vpe_fetch_slots_offset(cpu), cpu->fetch_slots, true);
    port_init(&vpe->port, cpu->interconnect, id, core);
    vpe->port.drop_entries = access_revoke;
    vpe->port.reset_vector = RESET_VECTOR;
    vpe->guest.is_guest = true;
    vpe->asleep = true;
    vpe->pace = 1;
    vpe_reset(vpe);
    return vpe;
}

void vpe_destroy(struct vpe *vpe)
{
    if (!vpe)
        return;
    port_finish(&vpe->port);
    unreserve(vpe, vpe->size);
}

void vpe_reset(struct vpe *vpe)
{
    const struct cpu *cpu = vpe->cpu;
    const bool has_run = vpe->space != 0;
    interrupt_reset(vpe);
    memcpy(vpe->root.reg, cpu->cp0.root.reset, sizeof vpe->root.reg);
    memcpy(vpe->guest.reg, cpu->cp0.guest.reset, sizeof vpe->guest.reg);
    field_set(&vpe->root.ebase, EBASE_CPUNUM, vpe->port.id);
    field_set(&vpe->guest.ebase, EBASE_CPUNUM, vpe->port.id);
    tlb_reset(&vpe->root_tlb, cpu->config.tlb_entries);
    tlb_reset(&vpe->guest_tlb, cpu->config.guest_tlb_entries);
    if (has_run)
        mmu_forget_all(vpe);

    vpe->pc = vpe->port.reset_vector;
    vpe->in_slot = vpe->waiting = vpe->ghfc_due = false;
    vpe->counters = (struct counters){.due = NEVER};
    vpe->watching = false;
    vpe->held_signals = 0;
    vpe->fcsr = vpe->msacsr = vpe->dspcontrol = 0;
    /* Count is undefined at reset. Keeping it equal on all VPEs is what software likes best. */
    vpe->count_offset = 0;
    timer_reschedule(vpe, &vpe->root);
    timer_reschedule(vpe, &vpe->guest);
    vpe->gpsi_open = permits_gpsi_open(&vpe->root);
    vpe_sync_mode(vpe);
    if (cpu->mt && vpe->mt)
        cpu->mt->reset(vpe);
}

static uint64_t hash_words(uint64_t hash, const uint32_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = hash_add(hash, words[i]);
    return hash;
}

static uint64_t hash_context(uint64_t hash, const struct vpe *vpe, const struct cp0 *cp0, const struct tlb *tlb)
{
    for (enum cp0_register reg = 0; reg < CP0_REGISTERS; reg++)
        hash = hash_add(hash, cp0_read(vpe, cp0, reg));
    for (uint32_t i = 0; i < tlb->size; i++) {
        const struct tlb_entry *entry = &tlb->entries[i];
        const uint32_t words[] = {entry->entryhi, entry->pagemask, entry->entrylo[0], entry->entrylo[1],
                                  entry->guest_id};
        hash = hash_words(hash, words, COUNT_OF(words));
    }
    return hash;
}

uint64_t vpe_hash(const struct vpe *vpe)
{
    const uint32_t singles[] = {vpe->pc,        vpe->in_slot, bits_if(vpe->in_slot, vpe->target),
                                vpe->waiting,   vpe->fcsr,    vpe->msacsr,
                                vpe->dspcontrol};
    uint64_t hash = hash_words(hash_add(vpe_now(vpe), vpe_retired(vpe)), singles, COUNT_OF(singles));
    for (uint32_t set = 0; set <= vpe->cpu->config.shadow_sets; set++)
        hash = hash_words(hash, set == vpe->register_set ? vpe->gpr : vpe->shadow[set], COUNT_OF(vpe->gpr));
    hash = hash_words(hash, vpe->hi, COUNT_OF(vpe->hi));
    hash = hash_words(hash, vpe->lo, COUNT_OF(vpe->lo));
    hash = hash_words(hash, vpe->cop2_control, COUNT_OF(vpe->cop2_control));
    for (size_t i = 0; i < COUNT_OF(vpe->wr); i++) {
        hash = hash_words(hash, vpe->wr[i].w, COUNT_OF(vpe->wr[i].w));
        hash = hash_words(hash, vpe->cop2_data[i], COUNT_OF(vpe->cop2_data[i]));
    }
    hash = hash_context(hash, vpe, &vpe->root, &vpe->root_tlb);
    hash = hash_context(hash, vpe, &vpe->guest, &vpe->guest_tlb);
    return vpe->cpu->mt ? vpe->cpu->mt->hash(vpe, hash) : hash;
}
