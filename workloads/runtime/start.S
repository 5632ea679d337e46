/*
 * The entry point of every VPE, whether reset, --start-all or smp_start brings it here.
 * Nothing clears .bss: the loader has, and another VPE may be using it already.
 */
#include "runtime/asm.h"
#include "runtime/cp0.h"

#define VPE_STACK_SHIFT 13 /* as link.ld reserves */

        .section .text.start, "ax"
FUNCTION(_start)
        la      t0, runtime_vectors
        mtc0    t0, CP0_EBASE
        li      t0, STATUS_CU1 | STATUS_FR | STATUS_MX
        mtc0    t0, CP0_STATUS
        mtc0    zero, CP0_CAUSE
        mfc0    t0, CP0_CONFIG
        ori     t0, CONFIG_K0
        xori    t0, CONFIG_K0 ^ CCA_COHERENT
        mtc0    t0, CP0_CONFIG
        ehb

        mfc0    t0, CP0_CONFIG3
        li      t1, CONFIG3_MSAP
        and     t0, t1
        beqz    t0, 1f
        mfc0    t0, CP0_CONFIG5
        or      t0, CONFIG5_MSAEN
        mtc0    t0, CP0_CONFIG5
        ehb

1:      mfc0    a0, CP0_EBASE
        and     a0, EBASE_CPUNUM
        sll     t0, a0, VPE_STACK_SHIFT
        la      sp, __stack_top - ARGUMENT_SLOTS
        addu    sp, t0
        la      gp, _gp
        la      t0, runtime_main /* a core that the CPC started is still in kseg1 */
        la      t1, runtime_secondary
        movn    t0, t1, a0
        jr      t0
END(_start)

/* Unless the program starts other VPEs, and so links smp.c, they have nothing to do. */
        .weak   runtime_secondary
runtime_secondary:
        wait
        b       runtime_secondary
