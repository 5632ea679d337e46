/* Enters a guest, which counts in s0 and makes hypercalls. Root returns to it until `done` is set, and exits with that. */
#include "runtime/asm.h"
#include "runtime/cp0.h"

#define PAGE_16M           0x01ffe000
#define DIRTY_VALID_GLOBAL 7
#define GUEST              0x00010001 /* GuestCtl1.RID and ID */

        .balign 4096
FUNCTION(_start)
        li      t0, GUEST
        mtc0    t0, CP0_GUESTCTL1
        li      t0, PAGE_16M
        mtc0    t0, CP0_PAGEMASK
        li      t0, DIRTY_VALID_GLOBAL
        mtc0    t0, CP0_ENTRYLO0
        mtc0    t0, CP0_ENTRYLO1
        mtc0    zero, CP0_ENTRYHI
        mtc0    zero, CP0_INDEX
        tlbwi
        la      t0, _start
        mtc0    t0, CP0_EBASE
        li      t0, STATUS_EXL
        mtc0    t0, CP0_STATUS
        mtgc0   zero, CP0_STATUS
        mfc0    t0, CP0_GUESTCTL0
        or      t0, GUESTCTL0_GM
        mtc0    t0, CP0_GUESTCTL0
resume: la      t0, guest
        mtc0    t0, CP0_EPC
        eret

        .org    VECTOR_GENERAL
        lw      a0, done
        beqz    a0, resume
        li      t9, 1
        sdbbp   1
END(_start)

FUNCTION(guest)
        addiu   s0, 1
        hypcall
END(guest)

        .data
        .globl  done
done:   .word   0
