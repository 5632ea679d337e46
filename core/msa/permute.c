/* The MSA instructions that move elements within and between registers. */
#include "core/msa/permute.h"

static ALWAYS_INLINE uint64_t pair_get(const struct vpe *vpe, uint32_t word, enum data_format df, uint32_t source)
{
    const uint32_t count = element_count(df);
    return element_get(&vpe->wr[source & count ? WS(word) : WT(word)], df, source & (count - 1));
}

static ALWAYS_INLINE enum step permute(struct vpe *vpe, uint32_t word, enum permutation permutation)
{
    const enum data_format df = DF_3R(word);
    const uint32_t count = element_count(df);
    union vector result = {0};
    for (uint32_t i = 0; i < count; i++)
        element_set(&result, df, i, pair_get(vpe, word, df, permutation_source(permutation, count, i)));
    vpe->wr[WD(word)] = result;
    return STEP_NEXT;
}

enum step op_msa_pckev(struct vpe *vpe, uint32_t word)
{
    return permute(vpe, word, PERMUTE_PCKEV);
}

enum step op_msa_pckod(struct vpe *vpe, uint32_t word)
{
    return permute(vpe, word, PERMUTE_PCKOD);
}

enum step op_msa_ilvl(struct vpe *vpe, uint32_t word)
{
    return permute(vpe, word, PERMUTE_ILVL);
}

enum step op_msa_ilvr(struct vpe *vpe, uint32_t word)
{
    return permute(vpe, word, PERMUTE_ILVR);
}

enum step op_msa_ilvev(struct vpe *vpe, uint32_t word)
{
    return permute(vpe, word, PERMUTE_ILVEV);
}

enum step op_msa_ilvod(struct vpe *vpe, uint32_t word)
{
    return permute(vpe, word, PERMUTE_ILVOD);
}

enum step op_msa_vshf(struct vpe *vpe, uint32_t word)
{
    const enum data_format df = DF_3R(word);
    union vector result = {0};
    for (uint32_t i = 0; i < element_count(df); i++) {
        const uint32_t control = (uint32_t)element_get(&vpe->wr[WD(word)], df, i);
        element_set(&result, df, i, control & VSHF_ZERO ? 0 : pair_get(vpe, word, df, control));
    }
    vpe->wr[WD(word)] = result;
    return STEP_NEXT;
}

enum step op_msa_shf(struct vpe *vpe, uint32_t word)
{
    const enum data_format df = DF_I8(word);
    const union vector source = vpe->wr[WS(word)];
    for (uint32_t i = 0; i < element_count(df); i++)
        element_set(&vpe->wr[WD(word)], df, i, element_get(&source, df, shf_source(word, i)));
    return STEP_NEXT;
}

static enum step slide(struct vpe *vpe, uint32_t word, enum data_format df, uint32_t distance)
{
    union vector result;
    for (uint32_t i = 0; i < VECTOR_BYTES; i++) {
        const uint32_t source = slide_source(df, distance, i);
        result.b[i] = vpe->wr[source < VECTOR_BYTES ? WS(word) : WD(word)].b[source % VECTOR_BYTES];
    }
    vpe->wr[WD(word)] = result;
    return STEP_NEXT;
}

static enum step fill(struct vpe *vpe, uint32_t word, enum data_format df, uint64_t value)
{
    for (uint32_t i = 0; i < element_count(df); i++)
        element_set(&vpe->wr[WD(word)], df, i, value);
    return STEP_NEXT;
}

static uint32_t number_in_gpr(const struct vpe *vpe, uint32_t word)
{
    return vpe->gpr[WT(word)] & (element_count(DF_3R(word)) - 1);
}

static uint64_t named_element(const struct vpe *vpe, uint32_t word)
{
    return element_get(&vpe->wr[WS(word)], element_format(word), element_number(word));
}

static enum step set_named_element(struct vpe *vpe, uint32_t word, uint64_t value)
{
    element_set(&vpe->wr[WD(word)], element_format(word), element_number(word), value);
    return STEP_NEXT;
}

enum step op_msa_sld(struct vpe *vpe, uint32_t word)
{
    return slide(vpe, word, DF_3R(word), number_in_gpr(vpe, word));
}

enum step op_msa_sldi(struct vpe *vpe, uint32_t word)
{
    return slide(vpe, word, element_format(word), element_number(word));
}

enum step op_msa_splat(struct vpe *vpe, uint32_t word)
{
    return fill(vpe, word, DF_3R(word), element_get(&vpe->wr[WS(word)], DF_3R(word), number_in_gpr(vpe, word)));
}

enum step op_msa_splati(struct vpe *vpe, uint32_t word)
{
    return fill(vpe, word, element_format(word), named_element(vpe, word));
}

enum step op_msa_fill(struct vpe *vpe, uint32_t word)
{
    return fill(vpe, word, DF_2R(word), vpe->gpr[WS(word)]);
}

enum step op_msa_ldi(struct vpe *vpe, uint32_t word)
{
    return fill(vpe, word, DF_3R(word), (uint64_t)(int32_t)LDI_VALUE(word));
}

enum step op_msa_copy_s(struct vpe *vpe, uint32_t word)
{
    vpe->gpr[WD(word)] = (uint32_t)as_signed(named_element(vpe, word), element_bits(element_format(word)));
    return STEP_NEXT;
}

enum step op_msa_copy_u(struct vpe *vpe, uint32_t word)
{
    vpe->gpr[WD(word)] = (uint32_t)named_element(vpe, word);
    return STEP_NEXT;
}

enum step op_msa_insert(struct vpe *vpe, uint32_t word)
{
    return set_named_element(vpe, word, vpe->gpr[WS(word)]);
}

enum step op_msa_insve(struct vpe *vpe, uint32_t word)
{
    return set_named_element(vpe, word, element_get(&vpe->wr[WS(word)], element_format(word), 0));
}

enum step op_msa_move_v(struct vpe *vpe, uint32_t word)
{
    vpe->wr[WD(word)] = vpe->wr[WS(word)];
    return STEP_NEXT;
}
