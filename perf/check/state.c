#include "perf/check/state.h"

#include "core/exception.h"
#include "perf/check/excuses.h"

#include <stdlib.h>
#include <string.h>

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

static const char *other_words(const struct vzsim_event *event, uint32_t other)
{
    return other == event->guest ? "another virtual CPU of guest" : "guest";
}

static void report(struct state_check *check, const struct vzsim_event *event, uint32_t item, const char *verb)
{
    char text[NAME_BYTES];
    const char *name = item_name(item, text, sizeof text);
    const uint32_t other = check->authors[item].guest;
    const bool leaked = set_has(&check->leaked, item);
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
                     name, check->seen.of[item], other_words(event, other), other);
    else
        findings_add(check->findings, finding, "guest %u %s %s = 0x%08x, but had 0x%08x there when it last ran",
                     event->guest, verb, name, check->seen.of[item], check->running->values.of[item]);
    set_remove(&check->marked, item);
}

/* Returns the items that have changed since the latest entry or exit. */
static struct item_set look_again(struct state_check *check)
{
    struct item_values values;
    items_capture(check->vpe, &values);
    const struct item_set changed = items_differing(&values, &check->seen);
    FOR_EACH_ITEM (item, &changed)
        check->seen.of[item] = values.of[item];
    check->authored = set_without(check->authored, changed);
    return changed;
}

/* A change of Status.FR leaves the FPU's registers unpredictable. */
static void follow_fpu_mode(struct state_check *check)
{
    struct vcpu *vcpu = check->running;
    const bool fr1 = check->vpe->guest.status & STATUS_FR;
    if (fr1 == vcpu->fr1)
        return;
    struct item_set vectors = {0};
    set_add_range(&vectors, ITEM_VECTOR, ITEM_HI - 1);
    vcpu->fr1 = fr1;
    vcpu->relied = set_without(vcpu->relied, vectors);
    vcpu->written = set_without(vcpu->written, vectors);
}

/* Entry */

/* A lost record makes an old virtual CPU look new, so without `sure` only another GuestID counts. */
static bool is_foreign(const struct state_check *check, struct author author, bool sure)
{
    return author.serial && author.serial != check->last.serial && (sure || author.guest != check->last.guest);
}

static bool is_leaked(const struct state_check *check, uint32_t item, bool resumed)
{
    const uint32_t value = check->seen.of[item];
    const bool relied = set_has(&check->running->relied, item);
    if (item == ITEM_WIRED_ENTRIES || !set_has(&check->authored, item))
        return false;
    if (item == ITEM_LLBIT)
        return value && is_foreign(check, check->authors[item], resumed);
    /* Root may have given a fresh register the same filling as the last guest did. */
    return (relied || (value != 0 && value != UINT32_MAX)) && is_foreign(check, check->authors[item], relied);
}

/* A link may be broken at any time, but never made. */
static void judge(struct state_check *check, struct item_set items, bool resumed)
{
    struct vcpu *vcpu = check->running;
    struct item_set own = set_without(vcpu->known, items_differing(&vcpu->values, &check->seen));
    set_remove(&own, ITEM_LLBIT);
    items = set_common(set_without(items, own), set_union(check->authored, vcpu->relied));
    FOR_EACH_ITEM (item, &items) {
        if (is_leaked(check, item, resumed)) {
            set_add(&check->marked, item);
            set_add(&check->leaked, item);
        } else if (item != ITEM_LLBIT && set_has(&vcpu->relied, item) &&
                   !excused_by_call(vcpu, item, check->seen.of[item])) {
            set_add(&check->marked, item);
        }
    }
}

/* With no other virtual CPU in between, what root does in a hypercall, or to CP0 but for the ASID, is taken as meant.
 */
static void accept_answer(struct state_check *check, struct item_set changed)
{
    struct vcpu *vcpu = check->running;
    if (vcpu_has_called(vcpu)) {
        changed = set_common(changed, items_open(check->groups, check->vpe));
        vcpu->call_results = set_union(vcpu->call_results, changed);
        vcpu_release(vcpu, changed);
    } else {
        set_remove(&changed, ITEM_ASID);
        vcpu_release(vcpu, set_common(changed, check->groups->cp0));
    }
}

static void mark_items(struct state_check *check, struct item_set suspects, bool resumed)
{
    const struct item_set open = items_open(check->groups, check->vpe);
    suspects = set_common(set_union(suspects, set_union(check->marked, check->deferred)), check->groups->checked);
    check->marked = check->leaked = (struct item_set){0};
    check->deferred = set_without(suspects, open);
    if (!set_is_empty(set_common(suspects, open)))
        judge(check, set_common(suspects, open), resumed);
}

/* With no GuestID in its entries, the guest TLB serves whoever runs. */
static void check_guest_tlb(struct state_check *check, const struct vzsim_event *event, bool resumed)
{
    const struct tlb *tlb = &check->vpe->guest_tlb;
    for (uint32_t i = 0; i < tlb->size; i++) {
        const struct author author = check->tlb_authors[i];
        if (!author.serial)
            continue;
        if (entry_is_live(&tlb->entries[i]) && is_foreign(check, author, resumed))
            findings_add(check->findings, finding_at(event, FINDING_LEAK, item_subject(ITEM_GUEST_TLB), author.guest),
                         "guest %u is entered with guest TLB entry %u (EntryHi 0x%08x), which %s %u left behind; "
                         "with GuestCtl0.RAD=1 a switch must empty that TLB",
                         event->guest, i, tlb->entries[i].entryhi, other_words(event, author.guest), author.guest);
        check->tlb_authors[i] = check->last;
    }
}

static struct vcpu *new_vcpu(struct state_check *check)
{
    enum { SERIAL_VPE_SHIFT = 48 };
    struct vcpu *vcpu = calloc(1, sizeof *vcpu);
    if (vcpu)
        vcpu->serial = (uint64_t)check->vpe->port.id << SERIAL_VPE_SHIFT | ++check->births;
    check->findings->out_of_memory |= !vcpu;
    return vcpu;
}

static void guest_entered(struct state_check *check, const struct vzsim_event *event)
{
    const struct item_groups *groups = check->groups;
    const struct item_set changed = look_again(check);
    const struct arrival arrival = {position_of(check->vpe, event), &check->seen, items_open(groups, check->vpe),
                                    check->last.serial};
    struct vcpu *vcpu = vcpus_take(check->vcpus, &arrival);
    const bool resumed = vcpu;
    free(check->running);
    check->running = vcpu = resumed ? vcpu : new_vcpu(check);
    if (!vcpu)
        return;

    const bool switched = vcpu->serial != check->last.serial || vcpu->left.vpe != event->vpe;
    check->last = (struct author){vcpu->serial, event->guest};
    check->entered_at = event->instructions;
    if (resumed)
        vcpu->relied = set_without(vcpu->relied, excused_by_emulation(groups, check->vpe, vcpu));
    follow_fpu_mode(check);
    if (!switched)
        accept_answer(check, changed);
    mark_items(check, switched ? groups->checked : changed, resumed);

    struct item_set acting = set_common(check->marked, set_common(groups->acts_unread, vcpu->relied));
    /* A guest that has never chosen an ASID may have no use for its TLB. */
    if (!set_has(&vcpu->written, ITEM_ASID))
        set_remove(&acting, ITEM_ASID);
    FOR_EACH_ITEM (item, &acting)
        report(check, event, item, "is entered with");
    if (switched && check->vpe->cpu->config.rad && set_has(&groups->checked, ITEM_GUEST_TLB))
        check_guest_tlb(check, event, resumed);
}

/* Exit */

/* Of a unit's registers, a guest relies only on those that it has written: root may set up the rest at first use. */
static void learn_items(struct state_check *check, struct item_set items)
{
    struct vcpu *vcpu = check->running;
    const struct item_set fresh = set_common(items, items_differing(&vcpu->values, &check->seen));
    FOR_EACH_ITEM (item, &fresh)
        vcpu->values.of[item] = check->seen.of[item];
    vcpu->known = set_union(vcpu->known, items);
    vcpu->relied = set_union(vcpu->relied, set_common(items, set_union(vcpu->written, check->groups->base)));

    const struct item_set written = set_common(items, vcpu->written);
    FOR_EACH_ITEM (item, &written)
        check->authors[item] = check->last;
    check->authored = set_union(set_without(check->authored, items), written);
}

static void guest_exited(struct state_check *check, const struct vzsim_event *event)
{
    struct vcpu *vcpu = check->running;
    const struct item_set changed = look_again(check);
    const struct item_set open = items_open(check->groups, check->vpe);
    check->marked = set_without(check->marked, changed);
    follow_fpu_mode(check);
    vcpu->written = set_union(vcpu->written, changed);
    /* An FPU instruction may leave the rest of its MSA register unpredictable. */
    vcpu_release(vcpu, set_without(changed, open));
    learn_items(check, set_without(open, set_union(check->marked, check->deferred)));

    vcpu->left = position_of(check->vpe, event);
    vcpu->exit_insn = isa_decode(&check->vpe->cpu->decoder, event->exception.word);
    /* Every instruction that root is likely to emulate has its result in rt. */
    vcpu->result_gpr = vcpu_has_called(vcpu) ? 0 : RT(event->exception.word);
    vcpu->instructions += excess_u64(event->instructions, check->entered_at);
    check->running = NULL;
    vcpus_put(check->vcpus, vcpu);
}

/* In between */

void state_check_before(struct state_check *check, uint32_t word)
{
    check->use = state_check_is_suspicious(check) ? items_used_by(check->vpe, word) : (struct item_use){0};
    check->use.reads = set_common(check->use.reads, check->marked);
    if (!set_is_empty(check->use.reads))
        check->place = vpe_event(check->vpe, VZSIM_EVENT_ENTRY);
}

void state_check_retired(struct state_check *check)
{
    if (!state_check_is_suspicious(check))
        return;
    FOR_EACH_ITEM (item, &check->use.reads)
        report(check, &check->place, item, "reads");
    check->running->written = set_union(check->running->written, check->use.writes);
    check->marked = set_without(check->marked, check->use.writes);
    /* The translator may take over again. */
    if (!state_check_is_suspicious(check))
        port_yield(&check->vpe->port);
}

static void context_written(struct state_check *check, const struct vzsim_guest_write *write)
{
    if (write->tlb) {
        check->tlb_authors[write->index] = check->running ? check->last : (struct author){0};
        return;
    }
    struct item_set written = {0};
    items_add_cp0(&written, (enum cp0_register)check->vpe->cpu->cp0.by_number[write->index][write->select]);
    check->authored = set_without(check->authored, written);
}

static void guest_excepted(struct state_check *check, const struct vzsim_exception *exception)
{
    const uint32_t code = exception->code;
    const bool by_tlb = is_tlb_exception(code);
    struct item_set written = check->groups->exception_sets;
    if (!by_tlb) {
        set_remove(&written, ITEM_CP0 + CP0_Context);
        set_remove(&written, ITEM_CP0 + CP0_EntryHi);
    }
    if (!by_tlb && code != EXC_ADEL && code != EXC_ADES)
        set_remove(&written, ITEM_CP0 + CP0_BadVAddr);
    check->marked = set_without(check->marked, written);
}

void state_check_observe(struct state_check *check, const struct vzsim_event *event)
{
    if (event->kind == VZSIM_EVENT_ENTRY)
        guest_entered(check, event);
    else if (event->kind == VZSIM_EVENT_GUEST_WRITE)
        context_written(check, &event->guest_write);
    else if (check->running && event->kind == VZSIM_EVENT_EXIT)
        guest_exited(check, event);
    else if (check->running)
        guest_excepted(check, &event->exception);
}

void state_check_finish(struct state_check *check)
{
    free(check->running);
}
