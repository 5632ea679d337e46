/* Starts the whole machine, and prints how many VPEs came, each on the TC of its own number and no other. */
#include <stdatomic.h>

#include "runtime/cp0.h"
#include "runtime/runtime.h"
#include "runtime/smp.h"

static atomic_uint arrived;

static void arrive(uint32_t vpe)
{
    const uint32_t number = vpe % smp_vpes_per_core();
    if (mfc0(CP0_TCBIND) != (TO_FIELD(number, TCBIND_CURTC) | number))
        panic("VPE %u runs with TCBind 0x%x", vpe, mfc0(CP0_TCBIND));
    arrived++;
}

int main(void)
{
    const uint32_t vpes = smp_vpes();
    arrive(0);
    smp_start(arrive);
    while (arrived < vpes)
        continue;
    printf("%u\n", arrived);
    return 0;
}
