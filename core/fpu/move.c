/* The FPU instructions that do no arithmetic, and so leave FCSR alone: loads, stores, moves and branches. */
#include "core/access.h"
#include "core/exception.h"
#include "core/fpu/fpu.h"

static inline enum step load(struct vpe *vpe, enum float_format format, uint32_t number, uint32_t address)
{
    uint64_t value;
    if (!access_load(vpe, address, BIT(format), &value))
        return STEP_ABORT;
    fpr_set(vpe, format, number, value);
    return STEP_NEXT;
}

static inline enum step store(struct vpe *vpe, enum float_format format, uint32_t number, uint32_t address)
{
    return retire_if(access_store(vpe, address, BIT(format), fpr_get(vpe, format, number)));
}

static uint32_t displaced(const struct vpe *vpe, uint32_t word)
{
    return vpe->gpr[RS(word)] + SIMM(word);
}

static uint32_t indexed(const struct vpe *vpe, uint32_t word)
{
    return vpe->gpr[RS(word)] + vpe->gpr[RT(word)];
}

enum step op_lwc1(struct vpe *vpe, uint32_t word)
{
    return load(vpe, FLOAT_SINGLE, FT(word), displaced(vpe, word));
}

enum step op_swc1(struct vpe *vpe, uint32_t word)
{
    return store(vpe, FLOAT_SINGLE, FT(word), displaced(vpe, word));
}

enum step op_ldc1(struct vpe *vpe, uint32_t word)
{
    return load(vpe, FLOAT_DOUBLE, FT(word), displaced(vpe, word));
}

enum step op_sdc1(struct vpe *vpe, uint32_t word)
{
    return store(vpe, FLOAT_DOUBLE, FT(word), displaced(vpe, word));
}

enum step op_lwxc1(struct vpe *vpe, uint32_t word)
{
    return load(vpe, FLOAT_SINGLE, FD(word), indexed(vpe, word));
}

enum step op_swxc1(struct vpe *vpe, uint32_t word)
{
    return store(vpe, FLOAT_SINGLE, FS(word), indexed(vpe, word));
}

enum step op_ldxc1(struct vpe *vpe, uint32_t word)
{
    return load(vpe, FLOAT_DOUBLE, FD(word), indexed(vpe, word));
}

enum step op_sdxc1(struct vpe *vpe, uint32_t word)
{
    return store(vpe, FLOAT_DOUBLE, FS(word), indexed(vpe, word));
}

enum step op_luxc1(struct vpe *vpe, uint32_t word)
{
    return load(vpe, FLOAT_DOUBLE, FD(word), indexed(vpe, word) & ~BITS(2, 0));
}

enum step op_suxc1(struct vpe *vpe, uint32_t word)
{
    return store(vpe, FLOAT_DOUBLE, FS(word), indexed(vpe, word) & ~BITS(2, 0));
}

enum step op_prefx(struct vpe *vpe, uint32_t word)
{
    (void)vpe;
    (void)word;
    return STEP_NEXT;
}

enum step op_mfc1(struct vpe *vpe, uint32_t word)
{
    vpe->gpr[RT(word)] = *fpr_word(vpe, fpu_fr(vpe), FS(word));
    return STEP_NEXT;
}

enum step op_mtc1(struct vpe *vpe, uint32_t word)
{
    *fpr_word(vpe, fpu_fr(vpe), FS(word)) = vpe->gpr[RT(word)];
    return STEP_NEXT;
}

enum step op_mfhc1(struct vpe *vpe, uint32_t word)
{
    vpe->gpr[RT(word)] = *fpr_high_word(vpe, fpu_fr(vpe), FS(word));
    return STEP_NEXT;
}

enum step op_mthc1(struct vpe *vpe, uint32_t word)
{
    *fpr_high_word(vpe, fpu_fr(vpe), FS(word)) = vpe->gpr[RT(word)];
    return STEP_NEXT;
}

static enum step move_if(struct vpe *vpe, uint32_t word, bool condition)
{
    const enum float_format format = cop1_format(word);
    if (condition)
        fpr_set(vpe, format, FD(word), fpr_get(vpe, format, FS(word)));
    return STEP_NEXT;
}

enum step op_mov_fmt(struct vpe *vpe, uint32_t word)
{
    return move_if(vpe, word, true);
}

enum step op_movz_fmt(struct vpe *vpe, uint32_t word)
{
    return move_if(vpe, word, vpe->gpr[RT(word)] == 0);
}

enum step op_movn_fmt(struct vpe *vpe, uint32_t word)
{
    return move_if(vpe, word, vpe->gpr[RT(word)] != 0);
}

enum step op_movcf_fmt(struct vpe *vpe, uint32_t word)
{
    return move_if(vpe, word, fpu_condition(vpe, word));
}

enum step op_movci(struct vpe *vpe, uint32_t word)
{
    if (fpu_condition(vpe, word))
        vpe->gpr[RD(word)] = vpe->gpr[RS(word)];
    return STEP_NEXT;
}

enum step op_bc1(struct vpe *vpe, uint32_t word)
{
    return vpe_branch(vpe, word, fpu_condition(vpe, word));
}

enum step op_bc1l(struct vpe *vpe, uint32_t word)
{
    return vpe_branch_likely(vpe, word, fpu_condition(vpe, word));
}

enum step op_reserved_cop1(struct vpe *vpe, uint32_t word)
{
    (void)word;
    return raise_reserved(vpe);
}

enum step op_reserved_cop1x(struct vpe *vpe, uint32_t word)
{
    (void)word;
    return raise_reserved(vpe);
}

enum step op_reserved_movci(struct vpe *vpe, uint32_t word)
{
    (void)word;
    return raise_reserved(vpe);
}
