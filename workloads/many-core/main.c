/* Root's side of many-core: the guests, where their virtual CPUs go, and the checksums that they must reach. */
#include "guest/guest.h"
#include "hypervisor/hypervisor.h"
#include "many-core/many_core.h"
#include "runtime/heap.h"

enum { SQUARES_A_SIEVE = 4096 };

/* In timer ticks, each of which is longer than a lot of work. */
enum { PATIENCE = 200, PATIENCE_A_LOT = 16 };

static uint32_t team_size = 4, overcommit = 2, work = 2, migration_odds = 16, seed = 1;
static uint32_t rounds;

static const struct option options[] = {
    {"--vcpus", "virtual CPUs in each guest", &team_size, 1, 1024, NULL},
    {"--overcommit", "virtual CPUs for each VPE, at least", &overcommit, 1, 64, NULL},
    {"--rounds", "rounds of work, barrier and TLB shootdown", &rounds, 1, 10000000, NULL},
    {"--work", "work in a round, in lots of about 95,000 instructions", &work, 1, 256, NULL},
    {"--migrate", "a virtual CPU migrates after one slice in this many; 0 for never", &migration_odds, 0, 1000000,
     NULL},
    {"--seed", "seeds the work and the migrations", &seed, 0, UINT32_MAX, NULL},
    {0},
};

static struct guest {
    struct team *team;
    uint64_t expected;
} * guests;
static uint32_t guest_count;

/* The sum of (first + i)^2 for i below n, multiplied out. */
static uint64_t predict(uint32_t team_seed)
{
    uint64_t n = work * SQUARES_A_SIEVE;
    uint64_t constant = (n - 1) * n * (2 * n - 1) / 6 + work * PRIMES_IN_SIEVE;
    uint64_t checksum = 0;

    for (uint32_t round = 0; round < rounds; round++) {
        for (uint32_t index = 0; index < team_size; index++) {
            uint64_t first = first_square(team_seed, round, index);

            checksum += n * first * (first + n - 1) + constant + window_token(team_seed, round);
        }
    }
    return checksum;
}

/* vcpu->data is the state of its random numbers. */
static uint32_t place(struct vcpu *vcpu)
{
    uint32_t random = (uint32_t)vcpu->data;
    uint32_t vpe = this_host()->vpe;

    if (migration_odds && random_below(&random, migration_odds) == 0)
        vpe = random_below(&random, hypervisor.vpes);
    vcpu->data = (void *)random;
    return vpe;
}

/* Neighbouring virtual CPUs start on neighbouring VPEs. Past the last GuestID, guests share them. */
static void create_guest(uint32_t number)
{
    uint32_t size = sizeof(struct team) + team_size * sizeof(struct worker);
    struct team *team = page_allocate(size);
    struct vm *vm = vm_create(number % hypervisor.last_guest_id + 1, team_size);
    struct team *mapped = vm_map_memory(vm, team, size, MAP_WRITABLE);

    vm->timer_level = LEVEL_TICK;
    team->seed = random_mix(random_mix(seed) + number);
    team->size = team_size;
    team->rounds = rounds;
    team->patience = PATIENCE + PATIENCE_A_LOT * work * overcommit * team_size;
    team->sieves = work;
    team->squares = work * SQUARES_A_SIEVE;
    guests[number] = (struct guest){team, predict(team->seed)};
    for (uint32_t i = 0; i < team_size; i++) {
        struct worker *worker = &mapped->workers[i];
        uint32_t vpe = (number * team_size + i) % hypervisor.vpes;

        team->workers[i].team = mapped;
        team->workers[i].index = i;
        vcpu_create(vm, vpe, guest_start, worker->sieve, worker)->data = (void *)random_mix(team->seed - i);
    }
}

static void finish(void)
{
    uint64_t checksum = 0;
    uint64_t ticks_taken = 0;
    uint64_t wakes = 0;
    uint64_t shootdowns = 0;

    for (uint32_t number = 0; number < guest_count; number++) {
        const struct team *team = guests[number].team;

        if (team->checksum != guests[number].expected)
            panic("the checksum of guest %u is %016llx, not %016llx", number + 1, team->checksum,
                  guests[number].expected);
        checksum += team->checksum;
        for (const struct worker *worker = team->workers; worker < team->workers + team_size; worker++) {
            ticks_taken += worker->ticks;
            wakes += worker->wakes;
            shootdowns += worker->shootdowns;
        }
    }
    if (shootdowns != (uint64_t)guest_count * rounds * (team_size - 1))
        panic("the guests answered %llu shootdowns, not one for each other virtual CPU and round", shootdowns);
    printf("Every checksum is as predicted. Their sum is %016llx.\nCounted by the guests:\n", checksum);
    print_count("timer ticks", ticks_taken);
    print_count("wake-up IPIs", wakes);
    print_count("shootdown IPIs", shootdowns);
    hypervisor_print_counts(ticks_taken + wakes + shootdowns);
}

static const struct workload many_core = {
    .summary = "many-core: runs SMP guests on more virtual CPUs than there are VPEs, with locks, virtual IPIs,\n"
               "migration and TLB shootdown. Each guest must reach a checksum that is worked out beforehand.",
    .options = options,
    .place = place,
    .finish = finish,
};

int main(int argc, char **argv)
{
    hypervisor_init(argc, argv, &many_core);
    guest_count = (hypervisor.vpes * overcommit + team_size - 1) / team_size;
    if (!rounds)
        rounds = guest_count * team_size > 256 ? 4 : 1024 / (guest_count * team_size);
    printf("many-core: %u VPEs, %u guests of %u virtual CPUs, %u rounds, seed %u\n", hypervisor.vpes, guest_count,
           team_size, rounds, seed);
    guests = page_allocate(guest_count * sizeof *guests);
    for (uint32_t number = 0; number < guest_count; number++)
        create_guest(number);
    hypervisor_run();
}
