/* Root's side of world-switch: the VMs, the services that the drivers call, and the table of results. */
#include "guest/guest.h"
#include "hypervisor/hypervisor.h"
#include "runtime/board.h"
#include "runtime/heap.h"
#include "runtime/smp.h"
#include "world-switch/world_switch.h"

enum { FIRE_DELAY = 600, ALL_STEPS = STEP_COUNT };

#define AS_NAME(name, option, needs, help)  option,
#define AS_NEEDS(name, option, needs, help) needs,
#define AS_HELP(name, option, needs, help)  help,
static const char *const step_names[] = {STEPS(AS_NAME) "all", NULL};
static const uint32_t step_needs[] = {STEPS(AS_NEEDS)};
static const char *const step_help[] = {STEPS(AS_HELP)};

static uint32_t iterations;
static uint32_t only = ALL_STEPS;

static const struct option options[] = {
    {"--iterations", "how often each VPE times each step", &iterations, 1, 10000000, NULL},
    {"--only", "the step to run, so that the simulator's rows hold little else", &only, .choices = step_names},
    {0},
};

struct guest_page {
    PAGE_ALIGNED struct actor actor;
};

struct site_memory {
    struct guest_page driver;
    PAGE_ALIGNED struct station station;
    struct guest_page partner;
};

/* Root's view of a VPE's two guests. */
static struct site {
    struct site_memory *memory;
    struct vcpu *driver, *partner;
} sites[MAX_VPES];

static struct {
    atomic_uint arrived;
} PAGE_ALIGNED barrier;

static struct station *own_station(void)
{
    return &sites[this_host()->vpe].memory->station;
}

/* One register for each VPE, which reads back inverted. */
static uint32_t access_device(struct vcpu *vcpu, uint32_t offset, uint32_t size, bool store, uint32_t value)
{
    (void)vcpu;
    (void)size;
    if (store)
        own_station()->device_register = value;
    return ~own_station()->device_register >> offset % 4 * 8;
}

static void fire(struct station *station, uint32_t level)
{
    uint32_t owner = level == LEVEL_DIRECT ? DRIVER_ID : level == LEVEL_NONRESIDENT ? PARTNER_ID : 0;

    if (GIC(GIC_MAP_PIN(station->source)) != gic_map(owner, level))
        source_assign(station->source, owner, level);
    station->due = mfc0(CP0_COUNT) + FIRE_DELAY / cycles_per_tick();
    GENERATOR(station->source, GENERATOR_FIRE) = FIRE_DELAY;
}

static uint32_t serve(struct vcpu *vcpu, uint32_t number, uint32_t first, uint32_t second)
{
    uint32_t vpe = this_host()->vpe;

    (void)vcpu;
    (void)second;
    switch (number) {
    case CALL_ARRIVE:
        if ((atomic_fetch_add(&barrier.arrived, 1) + 1) % hypervisor.vpes == 0)
            vcpu_interrupt(sites[0].driver, LEVEL_GO);
        return 0;
    case CALL_PASS_ON:
        for (uint32_t child = 2 * vpe + 1; child <= 2 * vpe + 2 && child < hypervisor.vpes; child++)
            vcpu_interrupt(sites[child].driver, LEVEL_GO);
        return 0;
    case CALL_WAKE_PARTNER:
        vcpu_interrupt(sites[vpe].partner, LEVEL_GO);
        return 0;
    case CALL_FIRE:
        fire(own_station(), first);
        return 0;
    default:
        return (uint32_t)HYPERCALL_REFUSED;
    }
}

static void take_interrupt(struct host *host, uint32_t level)
{
    struct station *station = own_station();

    if (level == LEVEL_FOR_ROOT)
        note_arrival(station);
    if (!acknowledge_source(station))
        panic("VPE %u: root took an interrupt of level %u with no source pending", host->vpe, level);
    if (level == LEVEL_TO_INJECT)
        vcpu_interrupt(sites[host->vpe].driver, LEVEL_INJECTED);
}

static uint32_t steps_for(bool has_peer)
{
    uint32_t met = (hypervisor.units & UNIT_FPU ? NEEDS_FPU : 0) | (hypervisor.units & UNIT_DSP ? NEEDS_DSP : 0) |
                   (hypervisor.units & UNIT_MSA ? NEEDS_MSA : 0) | (hypervisor.has_guest_id ? NEEDS_ID : 0) |
                   (has_peer ? NEEDS_PEER : 0);
    uint32_t steps = 0;

    for (uint32_t step = 0; step < STEP_COUNT; step++)
        if (!(step_needs[step] & ~met) && (only == ALL_STEPS || only == step))
            steps |= BIT(step);
    return steps;
}

static void create_partner(struct site *site, uint32_t vpe)
{
    struct vm *vm = vm_create(PARTNER_ID, 1);
    struct station *station = vm_map_memory(vm, &site->memory->station, PAGE_SIZE, MAP_WRITABLE);
    struct guest_page *page = vm_map_memory(vm, &site->memory->partner, PAGE_SIZE, MAP_WRITABLE);

    vm_pass_interrupts_through(vm);
    site->memory->partner.actor.station = station;
    site->partner = vcpu_create(vm, vpe, guest_start, page + 1, page);
}

/* `common` has what the drivers of one VM share. */
static void create_site(struct vm *vm, uint32_t vpe, const struct station *common)
{
    const uint32_t ipi_steps = BIT(STEP_ipi_running) | BIT(STEP_ipi_waiting);
    struct site *site = &sites[vpe];
    struct site_memory *memory = site->memory = page_allocate(sizeof *memory);
    struct site_memory *mapped = vm_map_memory(vm, memory, offsetof(struct site_memory, partner), MAP_WRITABLE);
    struct station *station = &memory->station;

    *station = *common;
    station->vpe = vpe;
    station->index = vm->vcpu_count;
    station->source = (vpe + 1) % smp_gic_sources(); /* the UART's comes last; it never interrupts here */
    station->steps[PHASE_TOGETHER] = steps_for(vm->vcpu_limit == 2);
    if (vpe == 0 || vpe == hypervisor.vpes / 2)
        station->steps[PHASE_ALONE] = station->steps[PHASE_TOGETHER] & (vpe ? ipi_steps : ~0u);
    source_set_trigger(station->source, true);
    source_route(station->source, vpe);

    memory->driver.actor = (struct actor){.station = &mapped->station, .is_driver = true};
    site->driver = vcpu_create(vm, vpe, guest_start, &mapped->driver + 1, &mapped->driver);
    create_partner(site, vpe);
}

static void create_pair(uint32_t vpe, uint32_t vcpus, uint32_t *sweep)
{
    struct vm *vm = vm_create(DRIVER_ID, vcpus);
    struct station common = {.prid = mfc0(CP0_PRID), .iterations = iterations};

    vm->timer_level = LEVEL_TIMER;
    vm_pass_interrupts_through(vm);
    common.beside_device = vm_map_memory(vm, page_allocate(PAGE_SIZE), PAGE_SIZE, 0);
    common.device = vm_map_device(vm, access_device);
    common.sweep = vm_map_memory(vm, sweep, SWEEP_PAIRS * 2 * PAGE_SIZE, MAP_SMALL_PAGES);
    for (uint32_t i = 0; i < vcpus; i++)
        create_site(vm, vpe + i * (hypervisor.vpes / 2), &common);
}

static void print_mean(enum phase phase, enum step step)
{
    int64_t total = 0;
    int64_t samples = 0;

    for (uint32_t vpe = 0; vpe < hypervisor.vpes; vpe++) {
        const struct station *station = &sites[vpe].memory->station;

        if ((station->completed[phase] ^ station->steps[phase]) & BIT(step))
            panic("VPE %u did not complete the step %s", vpe, step_names[step]);
        total += station->ticks[phase][step];
        samples += station->completed[phase] & BIT(step) ? iterations : 0;
    }
    printf(" %9lld", samples ? (total * cycles_per_tick() + samples / 2) / samples : 0);
}

static void finish(void)
{
    uint64_t interrupts = 0;

    printf("Mean cycles, as the guests timed them:\n  %-16s %9s %9s\n", "step", "alone", "all VPEs");
    for (enum step step = 0; step < STEP_COUNT; step++) {
        if (!(steps_for(hypervisor.vpes > 1) & BIT(step)))
            continue;
        printf("  %-16s", step_names[step]);
        print_mean(PHASE_ALONE, step);
        print_mean(PHASE_TOGETHER, step);
        printf("   %s\n", step_help[step]);
    }
    for (uint32_t vpe = 0; vpe < hypervisor.vpes; vpe++)
        interrupts += sites[vpe].memory->driver.actor.interrupts + sites[vpe].memory->partner.actor.interrupts;
    hypervisor_print_counts(interrupts);
}

static const struct workload world_switch = {
    .summary =
        "world-switch: times each kind of exit, guest switch and interrupt delivery, first on one VPE alone and\n"
        "then on all at once.",
    .options = options,
    .hypercall = serve,
    .interrupt = take_interrupt,
    .finish = finish,
};

int main(int argc, char **argv)
{
    hypervisor_init(argc, argv, &world_switch);

    uint32_t vpes = hypervisor.vpes;
    uint32_t *sweep = page_allocate(SWEEP_PAIRS * 2 * PAGE_SIZE);

    if (!steps_for(vpes > 1))
        refuse("--only %s: this machine lacks what the step needs; try another --cpu, or --cores 2", step_names[only]);
    if (!iterations)
        iterations = vpes <= 8 ? 200 : vpes <= 200 ? 1600 / vpes : 8;
    printf("world-switch: %u VPEs, %u iterations, registers in %s, %s units\n", vpes, iterations,
           hypervisor.shadow_sets ? "shadow sets" : "memory", hypervisor.eager_units ? "eager" : "lazy");

    for (uint32_t word = 0; word < SWEEP_PAIRS * 2 * PAGE_SIZE / 4; word += 2 * PAGE_SIZE / 4)
        sweep[word] = word;
    for (uint32_t vpe = 0; vpe < vpes / 2; vpe++)
        create_pair(vpe, 2, sweep);
    if (vpes % 2)
        create_pair(vpes - 1, 1, sweep);
    hypervisor_run();
}
