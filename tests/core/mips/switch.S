/* The way from a case to the code under test, and back through any vector. */
#include "runtime/asm.h"
#include "runtime/cp0.h"

#define LOADED_GPRS 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,28,29,30
#define KEPT_GPRS   16,17,18,19,20,21,22,23,28,29,30,31

        .set    noreorder
        .set    noat
        .lcomm  kept, 128

/* uint32_t switch_to_code(uint32_t way): returns the vector that ended the run. */
        .text
FUNCTION(switch_to_code)
        la      k0, kept
        .irp    n, KEPT_GPRS
        sw      $\n, 4 * \n(k0)
        .endr
        move    k1, a0
        la      k0, gpr
        .irp    n, LOADED_GPRS,31
        lw      $\n, 4 * \n(k0)
        .endr
        jr      k1
        move    k1, zero
FUNCTION(by_eret)
        eret
FUNCTION(by_deret)
        deret

trapped:
        la      k0, gpr
        .irp    n, LOADED_GPRS,27
        sw      $\n, 4 * \n(k0)
        .endr
        addiu   v0, ra, -16
        la      k0, kept
        .irp    n, KEPT_GPRS
        lw      $\n, 4 * \n(k0)
        .endr
        j       record_vector
        move    a0, v0
END(switch_to_code)

/* A page with a handler at every multiple of 32 bytes. Each leaves its own address + 16 in ra. */
        .macro  vectors
        .balign 4096
        .rept   128
        lui     k0, %hi(gpr + 4 * 31)
        sw      ra, %lo(gpr + 4 * 31)(k0)
        bal     1f
        lui     k0, %hi(trapped)
1:      addiu   k0, %lo(trapped)
        jr      k0
        nop
        nop
        .endr
        .endm

        .section .rom, "ax"
        vectors

        .section .text.vectors, "ax"
        .balign 4096
FUNCTION(root_vectors)
        vectors

/* A guest's handler hands over to root at once, and root's EPC tells which one it was. */
FUNCTION(guest_vectors)
        .rept   1024
        hypcall
        .endr
