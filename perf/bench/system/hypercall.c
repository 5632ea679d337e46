/* Hypercalls, as many as syscall.c makes system calls. The vectors decide whether each also switches guests. */
#include "harness/guest.h"
#include "system/vectors.h"

enum { CALLS = 100000 };

const uint32_t bench_rounds = 30;

/* A guest cannot leave by itself. This one's root TLB miss goes to the refill vector, which returns in root mode. */
static void guest_leave(void)
{
    __asm__ volatile("lb $0, 0(%0)" : : "r"(KSEG0 + KSEG_MASK) : "memory");
}

uint32_t bench_round(uint32_t seed)
{
    install_vectors();
    guest_map_memory(1);
    guest_map_memory(2);
    guest_enter(1);
    uint32_t handled = TRAP_OFTEN(hypcall, CALLS);
    guest_leave();
    bench_check(handled == CALLS, "each call is handled once");
    return seed + handled;
}
