/* A refill from a flat page table, which Context points into. It counts itself in ErrorEPC, which every processor has. */
#include "system/vectors.h"

        begin_vectors
        mfc0    k1, CP0_CONTEXT
        lw      k0, 0(k1)
        lw      k1, 8(k1)
        mtc0    k0, CP0_ENTRYLO0
        mtc0    k1, CP0_ENTRYLO1
        mfc0    k0, CP0_ERROREPC
        addiu   k0, 1
        mtc0    k0, CP0_ERROREPC
        tlbwr
        eret
END(vectors)
