/* Every vector saves a struct frame on the stack and calls on_exception. */
#include "runtime/asm.h"
#include "runtime/cp0.h"
#include "runtime/exception.h"

#define SAVED_GPRS 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,28,30,31
#define SLOT(offset) (ARGUMENT_SLOTS + (offset))(sp)

        .section .text.vectors, "ax"
        .set    noat
        .balign 4096
FUNCTION(runtime_vectors)
        b       exception
        .org    VECTOR_GENERAL
        b       exception
        .org    VECTOR_INTERRUPT
exception:
        mfc0    k0, CP0_EPC
        la      k1, wait_for_interrupt
        subu    k1, k0, k1
        sltiu   k1, k1, 16 /* the length of wait_for_interrupt */
        bnez    k1, woken

        move    k1, sp
        addiu   sp, -(ARGUMENT_SLOTS + FRAME_SIZE)
        .irp    n, 0,SAVED_GPRS
        sw      $\n, SLOT(FRAME_GPR(\n))
        .endr
        sw      k1, SLOT(FRAME_GPR(29))
        sw      k0, SLOT(FRAME_EPC)
        mfhi    t0
        mflo    t1
        mfc0    t2, CP0_CAUSE
        sw      t0, SLOT(FRAME_HI)
        sw      t1, SLOT(FRAME_LO)
        sw      t2, SLOT(FRAME_CAUSE)

        addiu   a0, sp, ARGUMENT_SLOTS
        jal     on_exception

        lw      t0, SLOT(FRAME_HI)
        lw      t1, SLOT(FRAME_LO)
        lw      t2, SLOT(FRAME_EPC)
        mthi    t0
        mtlo    t1
        mtc0    t2, CP0_EPC
        .irp    n, SAVED_GPRS,29
        lw      $\n, SLOT(FRAME_GPR(\n))
        .endr
        eret

woken:  di
        mtc0    ra, CP0_EPC
        ehb
        eret
END(runtime_vectors)

        .set    noreorder
FUNCTION(wait_for_interrupt)
        ei
1:      wait
        b       1b
        nop
END(wait_for_interrupt)
