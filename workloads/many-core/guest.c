#include "guest/guest.h"

#include "many-core/many_core.h"

enum { WINDOW = 0x00400000, TICK = 50000, SPINS_BEFORE_YIELD = 100, POISON = 0xdead };

static uint32_t count_primes(uint8_t *composite)
{
    uint32_t primes = 0;

    memset(composite, false, SIEVE_SIZE);
    for (uint32_t number = 2; number < SIEVE_SIZE; number++) {
        if (composite[number])
            continue;
        primes++;
        for (uint32_t multiple = number * number; multiple < SIEVE_SIZE; multiple += number)
            composite[multiple] = true;
    }
    return primes;
}

/* The sum stays in HI and LO throughout. */
static uint64_t sum_squares(uint32_t first, uint32_t count)
{
    uint64_t sum = 0;

    for (uint32_t number = first; number != first + count; number++)
        __asm__("maddu %1, %1" : "+x"(sum) : "r"(number));
    return sum;
}

/* The holder may be a virtual CPU that is waiting for this very VPE. */
static void add_to_checksum(struct team *team, uint64_t value)
{
    for (uint32_t spins = 1; !lock_try(&team->lock); spins++)
        if (spins % SPINS_BEFORE_YIELD == 0)
            hypercall(HYPERCALL_YIELD, 0, 0);
    team->checksum += value;
    lock_release(&team->lock);
}

static void interrupt_others(const struct worker *worker, uint32_t level)
{
    for (uint32_t other = 0; other < worker->team->size; other++)
        if (other != worker->index)
            hypercall(HYPERCALL_INTERRUPT, other, level);
}

static void forget_window(void)
{
    if (guest_has_tlb())
        unmap_page(WINDOW);
}

static uint32_t read_window(struct team *team)
{
    return (guest_has_tlb() ? (struct frame_page *)WINDOW : atomic_load(&team->window))->token;
}

static void move_window(const struct worker *worker, uint32_t round)
{
    struct team *team = worker->team;
    struct frame_page *frame = &team->frames[round % 2];

    frame->token = window_token(team->seed, round);
    atomic_store(&team->window, frame);
    atomic_store(&team->leader, worker->index);
    atomic_store(&team->unanswered, team->size - 1);
    interrupt_others(worker, LEVEL_SHOOTDOWN);
    forget_window();
    SLEEP_UNTIL(atomic_load(&team->unanswered) == 0);
    team->frames[(round + 1) % 2].token = POISON;
}

static void barrier(const struct worker *worker, uint32_t round)
{
    struct team *team = worker->team;

    if (atomic_fetch_add(&team->arrived, 1) + 1 < team->size) {
        SLEEP_UNTIL(atomic_load(&team->round) != round);
        return;
    }
    atomic_store(&team->arrived, 0);
    move_window(worker, round);
    atomic_store(&team->round, round + 1);
    interrupt_others(worker, LEVEL_WAKE);
}

/* Most virtual CPUs keep a pattern in a unit's registers, which must follow them wherever they go. */
static void renew_units(uint32_t index, uint32_t seed, bool check)
{
    uint32_t changed = 0;

    if (index % 4 == 1 && guest_has_msa()) {
        changed = check ? check_msa(seed - 1) : 0;
        fill_msa(seed);
    } else if (index % 4 != 0 && guest_has_fpu()) {
        changed = check ? check_fpu(seed - 1) : 0;
        fill_fpu(seed);
    }
    if (index % 2 && guest_has_dsp()) {
        changed += check ? check_dsp(seed - 1) : 0;
        fill_dsp(seed);
    }
    expect("the number of FPU, DSP and MSA registers changed", changed, 0);
}

void guest_main(void *self)
{
    struct worker *worker = self;
    struct team *team = worker->team;
    uint32_t own_seed = random_mix(team->seed + worker->index);

    enable_units();
    mtc0(CP0_COUNT, own_seed); /* so that each has another GTOffset */
    timer_start(TICK);
    interrupts_enable();
    for (uint32_t round = 0; round < team->rounds; round++) {
        uint64_t result = sum_squares(first_square(team->seed, round, worker->index), team->squares);

        worker->round_start = worker->ticks;
        renew_units(worker->index, own_seed + round, round > 0);
        for (uint32_t i = 0; i < team->sieves; i++)
            result += count_primes(worker->sieve);
        add_to_checksum(team, result);
        barrier(worker, round);
        add_to_checksum(team, read_window(team));
        hypercall(HYPERCALL_YIELD, 0, 0);
    }
    interrupts_disable();
}

void guest_interrupt(void *self, uint32_t level)
{
    struct worker *worker = self;
    struct team *team = worker->team;

    if (level == LEVEL_TICK) {
        require((int32_t)(ticks() - mfc0(CP0_COMPARE)) >= 0, "its timer came early");
        require(++worker->ticks - worker->round_start <= team->patience, "a barrier never completes");
        timer_start(TICK);
    } else if (level == LEVEL_SHOOTDOWN) {
        uint32_t leader = atomic_load(&team->leader);

        worker->shootdowns++;
        forget_window();
        if (atomic_fetch_sub(&team->unanswered, 1) == 1)
            hypercall(HYPERCALL_INTERRUPT, leader, LEVEL_WAKE);
    } else {
        expect("the interrupt's level", level, LEVEL_WAKE);
        worker->wakes++;
    }
}

void guest_exception(void *self, uint32_t code)
{
    const struct worker *worker = self;

    expect("the exception's code", code, EXC_TLBL);
    expect("the address that missed", mfc0(CP0_BADVADDR), WINDOW);
    map_missed_page(atomic_load(&worker->team->window));
}
