/* Exits whose every part can be counted here. Each VPE runs the same; all but the first then sleep. */
#include "runtime/asm.h"
#include "runtime/cp0.h"

#define BEGIN slti zero, zero, 0x7a01
#define STOP  slti zero, zero, 0x7a00

        .set    noreorder
        .macro  root reg, sel, value
        li      t0, \value
        mtc0    t0, \reg, \sel
        .endm

/* Root runs `handler` for the exit, and goes on after it. */
        .macro  leave handler, instruction:vararg
        la      s7, \handler
        la      s6, 9f
        \instruction
9:
        .endm

        .text
FUNCTION(_start)
        root    CP0_PAGEMASK, 0x1fffe000
        root    CP0_ENTRYHI, 0
        root    CP0_ENTRYLO0, 0x0000002f
        root    CP0_ENTRYLO1, 0x0040002f
        .irp    id, 2, 1
        root    CP0_GUESTCTL1, (\id << 16 | \id)
        root    CP0_INDEX, \id
        tlbwi
        .endr
        la      t0, vector - VECTOR_GENERAL
        mtc0    t0, CP0_EBASE
        mtgc0   zero, CP0_STATUS
        root    CP0_STATUS, STATUS_EXL
        root    CP0_GUESTCTL0, 0x9c000000 /* GM, CP0, AT=3 */
        la      t0, guest
        mtc0    t0, CP0_EPC
        eret
END(_start)

guest:
#ifdef SPRAWL
        leave   sprawl, hypcall
#else
        li      a0, 1000
        leave   serve, hypcall 9        /* warm-up */
        leave   begin, hypcall 9        /* begins outside the region */

        li      s0, 12
1:      move    a0, s0
        la      s7, serve
        la      s6, 2f
twelve: hypcall 3
2:      addiu   s0, -1
        bnez    s0, 1b
        BEGIN                           /* again, to no effect */

        leave   resume, mfc0 t0, CP0_PRID
        leave   resume, mtc0 zero, CP0_COMPARE
        leave   resume, mtc0 zero, CP0_COMPARE
        leave   resume, wait
        leave   change, hypcall 4

        li      a0, 1000
        STOP
        leave   serve, hypcall 9
        BEGIN
        li      v0, 7
        leave   resume, hypcall
        leave   stop, hypcall 9         /* ends outside the region */
#endif
        leave   finish, hypcall

/* 2 instructions, then count_down, then resume. */
FUNCTION(serve)
        jal     count_down
        nop
END(serve)

FUNCTION(resume)
        mtc0    s6, CP0_EPC
        eret
END(resume)

/* 3 * a0 + 2 instructions. */
FUNCTION(count_down)
        addiu   a0, -1
        bnez    a0, count_down
        nop
        jr      ra
        nop
END(count_down)

change: li      k0, 2
        b       resume
        mtc0    k0, CP0_GUESTCTL1
begin:  b       resume
        BEGIN
stop:   b       resume
        STOP

finish: mfc0    k0, CP0_EBASE
        andi    k0, 0x3ff
        beqz    k0, 1f
        li      a0, 2000
        wait
1:      jal     count_down
        li      t9, 1
        sdbbp   1

/* 1000 functions of one instruction. */
        .macro  one_function
part\@: nop
        .endm
sprawl: nop
        .rept   999
        one_function
        .endr
        mtc0    s6, CP0_EPC
        eret

        .balign 4096
        .skip   VECTOR_GENERAL
vector: jr      s7
        nop
