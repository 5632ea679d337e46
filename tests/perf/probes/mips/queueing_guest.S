/* The guest of queueing.c, and the way in and out. The guest uses only k0 and k1, which root leaves alone. */
#include "runtime/asm.h"
#include "runtime/board.h"

        .text
/* Starts the guest afresh, unless it is in its handler, and returns at its next exit. */
FUNCTION(run_guest)
        mfgc0   t0, CP0_STATUS
        and     t0, STATUS_EXL
        bnez    t0, 1f
        la      t0, guest
        mtc0    t0, CP0_EPC
1:      eret
END(run_guest)

guest:  .rept   20
        nop
        .endr
        hypcall

        .balign 4096
FUNCTION(queueing_root_vectors)
        .org    queueing_root_vectors + VECTOR_GENERAL
        jr      ra
        .org    queueing_root_vectors + VECTOR_INTERRUPT
        jr      ra

/* Acknowledges its source of this level, unseen. KScratch1 names the one of level 1, and the next is 6 further on. */
        .balign 4096
FUNCTION(queueing_guest_vectors)
        .org    queueing_guest_vectors + VECTOR_GENERAL
        mfc0    k0, CP0_CAUSE
        mfc0    k1, CP0_KSCRATCH1
        and     k0, TO_FIELD(2, CAUSE_RIPL)
        beqz    k0, 1f
        addiu   k1, 6
1:      lui     k0, (KSEG1 + GIC_BASE) >> 16
        sw      k1, GIC_WEDGE(k0)
        eret
