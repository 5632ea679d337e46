/*
 * uint32_t read_prid_in_delay_slot(uint32_t choice): reads PRId, which traps, in the delay slot of one of sixteen
 * branches. Returns 0 instead if the hypervisor went on at the wrong place.
 */
#include "runtime/asm.h"
#include "runtime/cp0.h"

        .set    noreorder

        /* `next` is where it goes if the branch is not taken. */
        .macro  case next, branch:vararg
        .balign 16
        \branch
        mfc0    v0, CP0_PRID
        b       \next
        nop
        .endm

FUNCTION(read_prid_in_delay_slot)
        move    t9, ra
        andi    a0, 15
        sll     a0, 4
        la      t0, cases
        addu    t0, a0
        la      t1, right
        li      t2, -1
        jr      t0
        move    v0, zero

        .balign 16
cases:  case    wrong, j right
        case    wrong, jal right
        case    wrong, jr t1
        case    wrong, jalr t1
        case    wrong, beq v0, zero, right /* the delay slot overwrites what the branch tested */
        case    right, beq t2, zero, wrong
        case    wrong, bne t2, zero, right
        case    right, bne v0, zero, wrong
        case    wrong, blez t2, right
        case    right, bgtz t2, wrong
        case    wrong, bltz t2, right
        case    right, bgez t2, wrong
        case    wrong, bltzal t2, right
        case    right, bgezal t2, wrong
        case    wrong, bnel t2, zero, right
        case    wrong, bltzl t2, right

wrong:  move    v0, zero
right:  jr      t9
        nop
END(read_prid_in_delay_slot)
