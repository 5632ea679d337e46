#include "core/inspect.h"

#include <assert.h>

#include "core/interp.h"

void inspect_add(struct inspectors *inspectors, struct inspector inspector)
{
    assert(inspectors->count < MAX_INSPECTORS);
    inspectors->list[inspectors->count++] = inspector;
}

void inspect_choose(struct vpe *vpe)
{
    const struct inspectors *inspectors = &vpe->cpu->inspectors;
    vpe->inspected = 0;
    for (uint32_t i = 0; i < inspectors->count; i++)
        vpe->inspected |= bits_if(inspectors->list[i].wants(inspectors->list[i].context, vpe), BIT(i));
}

/* How many inspectors let the instruction go on before one did not. */
static uint32_t tell_before(struct vpe *vpe, uint32_t word)
{
    const struct inspectors *inspectors = &vpe->cpu->inspectors;
    for (uint32_t i = 0; i < inspectors->count; i++)
        if ((vpe->inspected & BIT(i)) && !inspectors->list[i].before(inspectors->list[i].context, vpe, word))
            return i;
    return inspectors->count;
}

enum step inspect_step(struct vpe *vpe, const struct insn_row **row)
{
    const struct inspectors *inspectors = &vpe->cpu->inspectors;
    enum step step = STEP_ABORT;
    uint32_t word = 0;
    const bool fetched = access_fetch(vpe, &word);
    const uint32_t told = fetched ? tell_before(vpe, word) : inspectors->count;

    if (fetched && told == inspectors->count) {
        *row = interp_decode(vpe, word);
        step = interp_execute(vpe, *row, word);
    }
    for (uint32_t i = told; i-- > 0;)
        if (vpe->inspected & BIT(i))
            inspectors->list[i].after(inspectors->list[i].context, vpe, step);
    return step;
}

void inspect_run(struct vpe *vpe, int64_t count)
{
    const struct insn_row *row = NULL;
    for (; count > 0 && vpe->port.budget > 0 && !interconnect_halted(vpe->cpu->interconnect); count--)
        inspect_step(vpe, &row);
}
