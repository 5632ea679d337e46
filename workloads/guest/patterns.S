/* Patterns in the units' registers. Guests are soft-float, so nothing else of theirs touches these. */
#include "runtime/asm.h"

#define FCSR         $31
#define MSACSR       $1
#define ROUNDING     3    /* in either register */
#define DSPCONTROL_POS 0x1f

#undef fp /* here it is the width of the FPRs, not $30 */
        .set    hardfloat
        .set    fp=64
        .set    msa
        .set    dsp

        /* Counts in v0 if t0 differs from the pattern in a0, and steps the pattern. */
        .macro  compare
        xor     t0, a0
        sltu    t0, zero, t0
        addu    v0, t0
        addiu   a0, 1
        .endm

        /* Starts the count with a control register in t0, which holds only some bits of the pattern. */
        .macro  compare_bits mask
        xor     t0, a0
        andi    t0, \mask
        sltu    v0, zero, t0
        .endm

FUNCTION(fill_fpu)
        andi    t0, a0, ROUNDING
        ctc1    t0, FCSR
        .irp    n, ALL_REGISTERS
        mtc1    a0, $f\n
        addiu   a0, 1
        mthc1   a0, $f\n
        addiu   a0, 1
        .endr
        jr      ra
END(fill_fpu)

FUNCTION(check_fpu)
        cfc1    t0, FCSR
        compare_bits ROUNDING
        .irp    n, ALL_REGISTERS
        mfc1    t0, $f\n
        compare
        mfhc1   t0, $f\n
        compare
        .endr
        jr      ra
END(check_fpu)

FUNCTION(fill_dsp)
        andi    t0, a0, DSPCONTROL_POS
        wrdsp   t0
        .irp    n, 1,2,3
        mthi    a0, $ac\n
        addiu   a0, 1
        mtlo    a0, $ac\n
        addiu   a0, 1
        .endr
        jr      ra
END(fill_dsp)

FUNCTION(check_dsp)
        rddsp   t0
        compare_bits DSPCONTROL_POS
        .irp    n, 1,2,3
        mfhi    t0, $ac\n
        compare
        mflo    t0, $ac\n
        compare
        .endr
        jr      ra
END(check_dsp)

FUNCTION(fill_msa)
        andi    t0, a0, ROUNDING
        ctcmsa  MSACSR, t0
        .irp    n, ALL_REGISTERS
        fill.w  $w\n, a0
        addiu   a0, 1
        insert.w $w\n[3], a0
        addiu   a0, 1
        .endr
        jr      ra
END(fill_msa)

/* Looks at a word in each half of every register. */
FUNCTION(check_msa)
        cfcmsa  t0, MSACSR
        compare_bits ROUNDING
        .irp    n, ALL_REGISTERS
        copy_s.w t0, $w\n[0]
        compare
        copy_s.w t0, $w\n[3]
        compare
        .endr
        jr      ra
END(check_msa)
