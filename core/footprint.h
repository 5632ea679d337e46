/* The bytes that a load or store is about to touch, worked out without running it. For the VPE's own thread. */
#ifndef CORE_FOOTPRINT_H
#define CORE_FOOTPRINT_H

#include "core/vpe.h"

struct footprint {
    uint32_t address, size; /* virtual; a size of 0 touches nothing */
    enum access access;
    bool is_aligned; /* as far as the instruction requires */
    bool as_user;    /* an EVA form */
};

struct footprint footprint_of(const struct vpe *vpe, enum insn insn, uint32_t word);

/* Whether it is certain to be put off until the serial phase. */
bool footprint_stalls(struct vpe *vpe, struct footprint footprint);

#endif
