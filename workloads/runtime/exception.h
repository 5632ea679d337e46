/* The runtime's own exception vectors, for programs that install none. Each VPE handles its own exceptions. */
#ifndef RUNTIME_EXCEPTION_H
#define RUNTIME_EXCEPTION_H

#define FRAME_GPR(n) (4 * (n))
#define FRAME_HI     128
#define FRAME_LO     132
#define FRAME_EPC    136
#define FRAME_CAUSE  140
#define FRAME_SIZE   144

#ifndef __ASSEMBLER__
#include <stdint.h>

/* The interrupted state, but for k0 and k1. The vectors restore all of it except Cause. */
struct frame {
    uint32_t gpr[32];
    uint32_t hi, lo, epc, cause;
};

/* Runs on the interrupted stack, with Status.EXL set. Define it to replace the default, which panics. */
void on_exception(struct frame *frame);

/*
 * Sleeps until an interrupt is pending, and returns without handling it. Call it with interrupts off: one that comes
 * between the caller's last look and the WAIT still ends the sleep. It needs the runtime's vectors.
 */
void wait_for_interrupt(void);
#endif

#endif
