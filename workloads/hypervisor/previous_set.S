/* The register set that root's SRSCtl.PSS names. RDPGPR and WRPGPR fix the register, hence the jump tables. */
#include "hypervisor/state.h"
#include "runtime/asm.h"

#define ALL_GPRS 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31

        .set    noat
        .set    noreorder

        .macro  jump_to_row
        la      t0, 1f
        sll     a0, 3
        addu    t0, a0
        jr      t0
        nop
1:
        .endm

FUNCTION(read_previous_gpr)
        jump_to_row
        .irp    n, ALL_GPRS
        jr      ra
        rdpgpr  v0, $\n
        .endr
END(read_previous_gpr)

FUNCTION(write_previous_gpr)
        jump_to_row
        .irp    n, ALL_GPRS
        jr      ra
        wrpgpr  $\n, a1
        .endr
END(write_previous_gpr)

FUNCTION(save_previous_set)
        .irp    n, ALL_GPRS
        rdpgpr  t0, $\n
        sw      t0, REGISTERS_GPR(\n)(a0)
        .endr
        jr      ra
        nop
END(save_previous_set)

FUNCTION(load_previous_set)
        .irp    n, ALL_GPRS
        lw      t0, REGISTERS_GPR(\n)(a0)
        wrpgpr  $\n, t0
        .endr
        jr      ra
        nop
END(load_previous_set)
