/*
 * A correct hypervisor unlike the reference one, for a storm that settings aim at it. Root acknowledges each interrupt
 * of a guest that is not resident, counts it in memory, and injects it in that guest's next turn, on whichever VPE that
 * is. The VPEs give turns in different orders, so guests move between them and sometimes run on both.
 */
#include "runtime/board.h"
#include "runtime/runtime.h"
#include "runtime/smp.h"

#include <stdatomic.h>

enum { FIRST = 8, VPES = 2, GUESTS = 3, LEVELS = 2, TURNS = 4000 };

extern const char queueing_root_vectors[], queueing_guest_vectors[];
void run_guest(void);

static _Atomic uint32_t queued[GUESTS + 1][LEVELS + 1];
static _Atomic uint32_t finished;

static uint32_t source_of(uint32_t vpe, uint32_t guest, uint32_t level)
{
    return FIRST + vpe + VPES * (guest - 1 + GUESTS * (level - 1));
}

static void map_guests(void)
{
    mtc0(CP0_PAGEMASK, 0x1fffe000);
    mtc0(CP0_ENTRYHI, 0);
    mtc0(CP0_ENTRYLO0, 0x0000002f);
    mtc0(CP0_ENTRYLO1, 0x0040002f);
    for (uint32_t id = 1; id <= GUESTS; id++) {
        mtc0(CP0_GUESTCTL1, TO_FIELD(id, GUESTCTL1_RID));
        mtc0(CP0_INDEX, id);
        instruction(tlbwi);
    }
}

static void queue_nonresident(uint32_t vpe)
{
    const uint32_t owner = FIELD(mfc0(CP0_GUESTCTL1), GUESTCTL1_EID);
    const uint32_t level = FIELD(mfc0(CP0_GUESTCTL2), GUESTCTL2_GRIPL);

    GIC(GIC_WEDGE) = source_of(vpe, owner, level);
    atomic_fetch_add(&queued[owner][level], 1);
}

static bool dequeue(uint32_t guest, uint32_t level)
{
    uint32_t count = atomic_load(&queued[guest][level]);

    while (count && !atomic_compare_exchange_weak(&queued[guest][level], &count, count - 1))
        ;
    return count;
}

static bool was_interrupted(void)
{
    return FIELD(mfc0(CP0_CAUSE), CAUSE_EXCCODE) == EXC_INT;
}

/* Runs a guest until it calls. With a level in GRIPL, root's IPL keeps the GIC from overwriting it. */
static void run(uint32_t vpe, uint32_t level)
{
    mtc0(CP0_GUESTCTL2, TO_FIELD(level, GUESTCTL2_GRIPL));
    mtc0(CP0_STATUS, STATUS_EXL | STATUS_IE | (level ? STATUS_IPL : 0));
    mtgc0(CP0_STATUS, STATUS_IE);
    run_guest();
    while (was_interrupted()) {
        queue_nonresident(vpe);
        mtc0(CP0_GUESTCTL2, 0);
        run_guest();
    }
}

static void host(uint32_t vpe)
{
    GIC_VL(VL_CTL) = VL_CTL_EIC;
    map_guests();
    mtc0(CP0_EBASE, queueing_root_vectors);
    mtgc0(CP0_EBASE, queueing_guest_vectors);
    mtc0(CP0_STATUS, STATUS_EXL);
    mtc0(CP0_GUESTCTL0, GUESTCTL0_GM | GUESTCTL0_CP0 | GUESTCTL0_AT);
    for (uint32_t turn = 0; turn < TURNS; turn++) {
        const uint32_t guest = 1 + (turn + turn / 7 * vpe) % GUESTS;
        mtc0(CP0_GUESTCTL1, guest);
        mtgc0(CP0_KSCRATCH1, source_of(vpe, guest, 1));
        for (uint32_t level = 1; level <= LEVELS; level++)
            while (dequeue(guest, level))
                run(vpe, level);
        run(vpe, 0);
    }
    atomic_fetch_add(&finished, 1);
}

int main(void)
{
    smp_start(host);
    host(0);
    while (atomic_load(&finished) < VPES)
        ;
    return 0;
}
