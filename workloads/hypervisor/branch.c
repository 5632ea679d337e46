/* Stepping over an emulated instruction. In a delay slot, that means finishing the branch in BadInstrP. */
#include "hypervisor/encoding.h"
#include "hypervisor/internal.h"

#define DSPCONTROL_POS BITS(5, 0)
#define FCSR_FCC(n)    BIT((n) ? 24 + (n) : 23)

/* A unit's registers are easiest to read in memory. The guest's next use of the unit brings them back. */
static const struct unit_state *saved_units(struct host *host, struct vcpu *vcpu)
{
    units_evict(host, vcpu);
    return &vcpu->units;
}

static bool has_zero_element(const uint32_t vector[4], uint32_t element_size)
{
    static const uint8_t zeros[16];

    for (uint32_t offset = 0; offset < sizeof zeros; offset += element_size)
        if (memcmp((const uint8_t *)vector + offset, zeros, element_size) == 0)
            return true;
    return false;
}

static bool cop1_branch_taken(const struct unit_state *units, uint32_t branch)
{
    uint32_t rs = FIELD(branch, INSN_RS);
    uint32_t element_size = rs >= RS_BZ_DF ? BIT(FIELD(branch, BZ_FORMAT)) : sizeof units->vector[0];

    if (rs == RS_BC1)
        return !(units->fcsr & FCSR_FCC(FIELD(branch, BC1_CC))) == !(branch & BC1_TRUE);
    return has_zero_element(units->vector[FIELD(branch, INSN_RT)], element_size) == !(branch & BZ_NONZERO);
}

static bool branch_taken(struct host *host, struct vcpu *vcpu, uint32_t branch)
{
    uint32_t rt = FIELD(branch, INSN_RT);
    int32_t value = (int32_t)read_gpr(vcpu, FIELD(branch, INSN_RS));

    switch (FIELD(branch, INSN_OPCODE)) {
    case OP_BEQ:
        return (uint32_t)value == read_gpr(vcpu, rt);
    case OP_BNE:
        return (uint32_t)value != read_gpr(vcpu, rt);
    case OP_BLEZ:
        return value <= 0;
    case OP_BGTZ:
        return value > 0;
    case OP_REGIMM:
        if (rt == RT_BPOSGE32)
            return FIELD(saved_units(host, vcpu)->dspcontrol, DSPCONTROL_POS) >= 32;
        return rt & RT_BGEZ ? value >= 0 : value < 0;
    case OP_COP1:
        return cop1_branch_taken(saved_units(host, vcpu), branch);
    default: /* a branch-likely runs its delay slot only when it is taken */
        return true;
    }
}

/* The branch itself has run, so a link register is written already. */
static __attribute__((noinline, cold)) uint32_t branch_destination(struct host *host, struct vcpu *vcpu,
                                                                   uint32_t branch)
{
    uint32_t slot = vcpu->registers.pc + 4;

    switch (FIELD(branch, INSN_OPCODE)) {
    case OP_SPECIAL:
        return read_gpr(vcpu, FIELD(branch, INSN_RS));
    case OP_J:
    case OP_JAL:
        return (slot & BITS(31, 28)) | FIELD(branch, INSN_TARGET) * 4;
    default:
        return slot + (branch_taken(host, vcpu, branch) ? (uint32_t)(int16_t)branch * 4 : 4);
    }
}

void skip_instruction(struct host *host, struct vcpu *vcpu)
{
    if (mfc0(CP0_CAUSE) & CAUSE_BD)
        vcpu->registers.pc = branch_destination(host, vcpu, mfc0(CP0_BADINSTRP));
    else
        vcpu->registers.pc += 4;
}
