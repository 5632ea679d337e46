/* The MIPS side: takes the squarer's interrupt through the EIC, and adds up the squares of 1 to 10. */
#include "runtime/board.h"
#include "runtime/exception.h"
#include "runtime/runtime.h"
#include "squarer.h"

enum { LEVEL = 5, LAST = 10 };

static volatile uint32_t sum, answers;

void on_exception(struct frame *frame)
{
    if (FIELD(frame->cause, CAUSE_EXCCODE) != 0 || FIELD(frame->cause, CAUSE_RIPL) != LEVEL)
        panic("unexpected Cause %08x", frame->cause);
    sum += DEVICE(SQUARER_BASE + SQUARER_RESULT);
    answers++;
}

static void route_interrupt(void)
{
    GIC_VL(VL_CTL) = VL_CTL_EIC;
    GIC_WORD(GIC_POL, SQUARER_SOURCE) |= GIC_BIT(SQUARER_SOURCE);
    GIC(GIC_MAP_PIN(SQUARER_SOURCE)) = gic_map(0, LEVEL);
    GIC(GIC_MAP_VP(SQUARER_SOURCE)) = BIT(0);
    GIC_WORD(GIC_SMASK, SQUARER_SOURCE) = GIC_BIT(SQUARER_SOURCE);
}

int main(void)
{
    route_interrupt();
    interrupts_enable();
    for (uint32_t number = 1; number <= LAST; number++) {
        DEVICE(SQUARER_BASE + SQUARER_OPERAND) = number;
        while (answers < number)
            continue;
    }
    printf("the squares of 1 to %d add up to %u\n", LAST, sum);
    return 0;
}
