/* Each returns whether a unit's branch on a0 was taken, with a trapped read of PRId in its delay slot. */
#include "runtime/asm.h"
#include "runtime/cp0.h"

#undef fp
        .set    hardfloat
        .set    fp=64
        .set    msa
        .set    dsp
        .set    noreorder

        .macro  outcome
        mfc0    t0, CP0_PRID
        jr      ra
        li      v0, 0
1:      jr      ra
        li      v0, 1
        .endm

/* a0 is FCSR. */
FUNCTION(takes_bc1t_on_cc3)
        ctc1    a0, $31
        bc1t    $fcc3, 1f
        outcome

FUNCTION(takes_bc1f)
        ctc1    a0, $31
        bc1f    1f
        outcome

/* a0 is DSPControl. */
FUNCTION(takes_bposge32)
        wrdsp   a0
        bposge32 1f
        outcome

/* a0 is each word of the vector. */
FUNCTION(takes_bnz_b)
        fill.w  $w5, a0
        bnz.b   $w5, 1f
        outcome

FUNCTION(takes_bz_h)
        fill.w  $w5, a0
        bz.h    $w5, 1f
        outcome

FUNCTION(takes_bnz_v)
        fill.w  $w5, a0
        bnz.v   $w5, 1f
        outcome
