/* A coprocessor 2 that only holds state for a hypervisor to switch: 32 data registers of 64 bits, 32 control ones. */
#include "core/access.h"
#include "core/exception.h"

/* Bits 7:0 of this control register are the condition codes that BC2F and BC2T test. */
enum { COP2_CONDITIONS = 31 };

#define BC2_CC BITS(20, 18)
#define BC2_TF BIT(16)

static bool condition(const struct vpe *vpe, uint32_t word)
{
    return field_get(vpe->cop2_control[COP2_CONDITIONS], BIT(field_get(word, BC2_CC))) == field_get(word, BC2_TF);
}

static enum step load(struct vpe *vpe, uint32_t word, uint32_t size)
{
    uint64_t value;
    if (!access_load(vpe, vpe->gpr[RS(word)] + SIMM(word), size, &value))
        return STEP_ABORT;
    vpe->cop2_data[RT(word)][0] = (uint32_t)value;
    if (size == sizeof(uint64_t))
        vpe->cop2_data[RT(word)][1] = (uint32_t)(value >> 32);
    return STEP_NEXT;
}

static enum step store(struct vpe *vpe, uint32_t word, uint32_t size)
{
    const uint32_t *data = vpe->cop2_data[RT(word)];
    const uint64_t high = size == sizeof(uint64_t) ? data[1] : 0;
    return retire_if(access_store(vpe, vpe->gpr[RS(word)] + SIMM(word), size, high << 32 | data[0]));
}

enum step op_mfc2(struct vpe *vpe, uint32_t word)
{
    vpe->gpr[RT(word)] = vpe->cop2_data[RD(word)][0];
    return STEP_NEXT;
}

enum step op_mtc2(struct vpe *vpe, uint32_t word)
{
    vpe->cop2_data[RD(word)][0] = vpe->gpr[RT(word)];
    return STEP_NEXT;
}

enum step op_mfhc2(struct vpe *vpe, uint32_t word)
{
    vpe->gpr[RT(word)] = vpe->cop2_data[RD(word)][1];
    return STEP_NEXT;
}

enum step op_mthc2(struct vpe *vpe, uint32_t word)
{
    vpe->cop2_data[RD(word)][1] = vpe->gpr[RT(word)];
    return STEP_NEXT;
}

enum step op_cfc2(struct vpe *vpe, uint32_t word)
{
    vpe->gpr[RT(word)] = vpe->cop2_control[RD(word)];
    return STEP_NEXT;
}

enum step op_ctc2(struct vpe *vpe, uint32_t word)
{
    vpe->cop2_control[RD(word)] = vpe->gpr[RT(word)];
    return STEP_NEXT;
}

enum step op_lwc2(struct vpe *vpe, uint32_t word)
{
    return load(vpe, word, sizeof(uint32_t));
}

enum step op_ldc2(struct vpe *vpe, uint32_t word)
{
    return load(vpe, word, sizeof(uint64_t));
}

enum step op_swc2(struct vpe *vpe, uint32_t word)
{
    return store(vpe, word, sizeof(uint32_t));
}

enum step op_sdc2(struct vpe *vpe, uint32_t word)
{
    return store(vpe, word, sizeof(uint64_t));
}

enum step op_bc2(struct vpe *vpe, uint32_t word)
{
    return vpe_branch(vpe, word, condition(vpe, word));
}

enum step op_bc2l(struct vpe *vpe, uint32_t word)
{
    return vpe_branch_likely(vpe, word, condition(vpe, word));
}

/* Every operation is accepted, and does nothing. */
enum step op_cop2(struct vpe *vpe, uint32_t word)
{
    (void)vpe;
    (void)word;
    return STEP_NEXT;
}

enum step op_reserved_cop2(struct vpe *vpe, uint32_t word)
{
    (void)word;
    return raise_reserved(vpe);
}
