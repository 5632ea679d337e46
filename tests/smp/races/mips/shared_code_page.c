/* Each VPE rewrites a function of its own, all in one page. Whatever the others do, it must run what it wrote. */
#include "code_page.h"
#include "together.h"

enum { FUNCTION_WORDS = HOST_LINE / 4, MOST_CALLS = 4096 };

static uint32_t rounds = 300, vpes;

static void rewrite_and_call(uint32_t vpe)
{
    volatile uint32_t *function = &code[vpe * FUNCTION_WORDS];
    function[1] = JR_RA;
    meet(vpe, vpes);
    for (uint32_t round = 1; round <= rounds; round++) {
        const uint32_t version = round & UINT16_MAX;
        function[0] = LI_V0(version);
        __asm__ volatile("synci 0(%0); sync" : : "r"(function) : "memory");
        /* Enough calls for the code to be hot again, and not in step with the other VPEs. */
        for (uint32_t calls = 1 + (round * (2 * vpe + 1) * 997) % MOST_CALLS; calls; calls--) {
            const uint32_t ran = ((uint32_t(*)(void))(uintptr_t)function)();
            if (ran != version)
                panic("VPE %u wrote version %u and ran %u", vpe, version, ran);
        }
    }
    meet(vpe, vpes);
}

int main(int argc, char **argv)
{
    parse_rounds(argc, argv, "Rewrites code in a page that other VPEs rewrite too.", &rounds);
    vpes = require_vpes(2);
    smp_start(rewrite_and_call);
    rewrite_and_call(0);
    return 0;
}
