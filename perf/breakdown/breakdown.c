/* Follows root from each exit to the next entry, an instruction at a time. Guests run as fast as ever. */
#include "base/reserve.h"
#include "perf/breakdown/state.h"

/* The keys that all VPEs' tables may hold, and the most for one. */
enum { KEYS_IN_ALL = 1 << 19, KEYS_FOR_ONE = 1 << 15 };

static bool is_slower(const struct slow_case *a, const struct slow_case *b)
{
    if (a->cycles != b->cycles)
        return a->cycles > b->cycles;
    return a->cycle != b->cycle ? a->cycle < b->cycle : a->vpe < b->vpe;
}

void slowest_add(struct slowest *slowest, const struct slow_case *candidate)
{
    uint32_t place = slowest->count;
    for (; place > 0 && is_slower(candidate, &slowest->cases[place - 1]); place--)
        if (place < RESULT_SLOWEST)
            slowest->cases[place] = slowest->cases[place - 1];
    if (place < RESULT_SLOWEST)
        slowest->cases[place] = *candidate;
    slowest->count = min_u32(slowest->count + 1, RESULT_SLOWEST);
}

static void add(const struct breakdown *breakdown, struct tallies *tallies, struct tally more, uint32_t limit)
{
    if (!tallies_add(tallies, &more, limit, more.key | PART_OTHER))
        interconnect_halt(&breakdown->machine->interconnect, HALT_NO_MEMORY, 0);
}

/* Each span begins where the last one ended, so together they make up the latency. */
static void end_span(const struct breakdown *breakdown, struct stay *stay, struct moment now)
{
    const struct moment span = moment_since(stay->since, now);
    add(breakdown, &stay->functions, tally_of(stay->function, span.cycle, span.instructions), breakdown->limit);
    stay->since = now;
}

static bool wants(void *context, struct vpe *vpe)
{
    const struct breakdown *breakdown = context;
    return breakdown->vpes[vpe->port.id].stay.followed;
}

static bool before(void *context, struct vpe *vpe, uint32_t word)
{
    struct breakdown *breakdown = context;
    struct vpe_breakdown *own = &breakdown->vpes[vpe->port.id];
    (void)word;
    if (own->stay.followed && vpe->pc - own->stay.start >= own->stay.size) {
        end_span(breakdown, &own->stay, (struct moment){vpe_now(vpe), vpe_retired(vpe), own->latency->asleep});
        stay_locate(&own->stay, &breakdown->machine->image.symbols, vpe);
    }
    return true;
}

static void after(void *context, struct vpe *vpe, enum step step)
{
    (void)context, (void)vpe, (void)step;
}

/* A VPE chooses its engine once a turn, so the turn must end here. Software cannot tell. */
static void follow(struct stay *stay, struct vpe *vpe, bool followed)
{
    if (followed != stay->followed)
        port_yield(&vpe->port);
    stay->followed = followed;
}

static void guest_exited(struct vpe_breakdown *own, struct vpe *vpe, const struct vzsim_event *event)
{
    struct stay *stay = &own->stay;
    stay->exit = (struct slow_case){.cycle = event->cycle,
                                    .vpe = event->vpe,
                                    .pc = event->pc,
                                    .cause = cause_of(&event->exception, vpe),
                                    .guest = own->latency->guest};
    stay->function = FUNCTION_ENTRY;
    stay->size = 0;
    stay->since = latency_moment(own->latency, event);
    tallies_clear(&stay->functions);
    follow(stay, vpe, own->latency->exited && !own->latency->outside_region);
}

static void add_stay(const struct breakdown *breakdown, struct vpe_breakdown *own, const struct vzsim_event *entry)
{
    const enum latency_row row = own->latency->switched ? ROW_SWITCH : own->latency->exit_row;
    struct stay *stay = &own->stay;
    struct slow_case whole = stay->exit;
    uint64_t longest = 0;

    end_span(breakdown, stay, latency_moment(own->latency, entry));
    for (uint32_t i = 0; i < stay->functions.used; i++) {
        struct tally part = *tallies_at(&stay->functions, i);
        whole.cycles += part.sum;
        whole.instructions += part.instructions;
        if (part.sum > longest) {
            longest = part.sum;
            whole.function = (uint32_t)part.key;
        }
        part.key = part_key(row, BY_FUNCTION, (uint32_t)part.key);
        add(breakdown, &own->parts, part, breakdown->limit);
    }
    add(breakdown, &own->parts, tally_of(part_key(row, BY_CAUSE, whole.cause), whole.cycles, whole.instructions),
        breakdown->limit);
    add(breakdown, &own->guests, tally_of(part_key(row, BY_GUEST, whole.guest), whole.cycles, whole.instructions),
        UINT32_MAX);
    whole.next_guest = entry->guest;
    slowest_add(&own->slowest[row], &whole);
}

static void region_marked(struct vpe_breakdown *own, struct vpe *vpe, const struct vzsim_event *event)
{
    if (event->begins && !own->marked) {
        tallies_clear(&own->parts);
        tallies_clear(&own->guests);
        for (enum latency_row row = 0; row <= ROW_SWITCH; row++)
            own->slowest[row].count = 0;
    }
    own->marked = true;
    if (own->latency->outside_region || own->stay.exit.cycle < own->latency->region_began)
        follow(&own->stay, vpe, false);
}

static void observe(void *context, const struct vzsim_event *event)
{
    struct breakdown *breakdown = context;
    struct vpe_breakdown *own = &breakdown->vpes[event->vpe];
    struct vpe *vpe = machine_vpe(breakdown->machine, event->vpe);
    if (event->kind == VZSIM_EVENT_EXIT) {
        guest_exited(own, vpe, event);
    } else if (event->kind == VZSIM_EVENT_MARK) {
        region_marked(own, vpe, event);
    } else if (own->stay.followed) {
        add_stay(breakdown, own, event);
        follow(&own->stay, vpe, false);
    }
}

struct breakdown *breakdown_attach(struct machine *machine, const struct probes *probes)
{
    struct breakdown *breakdown = reserve(sizeof *breakdown);
    const uint32_t kinds =
        VZSIM_EVENT_BIT(VZSIM_EVENT_EXIT) | VZSIM_EVENT_BIT(VZSIM_EVENT_ENTRY) | VZSIM_EVENT_BIT(VZSIM_EVENT_MARK);
    if (!breakdown || !interconnect_observe(&machine->interconnect, (struct observer){kinds, observe, breakdown})) {
        breakdown_destroy(breakdown);
        return NULL;
    }
    breakdown->machine = machine;
    breakdown->vpe_count = machine_vpe_count(machine);
    breakdown->limit = min_u32(KEYS_IN_ALL / breakdown->vpe_count, KEYS_FOR_ONE);
    for (uint32_t id = 0; id < breakdown->vpe_count; id++)
        breakdown->vpes[id].latency = probes_latency(probes, id);
    inspect_add(&machine->cpu.inspectors, (struct inspector){wants, before, after, breakdown});
    return breakdown;
}

void breakdown_destroy(struct breakdown *breakdown)
{
    for (uint32_t id = 0; breakdown && id < breakdown->vpe_count; id++) {
        tallies_finish(&breakdown->vpes[id].stay.functions);
        tallies_finish(&breakdown->vpes[id].parts);
        tallies_finish(&breakdown->vpes[id].guests);
    }
    unreserve(breakdown, sizeof *breakdown);
}
