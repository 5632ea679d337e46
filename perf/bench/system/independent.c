/*
 * A fixed number of jobs, shared evenly between the VPEs, which touch only their own stacks until they have finished.
 * The only argument, if any, is the number of jobs.
 */
#include <stdatomic.h>

#include "harness/bench.h"
#include "runtime/cp0.h"
#include "runtime/smp.h"

enum { JOBS = 8192, CARDS = 512, SHUFFLES = 40 };

static uint32_t jobs, vpes;
static atomic_uint finished, checksum;

static uint32_t shuffle(uint32_t seed)
{
    uint32_t cards[CARDS];
    uint32_t sum = 0;

    for (uint32_t i = 0; i < CARDS; i++)
        cards[i] = i;
    for (uint32_t i = 0; i < SHUFFLES * CARDS; i++) {
        uint32_t other = bench_random(&seed) % CARDS;
        uint32_t card = cards[other];
        cards[other] = cards[i % CARDS];
        cards[i % CARDS] = card;
    }
    for (uint32_t i = 0; i < CARDS; i++) {
        sum += cards[i];
        seed = bench_mix(seed, cards[i]);
    }
    bench_check(sum == CARDS * (CARDS - 1) / 2, "no card is lost");
    return seed;
}

static void work(uint32_t vpe)
{
    uint32_t sum = 0;

    for (uint32_t job = vpe; job < jobs; job += vpes)
        sum += shuffle(job + 1);
    atomic_fetch_add(&checksum, sum);
    if (atomic_fetch_add(&finished, 1) == vpes - 1) {
        printf("checksum %08x\n", atomic_load(&checksum));
        exit(0);
    }
}

int main(int argc, char **argv)
{
    jobs = argc > 1 ? bench_number(argv[1]) : JOBS;
    vpes = smp_vpes();
    smp_start(work);
    work(0);
    for (;;)
        instruction(wait);
}
