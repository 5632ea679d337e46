/* Runs a benchmark's rounds and prints their checksum. The only argument, if any, is the number of rounds. */
#include "harness/bench.h"

int main(int argc, char **argv)
{
    uint32_t rounds = argc > 1 ? bench_number(argv[1]) : bench_rounds;
    uint32_t checksum = 0;

    for (uint32_t round = 1; round <= rounds; round++)
        checksum = bench_mix(checksum, bench_round(round * 0x9e3779b1U));
    printf("checksum %08x\n", checksum);
    return 0;
}
