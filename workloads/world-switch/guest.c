/* The driver and its partner. A step does its work once, checks it, and returns the ticks that it took. */
#include "guest/guest.h"

#include "runtime/board.h"
#include "runtime/random.h"
#include "world-switch/world_switch.h"

enum { TIMER_DELAY = 600, PATIENCE = 1000000 };

uint32_t read_prid_in_delay_slot(uint32_t choice);

static uint32_t step_hypercall(struct station *station, uint32_t turn)
{
    uint32_t start = ticks();
    uint32_t result = hypercall(HYPERCALL_NOTHING, station->vpe + turn, 0);
    uint32_t end = ticks();

    expect("the hypercall's result", result, station->vpe + turn + 1);
    return end - start;
}

static uint32_t step_cp0_read(struct station *station, uint32_t turn)
{
    uint32_t start = ticks();
    uint32_t prid = mfc0(CP0_PRID);
    uint32_t end = ticks();

    (void)turn;
    expect("PRId", prid, station->prid);
    return end - start;
}

static uint32_t step_delay_slot(struct station *station, uint32_t turn)
{
    uint32_t start = ticks();
    uint32_t prid = read_prid_in_delay_slot(turn);
    uint32_t end = ticks();

    expect("PRId, read in a delay slot,", prid, station->prid);
    return end - start;
}

static uint32_t step_field_change(struct station *station, uint32_t turn)
{
    uint32_t cause = mfc0(CP0_CAUSE) ^ CAUSE_DC;
    uint32_t start = ticks();

    mtc0(CP0_CAUSE, cause);

    uint32_t end = ticks();

    (void)station;
    (void)turn;
    expect("Cause.DC", mfc0(CP0_CAUSE) & CAUSE_DC, cause & CAUSE_DC);
    return end - start;
}

/* The sweep is eight times what the TLB can map. */
static uint32_t step_tlb_refill(struct station *station, uint32_t turn)
{
    const volatile uint32_t *word = station->sweep + station->sweep_position++ % SWEEP_PAIRS * 2 * PAGE_SIZE / 4;
    uint32_t start = ticks();
    uint32_t value = *word;
    uint32_t end = ticks();

    (void)turn;
    expect("a word of the sweep", value, (uint32_t)(word - station->sweep));
    return end - start;
}

/*
 * The device shares a root TLB entry with a page of RAM, so the fault is no refill, and a core may report the GVA.
 * Every other turn, that is an address in the guest's TLB.
 */
static uint32_t step_device(struct station *station, uint32_t turn)
{
    volatile uint32_t *device = turn % 2 && guest_has_tlb() ? (volatile uint32_t *)MAPPED_DEVICE : station->device;
    uint32_t value = random_mix(turn + 1);

    (void)*station->beside_device;

    uint32_t start = ticks();

    *device = value;

    int32_t byte = (int32_t)((volatile int8_t *)device)[turn / 2 % 4];
    uint32_t end = ticks();

    expect("a byte of the device", (uint32_t)byte, (uint32_t)(int8_t)(~value >> turn / 2 % 4 * 8));
    return (end - start) / 2;
}

static void yield_with_hi_lo(uint32_t seed)
{
    uint64_t before = (uint64_t)seed << 32 | ~seed;
    uint64_t after = before;
    register uint32_t v0 __asm__("$2") = HYPERCALL_YIELD;

    __asm__ volatile("hypcall" : "+r"(v0), "+x"(after) : : "memory");
    expect("HI, after a switch,", (uint32_t)(after >> 32), (uint32_t)(before >> 32));
    expect("LO, after a switch,", (uint32_t)after, (uint32_t)before);
}

static void fill_unit(enum step step, uint32_t seed)
{
    if (step == STEP_switch_fpu)
        fill_fpu(seed);
    else if (step == STEP_switch_dsp)
        fill_dsp(seed);
    else if (step == STEP_switch_msa)
        fill_msa(seed);
}

static void check_unit(enum step step, uint32_t seed)
{
    if (step == STEP_switch_fpu)
        expect("the number of FPU registers changed", check_fpu(seed), 0);
    else if (step == STEP_switch_dsp)
        expect("the number of DSP registers changed", check_dsp(seed), 0);
    else if (step == STEP_switch_msa)
        expect("the number of MSA registers changed", check_msa(seed), 0);
}

/*
 * There and back is two switches. In between, each guest checks its unit and fills it; the driver then does so again,
 * to learn how much of the time that was.
 */
static uint32_t step_switch(struct station *station, uint32_t turn)
{
    enum step step = station->switching;
    uint32_t partner_turns = station->partner_turns;

    fill_unit(step, turn);

    uint32_t start = ticks();

    yield_with_hi_lo(turn);
    check_unit(step, turn);
    fill_unit(step, turn + 1);

    uint32_t back = ticks();

    check_unit(step, turn + 1);
    fill_unit(step, turn);

    uint32_t end = ticks();

    require(station->partner_turns != partner_turns, "a yield did not run the other guest");
    return (uint32_t)((int32_t)(back - start - 2 * (end - back)) / 2);
}

#define step_switch_fpu step_switch
#define step_switch_dsp step_switch
#define step_switch_msa step_switch

static uint32_t await_arrival(struct station *station, uint32_t before)
{
    while (station->arrivals == before && (int32_t)(ticks() - station->due) < PATIENCE)
        continue;
    expect("the number of interrupts handled", station->arrivals, before + 1);
    return station->arrived - station->due;
}

static uint32_t start_timer(struct station *station)
{
    uint32_t arrivals = station->arrivals;

    interrupts_disable();
    timer_start(TIMER_DELAY);
    station->due = mfc0(CP0_COMPARE);
    interrupts_enable();
    return arrivals;
}

static uint32_t step_timer(struct station *station, uint32_t turn)
{
    (void)turn;
    return await_arrival(station, start_timer(station));
}

static uint32_t step_timer_waiting(struct station *station, uint32_t turn)
{
    uint32_t before = start_timer(station);

    (void)turn;
    SLEEP_UNTIL(station->arrivals != before);
    return await_arrival(station, before);
}

static uint32_t fire(struct station *station, uint32_t level)
{
    uint32_t before = station->arrivals;

    hypercall(CALL_FIRE, level, 0);
    return await_arrival(station, before);
}

#define FIRING_STEP(name, level)                                                                                       \
    static uint32_t step_##name(struct station *station, uint32_t turn)                                                \
    {                                                                                                                  \
        (void)turn;                                                                                                    \
        return fire(station, level);                                                                                   \
    }
FIRING_STEP(irq_root, LEVEL_FOR_ROOT)
FIRING_STEP(irq_direct, LEVEL_DIRECT)
FIRING_STEP(irq_injected, LEVEL_TO_INJECT)
FIRING_STEP(irq_nonresident, LEVEL_NONRESIDENT)

/* The first of the pair sends and the second answers, so either sees two IPIs go by in a turn. */
static uint32_t exchange_ipis(struct station *station, bool waiting)
{
    uint32_t start = ticks();

    if (station->index == 0)
        hypercall(HYPERCALL_INTERRUPT, 1, LEVEL_IPI);
    if (waiting)
        SLEEP_UNTIL(station->ipis != station->ipis_seen);
    while (station->ipis == station->ipis_seen)
        continue;
    expect("the number of IPIs", station->ipis, ++station->ipis_seen);
    if (station->index == 1)
        hypercall(HYPERCALL_INTERRUPT, 0, LEVEL_IPI);
    return (ticks() - start) / 2;
}

static uint32_t step_ipi_running(struct station *station, uint32_t turn)
{
    (void)turn;
    return exchange_ipis(station, false);
}

static uint32_t step_ipi_waiting(struct station *station, uint32_t turn)
{
    (void)turn;
    return exchange_ipis(station, true);
}

#define AS_FUNCTION(name, ...) step_##name,
static uint32_t (*const step_functions[STEP_COUNT])(struct station *station, uint32_t turn) = {STEPS(AS_FUNCTION)};

static void run_step(struct station *station, enum phase phase, enum step step)
{
    bool with_partner = step >= STEP_switch && step <= STEP_switch_msa;

    if (!(station->steps[phase] & BIT(step)))
        return;
    if (with_partner) {
        station->switching = step;
        hypercall(CALL_WAKE_PARTNER, 0, 0);
    }
    step_functions[step](station, 0); /* untimed: it fills the TLBs */
    for (uint32_t turn = 1; turn <= station->iterations; turn++)
        station->ticks[phase][step] += (int32_t)step_functions[step](station, turn);
    if (with_partner) {
        station->switching = 0;
        hypercall(HYPERCALL_YIELD, 0, 0);
    }
    station->completed[phase] |= BIT(step);
}

static void barrier(struct station *station)
{
    hypercall(CALL_ARRIVE, 0, 0);
    SLEEP_UNTIL(station->gos != station->gos_seen);
    station->gos_seen++;
    hypercall(CALL_PASS_ON, 0, 0);
}

static void drive(struct station *station)
{
    hypercall(HYPERCALL_YIELD, 0, 0); /* so that the partner boots now, and not during a step */
    for (enum phase phase = 0; phase < PHASE_COUNT; phase++) {
        for (enum step step = 0; step < STEP_COUNT; step++) {
            if (step == 0 || step == STEP_ipi_running)
                barrier(station);
            run_step(station, phase, step);
        }
    }
    station->finished = true;
    hypercall(CALL_WAKE_PARTNER, 0, 0);
}

static void accompany(struct station *station)
{
    while (!station->finished) {
        SLEEP_UNTIL(station->switching || station->finished);
        for (enum step step = station->switching; step && step == station->switching;) {
            uint32_t seed = ~station->partner_turns++;

            fill_unit(step, seed);
            yield_with_hi_lo(seed);
            check_unit(step, seed);
        }
    }
}

void guest_main(void *self)
{
    struct actor *actor = self;

    timer_stop();
    enable_units();
    if (actor->is_driver)
        drive(actor->station);
    else
        accompany(actor->station);
}

bool acknowledge_source(const struct station *station)
{
    bool pending = GIC_WORD(GIC_PEND, station->source) & GIC_BIT(station->source);

    GIC(GIC_WEDGE) = station->source;
    return pending;
}

void note_arrival(struct station *station)
{
    station->arrived = ticks();
    station->arrivals++;
}

void guest_interrupt(void *self, uint32_t level)
{
    struct actor *actor = self;
    struct station *station = actor->station;

    if (level >= LEVEL_INJECTED)
        note_arrival(station);
    actor->interrupts++;
    if (level != LEVEL_GO)
        require(actor->is_driver == (level != LEVEL_NONRESIDENT), "it took the other guest's interrupt");

    if (level == LEVEL_GO && actor->is_driver)
        station->gos++;
    else if (level == LEVEL_IPI)
        station->ipis++;
    else if (level == LEVEL_TIMER)
        timer_stop();
    else if (level >= LEVEL_DIRECT)
        require(acknowledge_source(station), "it took an interrupt whose source is not pending");
}

void guest_exception(void *self, uint32_t code)
{
    const struct actor *actor = self;

    require(code == EXC_TLBL || code == EXC_TLBS, "it took an exception that is no TLB miss");
    expect("the page that missed", mfc0(CP0_BADVADDR) & -PAGE_SIZE, MAPPED_DEVICE);
    map_missed_page(actor->station->device);
}
