/* Root's side of eic-stress: sharing out the sources, root's own handler, and the final audit. */
#include "eic-stress/eic_stress.h"
#include "guest/guest.h"
#include "hypervisor/hypervisor.h"
#include "runtime/heap.h"
#include "runtime/random.h"
#include "runtime/smp.h"

enum {
    FIRST_SOURCE = 1, /* after the UART's */
    MAX_ROOT_SOURCES = 3,
    USUAL_SOURCES_A_GUEST = 8,
    GUESTS_A_VPE = 3,
    PERIODS_A_TICK = 4,
    ODDS_OF_MOVING = 4,
};

static uint32_t interrupts = 120000, period = 3000, seed = 1;
static uint32_t guests, sources_a_guest;

static const struct option options[] = {
    {"--interrupts", "raises for the generator to make, at least", &interrupts, 1, 4000000000, NULL},
    {"--period", "mean cycles between its raises, for each VPE", &period, 100, 1000000, NULL},
    {"--guests", "guests, each with a GuestID of its own", &guests, 1, 255, NULL},
    {"--sources", "sources for each guest", &sources_a_guest, 1, MAX_SOURCES_A_GUEST, NULL},
    {"--seed", "seeds levels, routes and the storm", &seed, 0, UINT32_MAX, NULL},
    {0},
};

struct stack {
    PAGE_ALIGNED struct cpu cpu;
    PAGE_ALIGNED char top_page[PAGE_SIZE]; /* every source may nest */
};

struct guest_memory {
    struct tenant tenant;
    struct stack stacks[];
};

/* What root knows of a guest. It does not rely on the guest's memory while that runs. */
static struct guest {
    struct guest_memory *memory;
    uint32_t first_source, first_vpe;
} guest_table[GUEST_IDS];

static struct {
    struct source sources[MAX_ROOT_SOURCES];
} PAGE_ALIGNED root;

static uint32_t root_sources, vcpus_a_guest;
static struct source typical; /* has the period and limit */
static uint32_t next_source = FIRST_SOURCE;

static uint32_t clamp(uint32_t value, uint32_t least, uint32_t most)
{
    return value > most ? most : value < least ? least : value;
}

static uint32_t vpe_of(const struct guest *guest, uint32_t vcpu)
{
    return (guest->first_vpe + vcpu) % hypervisor.vpes;
}

static uint32_t serve(struct vcpu *vcpu, uint32_t number, uint32_t first, uint32_t second)
{
    const struct guest *guest = vcpu->vm->data;

    if (number == CALL_ROOT_PROGRESS)
        return storm_progress(root.sources, root_sources);
    if (number != CALL_MOVE || first >= sources_a_guest || second >= vcpus_a_guest)
        return (uint32_t)HYPERCALL_REFUSED;
    source_route(guest->first_source + first, vpe_of(guest, second));
    return 0;
}

static void take_interrupt(struct host *host, uint32_t level)
{
    struct source *source = &root.sources[level - LEVEL_WORKLOAD_MIN];
    uint32_t random = source->seed + source->handled;

    if (level - LEVEL_WORKLOAD_MIN >= root_sources || !source_pending(source))
        panic("VPE %u: root took an interrupt of level %u with no source pending", host->vpe, level);
    source_acknowledge(source);
    if (random_below(&random, ODDS_OF_MOVING) == 0)
        source_route(source->number, random_below(&random, hypervisor.vpes));
}

static void create_source(struct source *source, enum kind kind, uint32_t guest_id, uint32_t level, uint32_t vpe)
{
    source->number = next_source++;
    source->level = level;
    source->kind = kind;
    source->period = typical.period;
    source->limit = kind == KIND_SOFTWARE ? 0 : typical.limit;
    source->seed = random_below(&seed, UINT32_MAX);
    source_set_trigger(source->number, kind != KIND_LEVEL);
    source_route(source->number, vpe);
    source_assign(source->number, guest_id, level);
}

static bool has_software_source(void)
{
    return sources_a_guest >= KIND_COUNT;
}

static void create_sources(const struct guest *guest, uint32_t guest_id)
{
    struct tenant *tenant = &guest->memory->tenant;

    while (tenant->source_count < sources_a_guest) {
        uint32_t level = LEVEL_DONE + 1 + random_below(&seed, LEVEL_GUEST_MAX - LEVEL_DONE);
        uint32_t index = tenant->source_count;
        bool software = has_software_source() && index == sources_a_guest - 1;

        if (level == LEVEL_TICK || tenant->by_level[level])
            continue;
        create_source(&tenant->sources[index], software ? KIND_SOFTWARE : (guest_id + index) % KIND_SOFTWARE, guest_id,
                      level, vpe_of(guest, random_below(&seed, vcpus_a_guest)));
        tenant->by_level[level] = (uint8_t)++tenant->source_count;
    }
}

static void create_guest(uint32_t guest_id)
{
    uint32_t size = sizeof(struct guest_memory) + vcpus_a_guest * sizeof(struct stack);
    struct guest_memory *memory = page_allocate(size);
    struct vm *vm = vm_create(guest_id, vcpus_a_guest);
    struct guest_memory *mapped = vm_map_memory(vm, memory, size, MAP_WRITABLE);
    struct guest *guest = vm->data = &guest_table[guest_id];

    *guest = (struct guest){memory, next_source, (guest_id - 1) * vcpus_a_guest};
    vm->timer_level = LEVEL_TICK;
    vm_pass_interrupts_through(vm);
    memory->tenant.vcpus = vcpus_a_guest;
    memory->tenant.tick = clamp(typical.period / cycles_per_tick(), 5000, 100000000) * PERIODS_A_TICK;
    memory->tenant.watches_root = guest_id == 1;
    create_sources(guest, guest_id);
    for (uint32_t i = 0; i < vcpus_a_guest; i++) {
        struct cpu *cpu = &memory->stacks[i].cpu;

        cpu->tenant = &mapped->tenant;
        cpu->index = i;
        cpu->random = random_below(&seed, UINT32_MAX);
        vcpu_create(vm, vpe_of(guest, i), guest_start, &mapped->stacks[i + 1], &mapped->stacks[i].cpu);
    }
}

static void fit_machine(void)
{
    uint32_t vpes = hypervisor.vpes;
    uint32_t available = smp_gic_sources() - FIRST_SOURCE;

    if (!hypervisor.has_guest_id)
        refuse("eic-stress routes interrupts by GuestID, which this processor lacks (RAD=1)");
    if (!guests)
        guests = clamp(vpes * GUESTS_A_VPE / 2, GUESTS_A_VPE, hypervisor.last_guest_id);
    if (!guests || guests > hypervisor.last_guest_id)
        refuse("--guests %u: this processor has only %u GuestIDs", guests, hypervisor.last_guest_id);
    if (!sources_a_guest)
        sources_a_guest = clamp(available / guests, 1, USUAL_SOURCES_A_GUEST);
    if (guests * sources_a_guest > available)
        refuse("%u guests of %u sources need more than the GIC's %u; lower --guests or --sources", guests,
               sources_a_guest, available);
    root_sources = clamp(available - guests * sources_a_guest, 0, MAX_ROOT_SOURCES);
    vcpus_a_guest = clamp((vpes * GUESTS_A_VPE + guests - 1) / guests, vpes > 1 ? 2 : 1, vpes);

    uint32_t generated = guests * (sources_a_guest - has_software_source()) + root_sources;

    typical.period = clamp(period * generated / hypervisor.vpes, period, UINT32_MAX);
    typical.limit = (interrupts - 1) / generated + 1;
}

struct totals {
    uint64_t raised[KIND_COUNT], merged, handled;
};

static void audit(const struct source *sources, uint32_t count, uint32_t guest_id, struct totals *totals)
{
    for (const struct source *source = sources; source < sources + count; source++) {
        uint32_t raised = source_raised(source);
        uint32_t merged = source_merged(source);

        if (raised < source->limit || raised - merged != source->handled)
            panic("source %u, of GuestID %u: raised %u times, of which %u merged, but handled %u times", source->number,
                  guest_id, raised, merged, source->handled);
        totals->raised[source->kind] += raised;
        totals->merged += merged;
        totals->handled += source->handled;
    }
}

static void finish(void)
{
    struct totals totals = {0};
    uint64_t taken = 0;
    uint64_t nested = 0;
    uint64_t moves = 0;
    uint64_t maskings = 0;

    audit(root.sources, root_sources, 0, &totals);
    for (uint32_t id = 1; id <= guests; id++) {
        const struct guest_memory *memory = guest_table[id].memory;

        audit(memory->tenant.sources, sources_a_guest, id, &totals);
        for (const struct stack *stack = memory->stacks; stack < memory->stacks + vcpus_a_guest; stack++) {
            for (uint32_t level = 0; level <= LEVEL_GUEST_MAX; level++)
                taken += stack->cpu.taken[level];
            nested += stack->cpu.nested;
            moves += stack->cpu.moves;
            maskings += stack->cpu.maskings;
        }
    }
    printf("Counted by the senders:\n");
    print_count("edges", totals.raised[KIND_EDGE]);
    print_count("levels", totals.raised[KIND_LEVEL]);
    print_count("edges in bursts", totals.raised[KIND_BURSTS]);
    print_count("edges by software", totals.raised[KIND_SOFTWARE]);
    print_count("merged", totals.merged);
    printf("Counted by the owners:\n");
    print_count("handled", totals.handled);
    print_count("nested", nested);
    print_count("routes changed", moves);
    print_count("masks changed", maskings);
    hypervisor_print_counts(taken);
}

static const struct workload eic_stress = {
    .summary = "eic-stress: aims seeded storms of interrupts at many guests, while masks, routes and resident guests\n"
               "change. Every raise must reach its owner exactly once.",
    .options = options,
    .hypercall = serve,
    .interrupt = take_interrupt,
    .finish = finish,
};

int main(int argc, char **argv)
{
    hypervisor_init(argc, argv, &eic_stress);
    fit_machine();
    printf("eic-stress: %u VPEs, %u guests of %u virtual CPUs, %u sources, seed %u\n", hypervisor.vpes, guests,
           vcpus_a_guest, guests * sources_a_guest + root_sources, seed);
    for (uint32_t id = 1; id <= guests; id++)
        create_guest(id);
    for (uint32_t i = 0; i < root_sources; i++) {
        create_source(&root.sources[i], i % KIND_SOFTWARE, 0, LEVEL_WORKLOAD_MIN + i, i % hypervisor.vpes);
        source_start(&root.sources[i]);
    }
    hypervisor_run();
}
