/* MSA's loads, stores, branches and control registers, and the one scalar instruction that comes with it. */
#include "core/access.h"
#include "core/exception.h"
#include "core/fpu/csr.h"
#include "core/msa/msa.h"

#define MSAIR_PROCESSOR_ID BITS(15, 8)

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

/* MSAIR.WRP is 0: the registers are not partitioned, so those that manage partitions do not exist. */
uint32_t msa_read_control(const struct vpe *vpe, uint32_t number)
{
    if (number == MSA_MSAIR)
        return vpe->cpu->config.prid & MSAIR_PROCESSOR_ID;
    return number == MSA_MSACSR ? vpe->msacsr : 0;
}

enum step msa_trap(struct vpe *vpe)
{
    return raise_exception(vpe, EXC_MSAFPE, "an exception that MSACSR enables");
}

enum step op_msa_cfcmsa(struct vpe *vpe, uint32_t word)
{
    vpe->gpr[WD(word)] = msa_read_control(vpe, WS(word));
    return STEP_NEXT;
}

enum step op_msa_ctcmsa(struct vpe *vpe, uint32_t word)
{
    if (WD(word) != MSA_MSACSR)
        return STEP_NEXT;
    vpe->msacsr = vpe->gpr[WS(word)] & (CSR_COMMON | MSACSR_NX);
    return csr_traps(vpe->msacsr) ? msa_trap(vpe) : STEP_NEXT;
}

/* MSA must be present, but need not be enabled. */
enum step op_lsa(struct vpe *vpe, uint32_t word)
{
    if (!(vpe_cp0(vpe)->config3 & CONFIG3_MSAP))
        return raise_reserved(vpe);
    vpe->gpr[RD(word)] = (vpe->gpr[RS(word)] << (SA(word) + 1)) + vpe->gpr[RT(word)];
    return STEP_NEXT;
}

enum step op_reserved_msa(struct vpe *vpe, uint32_t word)
{
    (void)word;
    return raise_reserved(vpe);
}

#define HOLE(name)                                                                                                     \
    enum step op_msa_no_##name(struct vpe *vpe, uint32_t word)                                                         \
    {                                                                                                                  \
        return op_reserved_msa(vpe, word);                                                                             \
    }

HOLE(bit_format)
HOLE(sat_format)
HOLE(shf_d)
HOLE(dotp_b)
HOLE(hadd_b)
HOLE(fill_d)
HOLE(copy_d)
HOLE(copy_u_w)
HOLE(insert_d)
HOLE(element)
HOLE(wide_element)
HOLE(byte_element)
HOLE(half_element)
HOLE(word_element)
