/* System calls, each to a handler of six instructions. */
#include "system/vectors.h"

enum { CALLS = 100000 };

const uint32_t bench_rounds = 30;

uint32_t bench_round(uint32_t seed)
{
    install_vectors();
    uint32_t handled = TRAP_OFTEN(syscall, CALLS);
    bench_check(handled == CALLS, "each call is handled once");
    return seed + handled;
}
