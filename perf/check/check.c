#include "perf/check/check.h"

#include "base/reserve.h"
#include "perf/check/interrupts.h"
#include "perf/check/pages.h"
#include "perf/check/state.h"

#include <string.h>

#define STATE_EVENTS                                                                                                   \
    (VZSIM_EVENT_BIT(VZSIM_EVENT_ENTRY) | VZSIM_EVENT_BIT(VZSIM_EVENT_EXIT) | VZSIM_EVENT_BIT(VZSIM_EVENT_EXCEPTION) | \
     VZSIM_EVENT_BIT(VZSIM_EVENT_GUEST_WRITE))
#define PAGE_EVENTS (VZSIM_EVENT_BIT(VZSIM_EVENT_ENTRY) | VZSIM_EVENT_BIT(VZSIM_EVENT_ROOT_CODE))

struct vpe_check {
    _Alignas(HOST_LINE) struct findings findings;
    struct state_check state;
    struct page_check pages;
};

struct check {
    struct machine *machine;
    const struct probes *probes;
    uint32_t state_events, page_events; /* none for a check that is off */
    struct item_groups groups;
    struct vcpus *vcpus;
    struct page_owners *owners;
    uint32_t vpe_count;
    struct vpe_check vpes[MAX_VPES];
};

static void observe(void *context, const struct vzsim_event *event)
{
    struct check *check = context;
    struct vpe_check *vpe = &check->vpes[event->vpe];
    if (VZSIM_EVENT_BIT(event->kind) & check->state_events)
        state_check_observe(&vpe->state, event);
    if (VZSIM_EVENT_BIT(event->kind) & check->page_events)
        page_check_observe(&vpe->pages, event);
    /* The VPE chooses its inspectors in its main loop. */
    if (event->kind == VZSIM_EVENT_ENTRY && state_check_is_suspicious(&vpe->state))
        port_yield(&vpe->state.vpe->port);
    if (vpe->findings.out_of_memory)
        interconnect_halt(&check->machine->interconnect, HALT_NO_MEMORY, 0);
}

static struct state_check *state_of(void *context, const struct vpe *vpe)
{
    struct check *check = context;
    return &check->vpes[vpe->port.id].state;
}

static bool wants_instructions(void *context, struct vpe *vpe)
{
    return state_check_is_suspicious(state_of(context, vpe));
}

static bool before_instruction(void *context, struct vpe *vpe, uint32_t word)
{
    state_check_before(state_of(context, vpe), word);
    return true;
}

static void after_instruction(void *context, struct vpe *vpe, enum step step)
{
    if (step != STEP_ABORT)
        state_check_retired(state_of(context, vpe));
}

static bool start_watching(struct check *check)
{
    struct machine *machine = check->machine;
    const struct check_settings *settings = &machine->settings.check;
    check->state_events = bits_if(settings->leak || settings->clobber, STATE_EVENTS);
    check->page_events = bits_if(settings->root_code || settings->shared_page, PAGE_EVENTS);
    check->vcpus = vcpus_create();
    if (!check->vcpus)
        return false;
    for (uint32_t id = 0; id < machine_vpe_count(machine); id++) {
        struct vpe_check *vpe = &check->vpes[check->vpe_count++];
        vpe->state.vpe = machine_vpe(machine, id);
        vpe->state.groups = &check->groups;
        vpe->state.vcpus = check->vcpus;
        vpe->state.findings = &vpe->findings;
        if (!page_check_init(&vpe->pages, vpe->state.vpe, check->owners, &vpe->findings))
            return false;
    }
    if (!interconnect_observe(&machine->interconnect,
                              (struct observer){check->state_events | check->page_events, observe, check}))
        return false;
    inspect_add(&machine->cpu.inspectors,
                (struct inspector){wants_instructions, before_instruction, after_instruction, check});
    return true;
}

static bool choose_items(struct item_groups *groups, const char *ignored, struct vzsim_error *error)
{
    item_groups_init(groups);
    for (const char *next = ignored; *ignored; next++) {
        const size_t length = strcspn(next, ",");
        if (!item_groups_ignore(groups, next, length))
            return FAIL(error,
                        "check.ignore: `%.*s` is no state that is checked; give subjects of findings, such as "
                        "HI/LO,FPU,KScratch1",
                        (int)length, next);
        next += length;
        if (!*next)
            break;
    }
    return true;
}

struct check *check_attach(struct machine *machine, const struct probes *probes, struct vzsim_error *error)
{
    struct check *check = reserve(sizeof *check);
    if (!check) {
        (void)OUT_OF_MEMORY(error);
        return NULL;
    }
    check->machine = machine;
    check->probes = probes;
    check->owners = page_owners_create(&machine->interconnect.memory, machine->settings.check.machines, error);
    if (check->owners && choose_items(&check->groups, machine->settings.check.ignore, error) &&
        (start_watching(check) || OUT_OF_MEMORY(error)))
        return check;
    check_destroy(check);
    return NULL;
}

void check_destroy(struct check *check)
{
    if (!check)
        return;
    for (uint32_t id = 0; id < check->vpe_count; id++) {
        state_check_finish(&check->vpes[id].state);
        page_check_finish(&check->vpes[id].pages);
        findings_finish(&check->vpes[id].findings);
    }
    page_owners_destroy(check->owners);
    vcpus_destroy(check->vcpus);
    unreserve(check, sizeof *check);
}

static uint32_t kinds_wanted(const struct check_settings *settings)
{
    return bits_if(settings->lost, BIT(FINDING_LOST)) | bits_if(settings->duplicated, BIT(FINDING_DUPLICATED)) |
           bits_if(settings->misrouted, BIT(FINDING_MISROUTED)) | bits_if(settings->starved, BIT(FINDING_STARVED)) |
           bits_if(settings->leak, BIT(FINDING_LEAK)) | bits_if(settings->clobber, BIT(FINDING_CLOBBER)) |
           bits_if(settings->root_code, BIT(FINDING_ROOT_CODE)) |
           bits_if(settings->shared_page, BIT(FINDING_SHARED_PAGE));
}

json_t *check_findings_json(const struct check *check)
{
    struct verdict verdict;
    if (!check)
        return json_array();
    if (!probes_verdict(check->probes, &verdict))
        return NULL;

    const struct check_settings *settings = &check->machine->settings.check;
    struct findings all = {0};
    interrupts_report(&verdict, settings->starved_after, &all);
    page_owners_report(check->owners, &all);
    for (uint32_t id = 0; id < check->vpe_count; id++)
        findings_merge(&all, &check->vpes[id].findings);
    json_t *array = findings_json(&all, kinds_wanted(settings), &check->machine->image.symbols);
    findings_finish(&all);
    return array;
}

bool check_has_findings(const struct check *check)
{
    json_t *findings = check_findings_json(check);
    const bool any = json_array_size(findings) > 0;
    json_decref(findings);
    return any;
}
