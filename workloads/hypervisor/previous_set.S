/* The register set that root's SRSCtl.PSS names. RDPGPR and WRPGPR fix the register, hence the jump tables. */
#include "hypervisor/state.h"
#include "runtime/asm.h"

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
        .irp    n, ALL_REGISTERS
        jr      ra
        rdpgpr  v0, $\n
        .endr
END(read_previous_gpr)

FUNCTION(write_previous_gpr)
        jump_to_row
        .irp    n, ALL_REGISTERS
        jr      ra
        wrpgpr  $\n, a1
        .endr
END(write_previous_gpr)

FUNCTION(save_previous_set)
        .irp    n, ALL_REGISTERS
        rdpgpr  t0, $\n
        sw      t0, REGISTERS_GPR(\n)(a0)
        .endr
        jr      ra
        nop
END(save_previous_set)

FUNCTION(load_previous_set)
        .irp    n, ALL_REGISTERS
        lw      t0, REGISTERS_GPR(\n)(a0)
        wrpgpr  $\n, t0
        .endr
        jr      ra
        nop
END(load_previous_set)
