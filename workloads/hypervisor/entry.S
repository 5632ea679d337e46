/*
 * Root's vectors, and the way back into a guest. There are two of each: one saves the guest's registers in memory, and
 * the other leaves them in the guest's shadow set. Both call handle_exit on an empty stack, and enter what it returns.
 */
#include "hypervisor/state.h"
#include "runtime/asm.h"

#define PLAIN_GPRS     1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,28,29,30,31

        .set    noat
        .set    noreorder

        .macro  memory_stub from
        mtc0    k1, KSCRATCH_K1
        b       exit_to_memory
        li      k1, \from
        .endm

        .macro  shadow_stub from
        b       exit_from_shadow_set
        li      a1, \from
        .endm

        .macro  vectors name, stub
        .balign 4096
FUNCTION(\name)
        \stub   FROM_GENERAL
        .org    \name + VECTOR_GENERAL
        \stub   FROM_GENERAL
        .set    level, FROM_NONRESIDENT
        .rept   64
        .org    \name + VECTOR_INTERRUPT + level * VECTOR_SPACING
        \stub   level
        .set    level, level + 1
        .endr
END(\name)
        .endm

        /* k0 is the struct registers, and a1 the vector. */
        .macro  call_handle_exit
        mfhi    t0
        mflo    t1
        mfc0    t2, CP0_EPC
        sw      t0, REGISTERS_HI(k0)
        sw      t1, REGISTERS_LO(k0)
        sw      t2, REGISTERS_PC(k0)
        mfc0    sp, KSCRATCH_STACK
        jal     handle_exit
        mfc0    a0, KSCRATCH_HOST
        move    a0, v0
        .endm

        /* a0 is the struct registers. */
        .macro  load_hi_lo_pc
        mtc0    a0, KSCRATCH_REGISTERS
        lw      t0, REGISTERS_HI(a0)
        lw      t1, REGISTERS_LO(a0)
        lw      t2, REGISTERS_PC(a0)
        mthi    t0
        mtlo    t1
        mtc0    t2, CP0_EPC
        .endm

        vectors memory_vectors, memory_stub

exit_to_memory:
        mtc0    k0, KSCRATCH_K0
        mfc0    k0, KSCRATCH_REGISTERS
        .irp    n, PLAIN_GPRS
        sw      $\n, REGISTERS_GPR(\n)(k0)
        .endr
        move    a1, k1
        mfc0    t0, KSCRATCH_K0
        mfc0    t1, KSCRATCH_K1
        sw      t0, REGISTERS_GPR(26)(k0)
        sw      t1, REGISTERS_GPR(27)(k0)
        call_handle_exit
FUNCTION(enter_by_memory)
        load_hi_lo_pc
        move    k0, a0
        .irp    n, PLAIN_GPRS,27,26
        lw      $\n, REGISTERS_GPR(\n)(k0)
        .endr
        eret
END(enter_by_memory)

        vectors shadow_vectors, shadow_stub

exit_from_shadow_set:
        mfc0    k0, KSCRATCH_REGISTERS
        call_handle_exit
FUNCTION(enter_by_shadow_set)
        load_hi_lo_pc
        ehb
        eret
END(enter_by_shadow_set)

/* Entered like a guest but in root mode, so that any interrupt is an exit. */
FUNCTION(idle_loop)
        wait
        b       idle_loop
        nop
END(idle_loop)
