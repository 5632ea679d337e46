#include "runtime/exception.h"

#include "runtime/cp0.h"
#include "runtime/runtime.h"

_Static_assert(sizeof(struct frame) == FRAME_SIZE, "vectors.S must agree with struct frame");

__attribute__((weak)) void on_exception(struct frame *frame)
{
    panic("VPE %u: unexpected exception %u at 0x%08x, BadVAddr 0x%08x", cpu_number(),
          FIELD(frame->cause, CAUSE_EXCCODE), frame->epc, mfc0(CP0_BADVADDR));
}
