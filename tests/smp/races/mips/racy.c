/* Races of every sort that VPEs can have: on data, on LL/SC, on code, on IPIs and on the console. */
#include <stdatomic.h>

#include "bell.h"
#include "code_page.h"
#include "together.h"

enum { PAGES = 6 };

static volatile uint32_t shared[PAGES][PAGE_SIZE / 4] PAGE_ALIGNED;
static atomic_uint tickets;
static uint32_t rounds = 1500, vpes;

void on_exception(struct frame *frame)
{
    bell_acknowledge();
    shared[0][0] = random_mix(shared[0][0] + frame->epc + mfc0(CP0_COUNT));
}

/* What a VPE does next depends on all that it has seen, so that one difference changes the rest of the run. */
static uint32_t step(uint32_t vpe, uint32_t seen)
{
    volatile uint32_t *word = &shared[random_below(&seen, PAGES)][random_below(&seen, 4)];

    switch (random_below(&seen, 16)) {
    case 0:
        return seen + atomic_fetch_add(&tickets, 1);
    case 1:
        gic_ring(random_below(&seen, vpes), BELL);
        return seen;
    case 2:
        if (random_below(&seen, 8) == 0)
            code[0] = LI_V0(seen >> 16);
        return seen + call_code();
    case 3:
        if (random_below(&seen, 16) == 0)
            putchar((int)('a' + vpe));
        return seen;
    case 4:
    case 5:
        return *word += seen;
    default:
        dawdle(random_below(&seen, 100));
        return seen + *word;
    }
}

static void race(uint32_t vpe)
{
    uint32_t seen = vpe;

    bell_listen();
    for (uint32_t round = 0; round < rounds; round++)
        seen = step(vpe, seen);
    printf("\nVPE %u saw %08x\n", vpe, seen);
    meet(vpe, vpes);
}

int main(int argc, char **argv)
{
    parse_rounds(argc, argv, "Prints what depends on the interleaving of the VPEs.", &rounds);
    vpes = require_vpes(2);
    smp_start(race);
    race(0);
    return 0;
}
