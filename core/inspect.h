/*
 * A second interpreter loop, for those who must see each instruction: the debugger and the log. A VPE chooses between
 * it and the usual engine once a turn of its main loop, so the engines know nothing of it. Both give the same state and
 * cycles. The hooks run on the VPE's own thread, between instructions, and may block.
 */
#ifndef CORE_INSPECT_H
#define CORE_INSPECT_H

#include "core/isa.h"

enum { MAX_INSPECTORS = 4 };

struct inspector {
    /* Whether to see what the VPE runs from now until its port's deadline. */
    bool (*wants)(void *context, struct vpe *vpe);

    /* `word` has been fetched from the PC. False if the hook changed the machine, so that it must be fetched again. */
    bool (*before)(void *context, struct vpe *vpe, uint32_t word);

    /* Follows a `before` that gave true; and a fetch that failed, with STEP_ABORT. */
    void (*after)(void *context, struct vpe *vpe, enum step step);

    void *context;
};

/* They nest: the first one's `before` comes first, and its `after` last. */
struct inspectors {
    struct inspector list[MAX_INSPECTORS];
    uint32_t count;
};

/* Before the run. */
void inspect_add(struct inspectors *inspectors, struct inspector inspector);

/* Sets vpe->inspected for this turn. */
void inspect_choose(struct vpe *vpe);

/* As interp_step. `row` is set unless the step is aborted. */
enum step inspect_step(struct vpe *vpe, const struct insn_row **row);

/* At most `count` instructions, within the budget, and until the machine halts. */
void inspect_run(struct vpe *vpe, int64_t count);

#endif
