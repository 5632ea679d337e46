#include "core/debug_mode.h"

#include "core/exception.h"

enum { SDBBP_UHI = 1, DEBUG_VECTOR = 0x480 };
#define SDBBP_CODE BITS(25, 6)

static enum step enter(struct vpe *vpe, uint32_t cause, const char *rule)
{
    struct cp0 *root = &vpe->root;
    root->depc = restart_pc(vpe);
    root->debug = bits_merge(root->debug, DEBUG_DBD | DEBUG_DEXCCODE | DEBUG_DBP | DEBUG_DSS,
                             bits_if(vpe->in_slot, DEBUG_DBD) | cause);
    root->debug |= DEBUG_DM;
    exception_enter_at(vpe, vpe->port.reset_vector + DEBUG_VECTOR, VZSIM_CODE_DEBUG, rule);
    return STEP_ABORT;
}

enum step debug_reenter(struct vpe *vpe, enum exc_code code, const char *rule)
{
    return enter(vpe, field_make(DEBUG_DEXCCODE, code), rule);
}

static uint64_t cycles_awake(const struct vpe *vpe)
{
    return vpe_now(vpe) - vpe->sleep_cycles;
}

/* A step is an instruction, a branch with its slot, or the entry to a handler. Each of them takes time. */
bool debug_end_step(struct vpe *vpe)
{
    if (cycles_awake(vpe) <= vpe->step_began || vpe->in_slot)
        return false;
    enter(vpe, DEBUG_DSS, "single step");
    return true;
}

enum step op_sdbbp(struct vpe *vpe, uint32_t word)
{
    const struct cpu *cpu = vpe->cpu;
    if (field_get(word, SDBBP_CODE) == SDBBP_UHI && !vpe->in_guest && vpe->privilege == KERNEL && cpu->semihost)
        return retire_if(cpu->semihost(cpu->semihost_context, vpe));
    if (!cpu->config.debug)
        return raise_reserved(vpe);
    return in_debug_mode(vpe) ? debug_reenter(vpe, EXC_BP, "SDBBP") : enter(vpe, DEBUG_DBP, "SDBBP");
}

enum step op_deret(struct vpe *vpe, uint32_t word)
{
    (void)word;
    if (!in_debug_mode(vpe))
        return raise_reserved(vpe);
    vpe->root.debug &= ~DEBUG_DM;
    exception_resume(vpe, vpe->root.depc);
    vpe->step_began = cycles_awake(vpe) + 1; /* once this has retired */
    vpe->port.signals |= vpe->held_signals;
    vpe->held_signals = 0;
    port_yield(&vpe->port);
    return STEP_JUMP;
}
