#include "perf/check/state.h"

#include "core/exception.h"

#include <stdlib.h>
#include <string.h>

enum mark { MARK_NONE, MARK_LEAKED, MARK_CLOBBERED };
enum { NAME_BYTES = 32 };

static struct position position_of(struct vpe *vpe, const struct vzsim_event *event)
{
    /* An entry is told before the guest's register set is in place, and an exit before root's is. */
    const bool entering = event->kind == VZSIM_EVENT_ENTRY;
    const uint32_t set = entering && (vpe->root.srsctl & SRSCTL_HSS)
                             ? vpe_physical_set(vpe, &vpe->guest, field_get(vpe->guest.srsctl, SRSCTL_CSS))
                             : vpe->register_set;
    struct position position = {.vpe = event->vpe,
                                .guest = event->guest,
                                .in_slot = !entering && vpe->in_slot,
                                .pc = entering ? vpe->pc : restart_pc(vpe)};
    memcpy(position.gpr, vpe_register_set(vpe, set), sizeof position.gpr);
    position.gpr[0] = 0;
    return position;
}

static void unmark(struct state_check *check, uint32_t item)
{
    if (check->marks[item] && (item_units(item) & items_open_units(check->vpe)))
        check->reachable_marks--;
    check->marks[item] = MARK_NONE;
}

static void report(struct state_check *check, const struct vzsim_event *event, uint32_t item, const char *verb)
{
    char text[NAME_BYTES];
    const char *name = item_name(item, text, sizeof text);
    const uint32_t other = check->authors[item].guest;
    const bool leaked = check->marks[item] == MARK_LEAKED;
    const struct finding finding = finding_at(event, leaked ? FINDING_LEAK : FINDING_CLOBBER, item_subject(item),
                                              leaked ? (int32_t)other : NO_GUEST);
    if (item == ITEM_LLBIT)
        findings_add(check->findings, finding,
                     "guest %u runs SC on a link that guest %u left live; write 0 to Guest.LLAddr at a switch",
                     event->guest, other);
    else if (item == ITEM_WIRED_ENTRIES)
        findings_add(check->findings, finding, "guest %u's wired TLB entries are not as it left them", event->guest);
    else if (leaked)
        findings_add(check->findings, finding, "guest %u %s %s = 0x%08x, which %s %u left behind", event->guest, verb,
                     name, check->seen[item], other == event->guest ? "another virtual CPU of guest" : "guest", other);
    else
        findings_add(check->findings, finding, "guest %u %s %s = 0x%08x, but had 0x%08x there before a switch",
                     event->guest, verb, name, check->seen[item], check->running->values[item]);
    unmark(check, item);
}

/* Entry */

static void excuse_cp0(bool excused[ITEMS], bool only_for_exceptions)
{
    for (uint32_t item = ITEM_WIRED_ENTRIES; item < ITEM_VECTOR; item++)
        excused[item] |= !only_for_exceptions || item_records_exceptions(item);
}

/* What root may have changed on the guest's behalf: the results of the instruction that exited, or of an exception. */
static void excuse_emulation(const struct vpe *vpe, const struct vcpu *vcpu, bool excused[ITEMS])
{
    if (!vcpu_goes_on_at(vcpu, vpe->pc))
        excuse_cp0(excused, true);
    if (vpe->pc == vcpu->left.pc)
        return;
    const enum insn insn = isa_decode(&vpe->cpu->decoder, vcpu->exit_word);
    const enum unit unit = isa_table[insn].unit;
    if (unit == UNIT_CP0 && insn != INSN_hypcall && insn != INSN_wait && insn != INSN_mfc0)
        excuse_cp0(excused, false);
    for (uint32_t item = 0; unit != UNIT_BASE && item < ITEMS; item++)
        excused[item] |= (item_units(item) & PERMIT_UNIT(unit == UNIT_DSP2 ? UNIT_DSP : unit)) != 0;
}

/* A record that was lost makes an old virtual CPU look new, so a new one is not told apart from others of its GuestID.
 */
static bool is_foreign(const struct state_check *check, struct author author, bool resumed)
{
    return author.serial && author.serial != check->last.serial && (resumed || author.guest != check->last.guest);
}

static enum mark judge(const struct state_check *check, uint32_t item, bool resumed)
{
    const struct vcpu *vcpu = check->running;
    const uint32_t value = check->seen[item];
    const bool relied = vcpu->knowledge[item] & KNOWS_RELIED;
    if (item == ITEM_LLBIT)
        return value && is_foreign(check, check->authors[item], resumed) ? MARK_LEAKED : MARK_NONE;
    if ((vcpu->knowledge[item] & KNOWS_VALUE) && vcpu->values[item] == value)
        return MARK_NONE;
    if (item != ITEM_WIRED_ENTRIES && (relied || value) && is_foreign(check, check->authors[item], relied))
        return MARK_LEAKED;
    return relied ? MARK_CLOBBERED : MARK_NONE;
}

/* With no switch, whatever root has changed is taken to be its answer to the exit. */
static void mark_items(struct state_check *check, const uint32_t values[ITEMS], bool resumed, bool switched)
{
    bool excused[ITEMS] = {0};
    if (resumed &&
        (switched || memchr(check->marks, MARK_LEAKED, ITEMS) || memchr(check->marks, MARK_CLOBBERED, ITEMS)))
        excuse_emulation(check->vpe, check->running, excused);
    const uint32_t open = items_open_units(check->vpe);
    check->reachable_marks = 0;
    for (uint32_t item = 0; item < ITEMS; item++) {
        if (values[item] != check->seen[item])
            check->authors[item].serial = 0;
        check->seen[item] = values[item];
        if (!switched && !check->marks[item])
            continue;
        check->marks[item] = judge(check, item, resumed);
        if (excused[item] && check->marks[item] == MARK_CLOBBERED) {
            check->marks[item] = MARK_NONE;
            check->running->knowledge[item] = 0;
        }
        check->reachable_marks += check->marks[item] && (item_units(item) & open);
    }
}

/* With no GuestID in its entries, the guest TLB serves whoever runs. */
static void check_guest_tlb(struct state_check *check, const struct vzsim_event *event, bool resumed)
{
    const struct tlb *tlb = &check->vpe->guest_tlb;
    for (uint32_t i = 0; i < tlb->size; i++) {
        const struct author author = check->tlb_authors[i];
        if (entry_is_live(&tlb->entries[i]) && is_foreign(check, author, resumed))
            findings_add(check->findings, finding_at(event, FINDING_LEAK, "guest TLB", author.guest),
                         "guest %u is entered with guest TLB entry %u (EntryHi 0x%08x), which guest %u left behind; "
                         "with GuestCtl0.RAD=1 a switch must empty that TLB",
                         event->guest, i, tlb->entries[i].entryhi, author.guest);
        check->tlb_authors[i] = check->last;
    }
}

static void guest_entered(struct state_check *check, const struct vzsim_event *event)
{
    enum { SERIAL_VPE_SHIFT = 48 };
    uint32_t values[ITEMS];
    items_capture(check->vpe, values);
    const struct position entered = position_of(check->vpe, event);
    free(check->running);
    check->running = vcpus_take(check->vcpus, &entered, values, check->last.serial);
    const bool resumed = check->running;
    if (!resumed)
        check->running = calloc(1, sizeof *check->running);
    struct vcpu *vcpu = check->running;
    if (!vcpu) {
        check->findings->out_of_memory = true;
        return;
    }
    if (!resumed)
        vcpu->serial = (uint64_t)event->vpe << SERIAL_VPE_SHIFT | ++check->births;

    const bool switched = vcpu->serial != check->last.serial || vcpu->left.vpe != event->vpe;
    check->last = (struct author){vcpu->serial, event->guest};
    check->entered_at = event->instructions;
    mark_items(check, values, resumed, switched);
    for (uint32_t item = ITEM_WIRED_ENTRIES; check->reachable_marks && item < ITEM_VECTOR; item++)
        if (check->marks[item] && item_always_acts(item) && (vcpu->knowledge[item] & KNOWS_RELIED))
            report(check, event, item, "is entered with");
    if (check->vpe->cpu->config.rad)
        check_guest_tlb(check, event, resumed);
}

/* Exit */

/* Of a unit's registers, a guest relies only on those that it has written: root may set up the rest at first use. */
static void learn_item(struct state_check *check, uint32_t item, uint32_t value)
{
    uint8_t *knowledge = &check->running->knowledge[item];
    *knowledge |= KNOWS_VALUE;
    if (value != check->seen[item] || (item == ITEM_LLBIT && value))
        *knowledge |= KNOWS_WRITTEN;
    if ((*knowledge & KNOWS_WRITTEN) || item_units(item) == PERMIT_UNIT(UNIT_BASE))
        *knowledge |= KNOWS_RELIED;
    check->running->values[item] = value;
    check->authors[item] = *knowledge & KNOWS_WRITTEN ? check->last : (struct author){0};
}

static void guest_exited(struct state_check *check, const struct vzsim_event *event)
{
    struct vcpu *vcpu = check->running;
    uint32_t values[ITEMS];
    items_capture(check->vpe, values);
    const uint32_t open = items_open_units(check->vpe);
    for (uint32_t item = 0; item < ITEMS; item++) {
        if (values[item] != check->seen[item])
            check->marks[item] = MARK_NONE;
        if (!check->marks[item] && (item_units(item) & open))
            learn_item(check, item, values[item]);
        check->seen[item] = values[item];
    }
    vcpu->left = position_of(check->vpe, event);
    vcpu->exit_word = event->exception.word;
    vcpu->instructions += event->instructions - min_u64(event->instructions, check->entered_at);
    check->running = NULL;
    vcpus_put(check->vcpus, vcpu);
}

/* In between */

void state_check_before(struct state_check *check, uint32_t word)
{
    check->use = state_check_is_suspicious(check) ? items_used_by(check->vpe, word) : (struct item_use){0};
    if (check->use.reads.count)
        check->place = vpe_event(check->vpe, VZSIM_EVENT_ENTRY);
}

void state_check_retired(struct state_check *check)
{
    const struct item_use *use = &check->use;
    for (uint32_t i = 0; check->running && i < use->reads.count; i++)
        if (check->marks[use->reads.items[i]])
            report(check, &check->place, use->reads.items[i], "reads");
    for (uint32_t i = 0; check->running && i < use->writes.count; i++)
        unmark(check, use->writes.items[i]);
}

static void context_written(struct state_check *check, const struct vzsim_guest_write *write)
{
    if (write->tlb)
        check->tlb_authors[write->index] = check->running ? check->last : (struct author){0};
    else
        check->authors[ITEM_CP0 + check->vpe->cpu->cp0.by_number[write->index][write->select]].serial = 0;
}

void state_check_observe(struct state_check *check, const struct vzsim_event *event)
{
    if (event->kind == VZSIM_EVENT_ENTRY)
        guest_entered(check, event);
    else if (event->kind == VZSIM_EVENT_GUEST_WRITE)
        context_written(check, &event->guest_write);
    else if (!check->running)
        return;
    else if (event->kind == VZSIM_EVENT_EXIT)
        guest_exited(check, event);

    else if (event->kind == VZSIM_EVENT_EXCEPTION)
        for (uint32_t item = ITEM_CP0; check->reachable_marks && item < ITEM_VECTOR; item++)
            if (item_records_exceptions(item))
                unmark(check, item);
}

void state_check_finish(struct state_check *check)
{
    free(check->running);
}
