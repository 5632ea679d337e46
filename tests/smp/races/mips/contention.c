/* Every VPE fights for one lock and one atomic counter. No update may be lost, and all must finish. */
#include "runtime/lock.h"
#include "together.h"

static struct lock lock;
static volatile uint32_t guarded;
static atomic_uint counted;
static uint32_t rounds = 2000, vpes;

static void contend(uint32_t vpe)
{
    uint32_t random = vpe;

    meet(vpe, vpes);
    for (uint32_t round = 0; round < rounds; round++) {
        lock_acquire(&lock);
        uint32_t value = guarded;
        dawdle(random_below(&random, 8));
        guarded = value + 1;
        lock_release(&lock);
        atomic_fetch_add(&counted, 1);
    }
    meet(vpe, vpes);
}

int main(int argc, char **argv)
{
    parse_rounds(argc, argv, "Contends for a lock.", &rounds);
    vpes = require_vpes(2);
    smp_start(contend);
    contend(0);
    if (guarded != rounds * vpes || counted != rounds * vpes)
        panic("%u updates under the lock and %u atomic ones, of %u", guarded, counted, rounds * vpes);
    return 0;
}
