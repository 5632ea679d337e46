/* Breakpoints and watchpoints. They are virtual addresses in any mode, and leave no mark in the machine. */
#ifndef SMP_GDB_POINTS_H
#define SMP_GDB_POINTS_H

#include "core/vpe.h"

enum { MOST_POINTS = 1024 };

/* As a Z packet numbers them. */
enum point_kind { POINT_SOFT_BREAK, POINT_HARD_BREAK, POINT_WRITE, POINT_READ, POINT_ACCESS, POINT_KINDS };

struct point {
    enum point_kind kind;
    uint32_t address, size;
};

struct points {
    struct point list[MOST_POINTS];
    uint32_t count;
};

/* Either may be repeated. False when there are too many. */
bool points_add(struct points *points, struct point point);
void points_remove(struct points *points, struct point point);

/* Whether the instruction at the PC is about to meet one. `met` then has its kind and the first address in common. */
bool points_met(const struct points *points, struct vpe *vpe, uint32_t word, struct point *met);

#endif
