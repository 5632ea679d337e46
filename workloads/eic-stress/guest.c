/* A guest under fire. Virtual CPU 0 also starts the storm, and watches for its end on a timer. */
#include "guest/guest.h"

#include "eic-stress/eic_stress.h"
#include "runtime/board.h"
#include "runtime/random.h"

/* One time in so many. */
enum { ODDS_OF_SENDING = 2, ODDS_OF_MOVING = 8, ODDS_OF_MASKING = 8, ODDS_OF_YIELDING = 8, ODDS_OF_LONG_WORK = 8 };

enum { SHORT_WORK = 16, LONG_WORK = 400 };

/* In ticks: far longer than VPEs' clocks can differ by. */
enum { PATIENCE = 10000000 };

static bool happens(struct cpu *cpu, uint32_t odds)
{
    return random_below(&cpu->random, odds) == 0;
}

/* Keeps a sum in HI and LO while interrupts and switches come. */
static void work(struct cpu *cpu)
{
    uint32_t turns = 1 + random_below(&cpu->random, happens(cpu, ODDS_OF_LONG_WORK) ? LONG_WORK : SHORT_WORK);
    uint32_t term = cpu->random;
    uint64_t sum = 0;

    for (uint32_t turn = 0; turn < turns; turn++)
        __asm__ volatile("maddu %1, %2" : "+x"(sum) : "r"(term), "r"(1));
    expect("a sum in LO", (uint32_t)sum, term * turns);
    expect("a sum in HI", (uint32_t)(sum >> 32), (uint32_t)((uint64_t)term * turns >> 32));
}

static void send(struct tenant *tenant)
{
    struct source *source = &tenant->sources[tenant->source_count - 1];

    if (source->kind != KIND_SOFTWARE || atomic_exchange(&source->in_flight, true))
        return;
    atomic_fetch_add(&source->sent, 1);
    GIC(GIC_WEDGE) = GIC_WEDGE_SET | source->number;
}

static void handle_source(struct cpu *cpu, uint32_t level)
{
    struct tenant *tenant = cpu->tenant;

    require(tenant->by_level[level], "it took an interrupt at a level that it does not use");

    uint32_t index = tenant->by_level[level] - 1u;
    struct source *source = &tenant->sources[index];

    require(source_pending(source), "it took an interrupt whose source is not pending");
    if (source->kind != KIND_SOFTWARE && happens(cpu, ODDS_OF_SENDING))
        send(tenant);
    source_acknowledge(source);
    if (source->kind == KIND_SOFTWARE)
        atomic_store(&source->in_flight, false);
    work(cpu);
    if (happens(cpu, ODDS_OF_MOVING)) {
        expect("the result of a move", hypercall(CALL_MOVE, index, random_below(&cpu->random, tenant->vcpus)), 0);
        cpu->moves++;
    }
}

void guest_interrupt(void *self, uint32_t level)
{
    struct cpu *cpu = self;

    require(level <= LEVEL_GUEST_MAX, "it took an interrupt at one of root's levels");
    cpu->taken[level]++;
    cpu->interrupted = true;
    if (cpu->depth++)
        cpu->nested++;
    if (level == LEVEL_TICK)
        timer_stop();
    else if (level != LEVEL_DONE)
        handle_source(cpu, level);
    cpu->depth--;
}

/* What a virtual CPU does each time that it wakes. */
static void stir(struct cpu *cpu)
{
    const struct tenant *tenant = cpu->tenant;
    uint32_t source = tenant->sources[random_below(&cpu->random, tenant->source_count)].number;
    bool masks = happens(cpu, ODDS_OF_MASKING);

    if (masks)
        GIC_WORD(GIC_RMASK, source) = GIC_BIT(source);
    work(cpu);
    if (happens(cpu, ODDS_OF_YIELDING))
        hypercall(HYPERCALL_YIELD, 0, 0);
    if (masks) {
        GIC_WORD(GIC_SMASK, source) = GIC_BIT(source);
        cpu->maskings++;
    }
}

static void stir_until_taken(struct cpu *cpu, uint32_t level, uint32_t count)
{
    while (cpu->taken[level] < count) {
        stir(cpu);
        cpu->interrupted = false;
        SLEEP_UNTIL(cpu->interrupted || cpu->taken[level] >= count);
    }
}

static enum progress progress(const struct tenant *tenant)
{
    enum progress own = storm_progress(tenant->sources, tenant->source_count);

    return own == PROGRESS_SETTLED && tenant->watches_root ? hypercall(CALL_ROOT_PROGRESS, 0, 0) : own;
}

/* If the counts never come to agree, it gives up, and root reports which differ. */
static void supervise(struct cpu *cpu)
{
    struct tenant *tenant = cpu->tenant;
    enum progress state = PROGRESS_BUSY;

    for (uint32_t i = 0; i < tenant->source_count; i++)
        source_start(&tenant->sources[i]);
    for (uint32_t doubt = 0; state != PROGRESS_SETTLED && doubt < PATIENCE; state = progress(tenant)) {
        uint32_t next_tick = cpu->taken[LEVEL_TICK] + 1;

        timer_start(tenant->tick);
        stir_until_taken(cpu, LEVEL_TICK, next_tick);
        doubt = state == PROGRESS_IN_DOUBT ? doubt + tenant->tick : 0;
    }
    for (uint32_t i = 0; i < tenant->vcpus; i++)
        hypercall(HYPERCALL_INTERRUPT, i, LEVEL_DONE);
}

void guest_main(void *self)
{
    struct cpu *cpu = self;

    timer_stop();
    interrupts_enable();
    if (cpu->index == 0)
        supervise(cpu);
    stir_until_taken(cpu, LEVEL_DONE, 1);
}
