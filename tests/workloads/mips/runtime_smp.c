/* Every VPE adds its number to a sum, under a lock. The last one prints it. */
#include "runtime/cp0.h"
#include "runtime/lock.h"
#include "runtime/runtime.h"
#include "runtime/smp.h"

static struct lock lock;
static uint32_t arrived, sum;

static void check_in(uint32_t vpe)
{
    if (vpe != cpu_number())
        panic("VPE %u was told that it is %u", cpu_number(), vpe);
    lock_acquire(&lock);
    sum += vpe;
    if (++arrived == smp_vpes()) {
        printf("%u x %u, sum %u\n", smp_cores(), smp_vpes_per_core(), sum);
        exit(0);
    }
    lock_release(&lock);
}

int main(void)
{
    smp_start(check_in);
    check_in(0);
    for (;;)
        instruction(wait);
}
