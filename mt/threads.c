/* The instructions that create, suspend and enable threads, and the thread exceptions. */
#include "core/exception.h"
#include "mt/state.h"

enum { YIELD_FREE = 0, YIELD_POLL = -2 };

static enum step raise_thread(struct mt_vpe *self, enum thread_exception cause, const char *rule)
{
    field_set(&self->vpecontrol, VPECONTROL_EXCPT, cause);
    return raise_in(self->vpe, &self->vpe->root, EXC_THREAD, rule);
}

/* YSI and GSI let a software scheduler step in. It clears DT to let the instruction through next time. */
static bool intercepted(const struct mt_vpe *self, uint32_t enable)
{
    return (self->vpecontrol & enable) && tc_dirty(self->loaded);
}

/* Another unhalted TC of this VPE that FORK and YIELD manage, and that is activated or not. */
static struct tc *dynamic_tc(const struct mt_vpe *self, bool activated)
{
    const uint32_t wanted = TCSTATUS_DA | bits_if(activated, TCSTATUS_A);
    for (struct tc *tc = self->first; tc; tc = tc->next)
        if (tc != self->loaded && !tc->halted && !tc->lent && (tc->tcstatus & (TCSTATUS_DA | TCSTATUS_A)) == wanted)
            return tc;
    return NULL;
}

static enum step fork_thread(struct mt_vpe *self, uint32_t word)
{
    struct vpe *vpe = self->vpe;
    struct tc *parent = self->loaded;
    struct tc *child = dynamic_tc(self, false);
    if (!child)
        return raise_thread(self, EXCPT_OVERFLOW, "FORK found no free TC");

    const uint32_t start = vpe->gpr[RS(word)];
    if (RD(word))
        child->saved.gpr[RD(word)] = vpe->gpr[RT(word)];
    child->saved.status = bits_merge(child->saved.status, STATUS_KSU, vpe->root.status);
    child->saved.asid = vpe->root.entryhi & ENTRYHI_ASID;
    child->saved.userlocal = vpe->root.userlocal;
    child->tcstatus |= TCSTATUS_A | TCSTATUS_DT;
    tc_load(self, child);
    tc_restart(child, start);
    tc_load(self, parent);
    port_yield(&vpe->port);
    return STEP_NEXT;
}

static enum step yield_thread(struct mt_vpe *self, uint32_t word)
{
    struct vpe *vpe = self->vpe;
    const int32_t request = (int32_t)vpe->gpr[RS(word)];
    const uint32_t awaited = request > 0 ? (uint32_t)request : 0;
    const uint32_t inputs = vpe->port.inputs.yield_qualifiers & self->yqmask;

    if (request == YIELD_FREE && !dynamic_tc(self, true))
        return raise_thread(self, EXCPT_UNDERFLOW, "YIELD would free the VPE's last dynamic thread");
    if (awaited & ~self->yqmask)
        return raise_thread(self, EXCPT_INVALID_QUALIFIER, "YIELD names a qualifier outside YQMask");
    if (request != YIELD_POLL && intercepted(self, VPECONTROL_YSI))
        return raise_thread(self, EXCPT_YIELD_SCHEDULER, "YIELD with VPEControl.YSI and TCStatus.DT set");
    if (awaited && !(awaited & inputs)) {
        schedule_block(self, RNST_YIELD, awaited);
        return STEP_ABORT;
    }

    if (request == YIELD_FREE)
        self->loaded->tcstatus &= ~TCSTATUS_A;
    if (request != YIELD_POLL)
        schedule_end_turn(self);
    vpe->gpr[RD(word)] = inputs;
    return STEP_NEXT;
}

/* DMT, EMT, DVPE and EVPE: each gives the old value of a register, and clears or sets one bit of it. */
static enum step exchange(struct mt_vpe *self, uint32_t word, enum cp0_register reg, uint32_t bit, bool set)
{
    const uint32_t old = register_read(self->vpe, reg);
    if (!register_write(self, self->loaded, self->loaded, reg, bits_merge(old, bit, bits_if(set, bit))))
        return STEP_ABORT;
    self->vpe->gpr[RT(word)] = old;
    return STEP_NEXT;
}

enum step thread_execute(struct vpe *vpe, enum insn insn, uint32_t word)
{
    struct mt_vpe *self = mt_of(vpe);
    switch (insn) {
    case INSN_dmt:
    case INSN_emt:
        return exchange(self, word, CP0_VPEControl, VPECONTROL_TE, insn == INSN_emt);
    case INSN_dvpe:
    case INSN_evpe:
        return exchange(self, word, CP0_MVPControl, MVPCONTROL_EVP, insn == INSN_evpe);
    case INSN_fork:
        return fork_thread(self, word);
    case INSN_yield:
        return yield_thread(self, word);
    case INSN_mftr:
        return transfer_from_tc(self, word);
    case INSN_mttr:
        return transfer_to_tc(self, word);
    default:
        return raise_reserved(vpe);
    }
}

void thread_gated(struct vpe *vpe, enum bus_status status)
{
    struct mt_vpe *self = mt_of(vpe);
    if (status == BUS_TRAPPED)
        raise_thread(self, EXCPT_GATING_STORAGE, "the ITC cell's T bit is set");
    else if (intercepted(self, VPECONTROL_GSI))
        raise_thread(self, EXCPT_GATING_SCHEDULER,
                     "an ITC access would block, with VPEControl.GSI and TCStatus.DT set");
    else
        schedule_block(self, RNST_GATED, self->loaded->awaited);
}
