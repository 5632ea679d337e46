#include "perf/check/excuses.h"

enum { GPR_V0 = 2, GPR_T3 = 11 };

static struct item_set results_of(const struct item_groups *groups, enum insn insn)
{
    switch (isa_table[insn].unit) {
    case UNIT_CP0:
        if (insn == INSN_hypcall || insn == INSN_wait || insn == INSN_mfc0 || insn == INSN_cache)
            return (struct item_set){0};
        return groups->cp0;
    case UNIT_FPU:
        return groups->fpu;
    case UNIT_DSP:
    case UNIT_DSP2:
        return groups->dsp;
    case UNIT_MSA:
        return groups->msa;
    default:
        return insn == INSN_reserved ? groups->checked : (struct item_set){0};
    }
}

struct item_set excused_by_emulation(const struct item_groups *groups, const struct vpe *vpe, const struct vcpu *vcpu)
{
    if (vpe->pc == vcpu->left.pc)
        return (struct item_set){0};
    const struct item_set results = results_of(groups, vcpu->exit_insn);
    if (vcpu_goes_on_at(vcpu, vpe->pc))
        return results;
    /* An exception, or the end of a branch. Anywhere else it has been restarted, and may be given anything. */
    if ((vpe->guest.status & (STATUS_EXL | STATUS_ERL)) == STATUS_EXL || vcpu->left.in_slot)
        return set_union(results, groups->exception_sets);
    return groups->checked;
}

static bool was_argument(const struct vcpu *vcpu, uint32_t value)
{
    for (uint32_t n = GPR_V0; value && n <= GPR_T3; n++)
        if (vcpu->left.gpr[n] == value)
            return true;
    return false;
}

/* Paravirtual guests ask root to set their timer, to mask their interrupts, and to write a register for them. */
bool excused_by_call(const struct vcpu *vcpu, uint32_t item, uint32_t value)
{
    if (!vcpu_has_called(vcpu))
        return false;
    if (set_has(&vcpu->call_results, item) || item == ITEM_CP0 + CP0_Compare)
        return true;
    if (item == ITEM_CP0 + CP0_Status && !((value ^ vcpu->values.of[item]) & ~(STATUS_IE | STATUS_IM)))
        return true;
    return item >= ITEM_ASID && was_argument(vcpu, value);
}
