#include "core/spin_watch.h"

#include <string.h>

#include "core/interp.h"

enum { LONGEST_ROUND = 48, SHORTEST_INTERVAL = 256, LONGEST_INTERVAL = 1 << 17 };

/* All that the instructions below can change, apart from the link that an LL renews. */
struct snapshot {
    uint32_t gpr[32];
    uint32_t hi, lo, pc, in_slot, target, device_accesses;
};

static struct snapshot snapshot(const struct vpe *vpe)
{
    struct snapshot now = {.hi = vpe->hi[0],
                           .lo = vpe->lo[0],
                           .pc = vpe->pc,
                           .in_slot = vpe->in_slot,
                           .target = bits_if(vpe->in_slot, vpe->target),
                           .device_accesses = vpe->device_accesses};
    memcpy(now.gpr, vpe->gpr, sizeof now.gpr);
    return now;
}

static bool only_looks(const struct insn_row *row)
{
    return row->unit == UNIT_BASE &&
           (row->effect == EFFECT_COMPUTE || row->effect == EFFECT_LOAD || has_delay_slot(row));
}

/* Runs one instruction. False if it did more than look. */
static bool step_looks(struct vpe *vpe)
{
    const struct insn_row *row = NULL;
    uint32_t word = 0;
    if (UNLIKELY(vpe->inspected))
        return inspect_step(vpe, &row) != STEP_ABORT && only_looks(row);
    if (!access_fetch(vpe, &word))
        return false;
    row = interp_decode(vpe, word);
    return interp_execute(vpe, row, word) != STEP_ABORT && only_looks(row);
}

enum verdict { WORKING, SPINNING, UNDECIDED };

/* The first round may still be picking up a value that has just changed, so the state is taken afresh after it. */
static enum verdict find_round(struct vpe *vpe, uint32_t *length)
{
    struct snapshot start = snapshot(vpe);
    const uint64_t costs = vpe->cost_cycles;
    uint32_t rounds = 0;
    for (*length = 1; *length <= LONGEST_ROUND && rounds < 2; ++*length) {
        if (vpe->port.budget <= 0)
            return UNDECIDED;
        if (!step_looks(vpe) || vpe->cost_cycles != costs)
            return WORKING;
        if (vpe->pc != start.pc)
            continue;
        const struct snapshot now = snapshot(vpe);
        if (memcmp(&now, &start, sizeof now) == 0)
            return SPINNING;
        start = now;
        rounds++;
        *length = 0;
    }
    return WORKING;
}

void spin_look(struct vpe *vpe)
{
    struct spin_watch *watch = &vpe->spin;
    uint32_t length = 0;
    const enum verdict verdict = find_round(vpe, &length);
    if (verdict == UNDECIDED)
        return;
    if (verdict == SPINNING) {
        const int64_t skip = vpe->port.budget > 0 ? vpe->port.budget / vpe->pace / length * length : 0;
        /* An inspector sees every round. The verdict and the next look stay as they would be without one. */
        if (UNLIKELY(vpe->inspected))
            inspect_run(vpe, skip);
        else
            vpe->port.budget -= skip * vpe->pace;
        watch->skipped += (uint64_t)skip;
        watch->interval = 0;
    } else {
        /* What it waited for has come, and would have come sooner with a shorter quantum. */
        if (watch->spinning)
            atomic_store_explicit(&vpe->cpu->interconnect->skew_was_felt, true, memory_order_relaxed);
        watch->interval = min_u32(max_u32(2 * watch->interval, SHORTEST_INTERVAL), LONGEST_INTERVAL);
    }
    watch->spinning = verdict == SPINNING;
    watch->next_look = vpe_now(vpe) + watch->interval;
}
