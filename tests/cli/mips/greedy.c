/* Does one thing for ever that makes the host allocate, as its argument says. Core 1 is never started. */
#include "runtime/board.h"
#include "runtime/cp0.h"
#include "runtime/runtime.h"

#define JR_RA            0x03e00008U
#define LI_V0(immediate) (0x34020000U | ((immediate)&0xffffU))

enum { PAGES = 64, SOURCE = 8, SLEEPER = 1 };

static volatile uint32_t code[PAGES][PAGE_SIZE / 4] PAGE_ALIGNED;

static void run_new_code(uint32_t round)
{
    volatile uint32_t *function = &code[round % PAGES][round / PAGES % 256 * 4];
    function[0] = LI_V0(round);
    function[1] = JR_RA;
    ((void (*)(void))(uintptr_t)function)();
}

static void send_messages(uint32_t round)
{
    gic_ring(SLEEPER, round % 16);
    GIC(GIC_WEDGE) = round % 2 ? GIC_WEDGE_SET | SOURCE : SOURCE;
    GENERATOR(SOURCE, GENERATOR_FIRE) = UINT32_MAX - round;
}

int main(int argc, char **argv)
{
    void (*const deed)(uint32_t) = argc > 1 && strcmp(argv[1], "code") == 0 ? run_new_code : send_messages;
    GIC(GIC_ROUTE(SOURCE)) = GIC_ROUTE_VALID | SLEEPER;
    GIC(GIC_MAP_PIN(SOURCE)) = GIC_MAP_TO_PIN;
    GIC_WORD(GIC_SMASK, SOURCE) = GIC_BIT(SOURCE);
    for (uint32_t round = 0;; round++)
        deed(round);
}
