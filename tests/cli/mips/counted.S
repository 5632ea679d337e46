/* Exits with the Status that it started with, shifted so that BEV is 4 and ERL 1, after nine instructions. */
#include "runtime/asm.h"
#include "runtime/cp0.h"

        .set    noreorder
FUNCTION(_start)
        mfc0    t0, CP0_STATUS
        ext     t1, t0, 22, 1
        ext     a0, t0, 2, 1
        ins     a0, t1, 2, 1
        nop
        nop
        nop
        li      t9, 1
        sdbbp   1
END(_start)
