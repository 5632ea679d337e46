#include "smp/gdb/points.h"

#include "core/footprint.h"

/* `count` if it is not there. */
static uint32_t position_of(const struct points *points, struct point point)
{
    for (uint32_t i = 0; i < points->count; i++) {
        const struct point *known = &points->list[i];
        if (known->kind == point.kind && known->address == point.address && known->size == point.size)
            return i;
    }
    return points->count;
}

bool points_add(struct points *points, struct point point)
{
    const uint32_t position = position_of(points, point);
    if (position == MOST_POINTS)
        return false;
    points->list[position] = point;
    points->count += position == points->count;
    return true;
}

void points_remove(struct points *points, struct point point)
{
    const uint32_t position = position_of(points, point);
    if (position < points->count)
        points->list[position] = points->list[--points->count];
}

static bool watches(const struct point *point, struct footprint footprint)
{
    const enum point_kind kind = footprint.access == ACCESS_STORE ? POINT_WRITE : POINT_READ;
    return footprint.size && (point->kind == kind || point->kind == POINT_ACCESS) &&
           (footprint.address - point->address < point->size || point->address - footprint.address < footprint.size);
}

bool points_met(const struct points *points, struct vpe *vpe, uint32_t word, struct point *met)
{
    const struct footprint footprint = footprint_of(vpe, isa_decode(&vpe->cpu->decoder, word), word);
    bool found = false;
    for (const struct point *point = points->list; point < points->list + points->count; point++) {
        if (point->kind <= POINT_HARD_BREAK && point->address == vpe->pc) {
            *met = *point;
            found = true;
        } else if (!found && watches(point, footprint)) {
            *met = (struct point){point->kind, max_u32(point->address, footprint.address), 1};
            found = true;
        }
    }
    /*
     * gdb lifts a point to step over it. Were the instruction then put off, other VPEs would run past the point unseen,
     * so the stop waits for the attempt that counts.
     */
    return found && !footprint_stalls(vpe, footprint);
}
