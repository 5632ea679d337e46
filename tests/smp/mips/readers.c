/* Every VPE reads the console through UHI, a byte at a time, to its end. Prints how many there were, and their sum. */
#include "runtime/runtime.h"
#include "runtime/smp.h"
#include "runtime/uhi.h"

#include <stdatomic.h>

static _Atomic uint32_t count, sum, finished;

static void read_all(uint32_t vpe)
{
    (void)vpe;
    for (uint8_t byte = 0; uhi_call(UHI_READ, 0, (uintptr_t)&byte, 1) == 1; count++)
        sum += byte;
    finished++;
}

int main(int argc, char **argv)
{
    (void)argc;
    (void)argv;
    const uint32_t vpes = smp_vpes();
    smp_start(read_all);
    read_all(0);
    while (finished < vpes)
        continue;
    printf("%u %u\n", count, sum);
    return 0;
}
