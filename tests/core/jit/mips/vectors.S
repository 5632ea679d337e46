/* Streams own every register, so the supervisor keeps its frame at a fixed place, and borrows k0 through KScratch6. */
#include "runtime/asm.h"
#include "runtime/cp0.h"
#include "runtime/exception.h"

#define ALL_BUT_K0 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,27,28,29,30,31
#define EVERY_REGISTER 0,26,ALL_BUT_K0

        .section .text.vectors, "ax"
        .set    noat
        .balign 4096
FUNCTION(supervisor_vectors)
        b       save
        .org    VECTOR_GENERAL
save:   mtc0    k0, CP0_KSCRATCH6
        la      k0, stream_frame
        .irp    n, ALL_BUT_K0
        sw      $\n, FRAME_GPR(\n)(k0)
        .endr
        mfc0    t0, CP0_KSCRATCH6
        mfhi    t1
        mflo    t2
        sw      t0, FRAME_GPR(26)(k0)
        sw      t1, FRAME_HI(k0)
        sw      t2, FRAME_LO(k0)
        la      sp, __stack_top - 4096
        jal     supervise

FUNCTION(stream_resume)
        la      k0, stream_frame
        lw      t1, FRAME_HI(k0)
        lw      t2, FRAME_LO(k0)
        mthi    t1
        mtlo    t2
        .irp    n, ALL_BUT_K0,26
        lw      $\n, FRAME_GPR(\n)(k0)
        .endr
        eret
END(supervisor_vectors)

/* The boot ROM: the debug handler passes over an SDBBP, and on VPE 0 the supervisor takes anything else. */
        .section .rom, "ax"
        .irp    offset, 0x000, 0x200, 0x380, 0x400
        .org    \offset
        b       1f
        .endr
        .org    0x480
        mtc0    k0, CP0_DESAVE
        mfc0    k0, CP0_DEPC
        addiu   k0, 4
        mtc0    k0, CP0_DEPC
        mfc0    k0, CP0_DESAVE
        deret
2:      wait
1:      mfc0    k0, CP0_EBASE
        and     k0, EBASE_CPUNUM
        bnez    k0, 2b
        la      k0, supervisor_vectors
        mtc0    k0, CP0_EBASE
        li      k0, STATUS_EXL
        mtc0    k0, CP0_STATUS
        la      k0, save
        jr      k0

/* Each takes the address of 32 slots of 16 bytes. */
        .text
        .set    hardfloat
#undef fp
        .set    fp=64
        .set    msa
        .set    dsp
        .macro  transfer name, operation, file
FUNCTION(\name)
        .irp    n, EVERY_REGISTER
        \operation $\file\n, 16 * \n(a0)
        .endr
        jr      ra
END(\name)
        .endm

        transfer fpu_save, sdc1, f
        transfer fpu_load, ldc1, f
        transfer msa_save, st.w, w
        transfer msa_load, ld.w, w

FUNCTION(fpu_swap_control)
        cfc1    v0, $31
        ctc1    a0, $31
        jr      ra
END(fpu_swap_control)

FUNCTION(msa_swap_control)
        cfcmsa  v0, $1
        ctcmsa  $1, a0
        jr      ra
END(msa_swap_control)

/* A sum of the state that the frame lacks. */
FUNCTION(dsp_sum)
        rddsp   v0, 0x3f
        .irp    n, 1,2,3
        mfhi    t0, $ac\n
        mflo    t1, $ac\n
        rotr    v0, v0, 5
        addu    v0, t0
        rotr    v0, v0, 5
        addu    v0, t1
        .endr
        jr      ra
END(dsp_sum)
