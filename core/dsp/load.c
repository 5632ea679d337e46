/* The indexed loads. */
#include "core/access.h"
#include "core/dsp/lanes.h"

static inline enum step load_indexed(struct vpe *vpe, uint32_t word, struct format format)
{
    uint64_t value = 0;
    if (!access_load(vpe, GPR_RS + GPR_RT, format.bits / 8, &value))
        return STEP_ABORT;
    vpe->gpr[RD(word)] = (uint32_t)lane((uint32_t)value, format, 0);
    return STEP_NEXT;
}

enum step op_lbux(struct vpe *vpe, uint32_t word)
{
    return load_indexed(vpe, word, U8);
}

enum step op_lhx(struct vpe *vpe, uint32_t word)
{
    return load_indexed(vpe, word, S16);
}

enum step op_lwx(struct vpe *vpe, uint32_t word)
{
    return load_indexed(vpe, word, S32);
}
