/* Loads from an odd address, with no handler in the boot ROM. */
#include "runtime/asm.h"

FUNCTION(_start)
        lui     t0, 0x8000
        lw      t0, 1(t0)
END(_start)
