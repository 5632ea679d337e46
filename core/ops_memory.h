/* The integer loads and stores. Only interp.c includes this, so that its loop has them in line. */
#ifndef CORE_OPS_MEMORY_H
#define CORE_OPS_MEMORY_H

#include "core/access.h"

static uint32_t effective_address(const struct vpe *vpe, uint32_t word)
{
    return vpe->gpr[RS(word)] + SIMM(word);
}

static inline enum step load(struct vpe *vpe, uint32_t word, uint32_t size, bool is_signed)
{
    uint64_t value = 0;
    if (!access_load(vpe, effective_address(vpe, word), size, &value))
        return STEP_ABORT;
    vpe->gpr[RT(word)] = is_signed ? sign_extend((uint32_t)value, 8 * size) : (uint32_t)value;
    return STEP_NEXT;
}

static inline enum step store(struct vpe *vpe, uint32_t word, uint32_t size)
{
    return retire_if(access_store(vpe, effective_address(vpe, word), size, vpe->gpr[RT(word)]));
}

enum step op_lb(struct vpe *vpe, uint32_t word)
{
    return load(vpe, word, 1, true);
}

enum step op_lbu(struct vpe *vpe, uint32_t word)
{
    return load(vpe, word, 1, false);
}

enum step op_lh(struct vpe *vpe, uint32_t word)
{
    return load(vpe, word, 2, true);
}

enum step op_lhu(struct vpe *vpe, uint32_t word)
{
    return load(vpe, word, 2, false);
}

enum step op_lw(struct vpe *vpe, uint32_t word)
{
    return load(vpe, word, 4, false);
}

enum step op_sb(struct vpe *vpe, uint32_t word)
{
    return store(vpe, word, 1);
}

enum step op_sh(struct vpe *vpe, uint32_t word)
{
    return store(vpe, word, 2);
}

enum step op_sw(struct vpe *vpe, uint32_t word)
{
    return store(vpe, word, 4);
}

/*
 * The "left" instructions move the top bytes of the register, which go with the start of the aligned word up to the
 * address. The "right" ones move its bottom bytes, which go with the address up to the word's end.
 */
static enum step move_part(struct vpe *vpe, uint32_t word, bool left, enum access access)
{
    const uint32_t named = effective_address(vpe, word);
    const uint32_t size = left ? named % 4 + 1 : 4 - named % 4;
    const uint32_t address = left ? named - named % 4 : named;
    union vector value = {.w = {vpe->gpr[RT(word)]}};
    uint8_t *part = &value.b[left ? 4 - size : 0];
    if (access == ACCESS_STORE)
        return retire_if(access_store_bytes(vpe, named, address, size, part));
    if (!access_load_bytes(vpe, named, address, size, part))
        return STEP_ABORT;
    vpe->gpr[RT(word)] = value.w[0];
    return STEP_NEXT;
}

enum step op_lwl(struct vpe *vpe, uint32_t word)
{
    return move_part(vpe, word, true, ACCESS_LOAD);
}

enum step op_lwr(struct vpe *vpe, uint32_t word)
{
    return move_part(vpe, word, false, ACCESS_LOAD);
}

enum step op_swl(struct vpe *vpe, uint32_t word)
{
    return move_part(vpe, word, true, ACCESS_STORE);
}

enum step op_swr(struct vpe *vpe, uint32_t word)
{
    return move_part(vpe, word, false, ACCESS_STORE);
}

enum step op_ll(struct vpe *vpe, uint32_t word)
{
    uint32_t value = 0;
    if (!access_load_linked(vpe, effective_address(vpe, word), &value))
        return STEP_ABORT;
    vpe->gpr[RT(word)] = value;
    return STEP_NEXT;
}

enum step op_sc(struct vpe *vpe, uint32_t word)
{
    bool stored = false;
    if (!access_store_conditional(vpe, effective_address(vpe, word), vpe->gpr[RT(word)], &stored))
        return STEP_ABORT;
    vpe->gpr[RT(word)] = stored;
    return STEP_NEXT;
}

enum step op_pref(struct vpe *vpe, uint32_t word)
{
    (void)vpe;
    (void)word;
    return STEP_NEXT;
}

/* A store has already reached every VPE's instruction stream, so this only checks its address. */
enum step op_synci(struct vpe *vpe, uint32_t word)
{
    return retire_if(access_check(vpe, effective_address(vpe, word)));
}

enum step op_sync(struct vpe *vpe, uint32_t word)
{
    (void)word;
    if (vpe->port.phase == PHASE_FREE)
        atomic_thread_fence(memory_order_seq_cst);
    return STEP_NEXT;
}

#endif
