/* The sieve of Eratosthenes: byte stores that stride over 10 MB. */
#include "harness/bench.h"

enum { LIMIT = 10000000, PRIMES = 664579 };

const uint32_t bench_rounds = 3;

static uint8_t composite[LIMIT];

uint32_t bench_round(uint32_t seed)
{
    uint32_t primes = 0;

    memset(composite, 0, sizeof composite);
    for (uint32_t prime = 2; prime * prime < LIMIT; prime++)
        if (!composite[prime])
            for (uint32_t multiple = prime * prime; multiple < LIMIT; multiple += prime)
                composite[multiple] = 1;
    for (uint32_t number = 2; number < LIMIT; number++) {
        if (!composite[number]) {
            primes++;
            seed = bench_mix(seed, number);
        }
    }
    bench_check(primes == PRIMES, "664,579 primes lie below ten million");
    return seed;
}
