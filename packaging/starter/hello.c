/* The least that a program on the runtime needs: it starts every VPE, and waits until all have answered. */
#include "runtime/runtime.h"
#include "runtime/smp.h"

#include <stdatomic.h>

static atomic_uint answered;

static void answer(uint32_t vpe)
{
    printf("hello from VPE %u\n", vpe);
    atomic_fetch_add(&answered, 1);
}

int main(void)
{
    const uint32_t vpes = smp_vpes();
    smp_start(answer);
    answer(0);
    while (atomic_load(&answered) < vpes)
        continue;
    return 0;
}
