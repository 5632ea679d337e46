/* Prints what some loads and a loop cost in cycles, with Count ticking every cycle. Other VPEs get in its way. */
#include "runtime/cp0.h"
#include "runtime/runtime.h"
#include "runtime/smp.h"

enum { TURNS = 5000, ROUNDS = 200 };

static volatile uint32_t cold[8] __attribute__((aligned(32)));
static volatile uint32_t fought_over[8] __attribute__((aligned(32)));

/* Two instructions and the load's stall. All three lie in one line, which the first has fetched. */
static uint32_t time_load(const volatile uint32_t *word)
{
    uint32_t before = 0;
    uint32_t after = 0;
    __asm__ volatile(".balign 32; mfc0 %0, $9; lw $0, 0(%2); mfc0 %1, $9" : "=&r"(before), "=&r"(after) : "r"(word));
    return after - before;
}

/* One instruction, and three a turn. */
static uint32_t time_loop(void)
{
    uint32_t before = 0;
    uint32_t after = 0;
    uint32_t turns = TURNS;
    __asm__ volatile(".set push; .set noreorder; .balign 32; mfc0 %0, $9; 1: addiu %2, -1; bnez %2, 1b; nop;"
                     "mfc0 %1, $9; .set pop"
                     : "=&r"(before), "=&r"(after), "+r"(turns));
    return after - before;
}

static void neighbour(uint32_t vpe)
{
    for (;;)
        fought_over[1] += vpe;
}

int main(int argc, char **argv)
{
    (void)argc;
    (void)argv;
    const uint32_t first = time_load(cold);
    const uint32_t second = time_load(cold);
    smp_start(neighbour);
    for (uint32_t round = 0; round < ROUNDS; round++)
        fought_over[0] = time_loop();
    printf("%u %u %u\n", first, second, fought_over[0]);
    return 0;
}
