/* A guest's entry point and vectors. KScratch1 holds the pointer that it started with. */
#include "runtime/asm.h"
#include "runtime/cp0.h"

#define VECTOR_SPACING 32
#define CALLER_SAVED   1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,24,25,31

/* The frame has a slot for each register by number. Those of s0 to s3, which the handler keeps, are free. */
#define SLOT(n)      (ARGUMENT_SLOTS + 4 * (n))(sp)
#define SAVED_HI     SLOT(16)
#define SAVED_LO     SLOT(17)
#define SAVED_EPC    SLOT(18)
#define SAVED_STATUS SLOT(19)
#define FRAME_SIZE   (ARGUMENT_SLOTS + 4 * 32)

#define IPL_SHIFT     10
#define IPL_WIDTH     6
#define EXCCODE_SHIFT 2
#define EXCCODE_WIDTH 5

        .set    noat
        .set    noreorder

        .macro  stub level
        b       save
        li      k0, \level
        .endm

        .balign 4096
FUNCTION(guest_vectors)
        stub    0
        .org    VECTOR_GENERAL
        stub    0
        .set    level, 0
        .rept   64
        .org    VECTOR_INTERRUPT + level * VECTOR_SPACING
        stub    level
        .set    level, level + 1
        .endr

save:   addiu   sp, -FRAME_SIZE
        .irp    n, CALLER_SAVED
        sw      $\n, SLOT(\n)
        .endr
        mfhi    t0
        mflo    t1
        mfc0    t2, CP0_EPC
        mfc0    t3, CP0_STATUS
        sw      t0, SAVED_HI
        sw      t1, SAVED_LO
        sw      t2, SAVED_EPC
        sw      t3, SAVED_STATUS
        mfc0    a0, CP0_KSCRATCH1
        beqz    k0, exception
        move    a1, k0

        ins     t3, a1, IPL_SHIFT, IPL_WIDTH
        xori    t3, STATUS_EXL
        jal     guest_interrupt
        mtc0    t3, CP0_STATUS

restore:
        lw      t3, SAVED_STATUS
        lw      t0, SAVED_HI
        lw      t1, SAVED_LO
        lw      t2, SAVED_EPC
        mtc0    t3, CP0_STATUS /* sets EXL */
        ehb
        mthi    t0
        mtlo    t1
        mtc0    t2, CP0_EPC
        .irp    n, CALLER_SAVED
        lw      $\n, SLOT(\n)
        .endr
        addiu   sp, FRAME_SIZE
        eret

exception:
        mfc0    a1, CP0_CAUSE
        jal     guest_exception
        ext     a1, a1, EXCCODE_SHIFT, EXCCODE_WIDTH
        mfc0    t2, CP0_EPC /* the handler may have moved it */
        b       restore
        sw      t2, SAVED_EPC
END(guest_vectors)

FUNCTION(guest_start)
        mtc0    a0, CP0_KSCRATCH1
        la      t0, guest_vectors
        mtc0    t0, CP0_EBASE
        li      t0, VECTOR_SPACING /* IntCtl.VS counts in bytes, in place */
        mtc0    t0, CP0_INTCTL
        li      t0, CAUSE_IV
        mtc0    t0, CP0_CAUSE
        mtc0    zero, CP0_STATUS
        ehb
        j       guest_run
        addiu   sp, -ARGUMENT_SLOTS
END(guest_start)
