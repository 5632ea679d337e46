/* Driving and accounting for one source. The devices have the same addresses in root and in the guests. */
#include "eic-stress/eic_stress.h"
#include "runtime/board.h"

enum { BURST = 4, BURST_GAP = 700 };

void source_start(const struct source *source)
{
    uint32_t burst = source->kind == KIND_BURSTS ? BURST : 1;
    uint32_t period = source->period * burst;

    if (source->kind == KIND_SOFTWARE)
        return;
    GENERATOR(source->number, GENERATOR_PERIOD) = period;
    GENERATOR(source->number, GENERATOR_JITTER) = period - 1;
    GENERATOR(source->number, GENERATOR_BURST) = burst;
    GENERATOR(source->number, GENERATOR_GAP) = BURST_GAP;
    GENERATOR(source->number, GENERATOR_LIMIT) = source->limit;
    GENERATOR(source->number, GENERATOR_SEED) = source->seed;
    GENERATOR(source->number, GENERATOR_CTL) =
        GENERATOR_CTL_RUN | (source->kind == KIND_LEVEL ? GENERATOR_CTL_LEVEL : 0);
}

bool source_pending(const struct source *source)
{
    return GIC_WORD(GIC_PEND, source->number) & GIC_BIT(source->number);
}

/* The count comes first, so that it is final whenever the source is not pending. */
void source_acknowledge(struct source *source)
{
    source->handled++;
    instruction(sync);
    if (source->kind == KIND_LEVEL)
        GENERATOR(source->number, GENERATOR_ACK) = 1;
    else
        GIC(GIC_WEDGE) = source->number;
}

uint32_t source_raised(const struct source *source)
{
    return source->kind == KIND_SOFTWARE ? atomic_load(&source->sent) : GENERATOR(source->number, GENERATOR_RAISED);
}

uint32_t source_merged(const struct source *source)
{
    return source->kind == KIND_SOFTWARE ? 0 : GENERATOR(source->number, GENERATOR_MERGED);
}

enum progress storm_progress(const struct source *sources, uint32_t count)
{
    enum progress progress = PROGRESS_SETTLED;

    for (const struct source *source = sources; source < sources + count; source++) {
        uint32_t raised = source_raised(source);

        if (raised < source->limit || source_pending(source))
            return PROGRESS_BUSY;
        if (raised - source_merged(source) != source->handled)
            progress = PROGRESS_IN_DOUBT;
    }
    return progress;
}
