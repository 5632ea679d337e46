/* MSA's loads, stores and branches, and LSA, which works out an element's address. */
#include "core/access.h"
#include "core/exception.h"
#include "core/msa/msa.h"

static uint32_t address_of(const struct vpe *vpe, uint32_t word)
{
    return vpe->gpr[WS(word)] + msa_offset(word);
}

/* In a little-endian machine, the data format only scales the offset. */
enum step op_msa_ld(struct vpe *vpe, uint32_t word)
{
    const uint32_t address = address_of(vpe, word);
    union vector value;
    if (!access_load_bytes(vpe, address, address, VECTOR_BYTES, value.b))
        return STEP_ABORT;
    vpe->wr[WD(word)] = value;
    return STEP_NEXT;
}

enum step op_msa_st(struct vpe *vpe, uint32_t word)
{
    const uint32_t address = address_of(vpe, word);
    return retire_if(access_store_bytes(vpe, address, address, VECTOR_BYTES, vpe->wr[WD(word)].b));
}

static bool all_zero(const struct vpe *vpe, uint32_t word)
{
    const union vector *vector = &vpe->wr[WT(word)];
    return (vector->d[0] | vector->d[1]) == 0;
}

static bool any_zero(const struct vpe *vpe, uint32_t word)
{
    const enum data_format df = DF_3R(word);
    for (uint32_t i = 0; i < element_count(df); i++) {
        if (element_get(&vpe->wr[WT(word)], df, i) == 0)
            return true;
    }
    return false;
}

enum step op_msa_bz_v(struct vpe *vpe, uint32_t word)
{
    return vpe_branch(vpe, word, all_zero(vpe, word));
}

enum step op_msa_bnz_v(struct vpe *vpe, uint32_t word)
{
    return vpe_branch(vpe, word, !all_zero(vpe, word));
}

enum step op_msa_bz(struct vpe *vpe, uint32_t word)
{
    return vpe_branch(vpe, word, any_zero(vpe, word));
}

enum step op_msa_bnz(struct vpe *vpe, uint32_t word)
{
    return vpe_branch(vpe, word, !any_zero(vpe, word));
}

/* MSA must be present, but need not be enabled. */
enum step op_lsa(struct vpe *vpe, uint32_t word)
{
    if (!(vpe_cp0(vpe)->config3 & CONFIG3_MSAP))
        return raise_reserved(vpe);
    vpe->gpr[RD(word)] = (vpe->gpr[RS(word)] << (SA(word) + 1)) + vpe->gpr[RT(word)];
    return STEP_NEXT;
}
