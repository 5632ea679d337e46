/* The words of a log's lines, after their cycle, VPE and world. Call these on the VPE's own thread. */
#ifndef PERF_STREAMS_LOG_TEXT_H
#define PERF_STREAMS_LOG_TEXT_H

#include "base/text.h"
#include "core/vpe.h"

/* The registers as an instruction found them. */
struct registers {
    uint32_t gpr[32], hi[4], lo[4];
    uint32_t dspcontrol, fcsr, msacsr;
    uint8_t register_set;
    union vector wr[32];
    struct cp0 root, guest;
};

void registers_take(struct registers *registers, const struct vpe *vpe);

/* The instruction, and then each register that no longer holds what it did. */
void log_describe_instruction(struct text *text, uint32_t pc, uint32_t word, enum step step,
                              const struct registers *before, const struct vpe *vpe);

/* While the event is being told. */
void log_describe_event(struct text *text, const struct vzsim_event *event, const struct vpe *vpe);

#endif
