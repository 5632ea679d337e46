/* Moving the FPU's, MSA's and DSP's registers to and from a struct unit_state. Root runs with Status.FR set. */
#include "runtime/asm.h"

#define FCSR   $31
#define MSACSR $1

#undef fp /* here it is the width of the FPRs, not $30 */
        .set    hardfloat
        .set    fp=64
        .set    msa
        .set    dsp
        .set    noat

FUNCTION(save_fpu)
        .irp    n, ALL_REGISTERS
        sdc1    $f\n, 16 * \n(a0)
        .endr
        jr      ra
END(save_fpu)

FUNCTION(load_fpu)
        .irp    n, ALL_REGISTERS
        ldc1    $f\n, 16 * \n(a0)
        .endr
        jr      ra
END(load_fpu)

FUNCTION(read_fcsr)
        cfc1    v0, FCSR
        jr      ra
END(read_fcsr)

FUNCTION(write_fcsr)
        ctc1    a0, FCSR
        jr      ra
END(write_fcsr)

/* Returns MSACSR. */
FUNCTION(save_msa)
        .irp    n, ALL_REGISTERS
        st.d    $w\n, 16 * \n(a0)
        .endr
        cfcmsa  v0, MSACSR
        jr      ra
END(save_msa)

FUNCTION(load_msa)
        .irp    n, ALL_REGISTERS
        ld.d    $w\n, 16 * \n(a0)
        .endr
        ctcmsa  MSACSR, a1
        jr      ra
END(load_msa)

/* Returns DSPControl. */
FUNCTION(save_dsp)
        .irp    n, 1,2,3
        mfhi    t0, $ac\n
        mflo    t1, $ac\n
        sw      t0, 8 * \n - 8(a0)
        sw      t1, 8 * \n - 4(a0)
        .endr
        rddsp   v0
        jr      ra
END(save_dsp)

FUNCTION(load_dsp)
        .irp    n, 1,2,3
        lw      t0, 8 * \n - 8(a0)
        lw      t1, 8 * \n - 4(a0)
        mthi    t0, $ac\n
        mtlo    t1, $ac\n
        .endr
        wrdsp   a1
        jr      ra
END(load_dsp)
