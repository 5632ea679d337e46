/* VPE 0 interrupts VPE 1, by WEDGE and by doorbell in turn. VPE 1 sleeps, or with an argument spins. */
#include "runtime/board.h"
#include "runtime/exception.h"
#include "runtime/runtime.h"
#include "runtime/smp.h"

#include <stdatomic.h>

enum { SOURCE = 8, BELL = 3, ROUNDS = 50 };

static _Atomic uint32_t handled;
static atomic_bool listening, spins;

void on_exception(struct frame *frame)
{
    (void)frame;
    GIC(GIC_WEDGE) = SOURCE;
    GIC_VL(VL_BELL_PEND) = BIT(BELL);
    atomic_fetch_add(&handled, 1);
}

static void listen(uint32_t vpe)
{
    (void)vpe;
    GIC_VL(VL_BELL_MASK) = BIT(BELL);
    mtc0(CP0_STATUS, TO_FIELD(BIT(2), STATUS_IM) | STATUS_IE);
    atomic_store(&listening, true);
    for (volatile uint32_t turns = 0; atomic_load(&spins);)
        turns++;
    for (;;)
        instruction(wait);
}

int main(int argc, char **argv)
{
    (void)argv;
    atomic_store(&spins, argc > 1);
    GIC(GIC_TRIG) = GIC(GIC_SMASK) = GIC_BIT(SOURCE);
    GIC(GIC_MAP_VP(SOURCE)) = BIT(1);
    smp_start(listen);
    while (!atomic_load(&listening))
        ;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        for (volatile uint32_t pause = 200; pause; pause--)
            ;
        if (round % 2)
            gic_ring(1, BELL);
        else
            GIC(GIC_WEDGE) = GIC_WEDGE_SET | SOURCE;
        while (atomic_load(&handled) == round)
            ;
    }
    return 0;
}
