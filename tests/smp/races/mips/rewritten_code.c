/* VPE 0 rewrites a function that the others keep calling. After SYNCI and an IPI, each must run the new code. */
#include "bell.h"
#include "code_page.h"
#include "together.h"

static volatile uint32_t version, acknowledged[MOST_VPES];
static uint32_t rounds = 100, vpes;

void on_exception(struct frame *frame)
{
    if (FIELD(frame->cause, CAUSE_EXCCODE) != EXC_INT)
        panic("exception 0x%08x at 0x%08x", frame->cause, frame->epc);
    bell_acknowledge();
    uint32_t ran = call_code();
    if (ran != version)
        panic("VPE %u ran version %u after the IPI for version %u", cpu_number(), ran, version);
    acknowledged[cpu_number()] = ran;
}

static void keep_calling(uint32_t vpe)
{
    bell_listen();
    meet(vpe, vpes);
    for (;;) {
        uint32_t oldest = acknowledged[vpe];
        uint32_t ran = call_code();
        if (ran < oldest)
            panic("VPE %u went back to version %u from %u", vpe, ran, oldest);
    }
}

int main(int argc, char **argv)
{
    parse_rounds(argc, argv, "Rewrites code that other VPEs run.", &rounds);
    if (rounds > UINT16_MAX)
        panic("a version must fit in an immediate");
    vpes = require_vpes(2);
    smp_start(keep_calling);
    meet(0, vpes);
    while (version < rounds) {
        /* The others need time to find the code hot again. */
        dawdle(2000);
        code[0] = LI_V0(++version);
        __asm__ volatile("synci 0(%0); sync" : : "r"(code) : "memory");
        for (uint32_t vpe = 1; vpe < vpes; vpe++)
            gic_ring(vpe, BELL);
        for (uint32_t vpe = 1; vpe < vpes; vpe++)
            while (acknowledged[vpe] != version)
                continue;
    }
    return 0;
}
