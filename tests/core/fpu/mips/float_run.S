/* run_with_fpu and run_with_msa(state, code), for float_differential.c. */
#include "runtime/asm.h"

#define GPR(n) (64 + 4 * (n))
#define FCSR   80
#define MSACSR 84

        .set    msa

.macro  call_with_scalars
        lw      t0, FCSR(a0)
        ctc1    t0, $31
        lw      t0, GPR(0)(a0)
        lw      t1, GPR(1)(a0)
        lw      t2, GPR(2)(a0)
        lw      t3, GPR(3)(a0)
        move    a2, ra
        jalr.hb a1
        sw      t0, GPR(0)(a0)
        sw      t1, GPR(1)(a0)
        cfc1    t0, $31
        sw      t0, FCSR(a0)
.endm

/* With FR=0, the first four registers are all in $f0 and $f2. */
.macro  each_fpr operation
        \operation $f0, 0(a0)
        \operation $f2, 32(a0)
        mfc0    t0, $12
        ext     t0, t0, 26, 1
        beqz    t0, 1f
        \operation $f1, 16(a0)
        \operation $f3, 48(a0)
1:
.endm

.macro  each_vector operation
        .irp    n, 0, 1, 2, 3
        \operation $w\n, 16 * \n(a0)
        .endr
.endm

        .text
FUNCTION(run_with_fpu)
        each_fpr ldc1
        call_with_scalars
        each_fpr sdc1
        jr      a2
END(run_with_fpu)

FUNCTION(run_with_msa)
        each_vector ld.d
        lw      t0, MSACSR(a0)
        ctcmsa  $1, t0
        call_with_scalars
        cfcmsa  t0, $1
        sw      t0, MSACSR(a0)
        each_vector st.d
        jr      a2
END(run_with_msa)
