/* Defines an MSA instruction by what it makes of each element. For the VPE's own thread. */
#ifndef CORE_MSA_LANES_H
#define CORE_MSA_LANES_H

#include "core/msa/msa.h"

/* One element of each of wd, ws and wt, zero-extended and sign-extended. An immediate stands in for wt. */
struct lane {
    uint64_t d, s, t;
    int64_t signed_d, signed_s, signed_t;
    uint32_t bits;
};

/* Where an instruction keeps its data format and its last operand. Q is for the fixed-point ones among 3RF. */
enum form { FORM_3R, FORM_U5, FORM_S5, FORM_BIT, FORM_I8, FORM_VEC, FORM_2R, FORM_Q };

typedef uint64_t lane_fn(struct lane x);

static inline uint64_t low_ones(uint32_t count)
{
    return UINT64_MAX >> (64 - count);
}

static ALWAYS_INLINE enum data_format form_format(enum form form, uint32_t word)
{
    switch (form) {
    case FORM_BIT:
        return bit_format(word);
    case FORM_I8:
        return DF_BYTE;
    case FORM_VEC:
        return DF_DOUBLE;
    case FORM_2R:
        return DF_2R(word);
    case FORM_Q:
        return word & BIT(21) ? DF_WORD : DF_HALF;
    default:
        return DF_3R(word);
    }
}

static ALWAYS_INLINE uint64_t form_operand(enum form form, uint32_t word, enum data_format df, uint64_t wt_element)
{
    switch (form) {
    case FORM_U5:
        return WT(word);
    case FORM_S5:
        return (uint64_t)(int32_t)MSA_S5(word) & low_ones(element_bits(df));
    case FORM_BIT:
        return bit_number(word);
    case FORM_I8:
        return MSA_I8(word);
    default:
        return wt_element;
    }
}

static ALWAYS_INLINE enum step map_lanes(struct vpe *vpe, uint32_t word, enum form form, enum data_format df,
                                         lane_fn *operation)
{
    const uint32_t bits = element_bits(df);
    union vector result;
    for (uint32_t i = 0; i < element_count(df); i++) {
        const uint64_t d = element_get(&vpe->wr[WD(word)], df, i);
        const uint64_t s = element_get(&vpe->wr[WS(word)], df, i);
        const uint64_t t = form_operand(form, word, df, element_get(&vpe->wr[WT(word)], df, i));
        const struct lane x = {d, s, t, as_signed(d, bits), as_signed(s, bits), as_signed(t, bits), bits};
        element_set(&result, df, i, operation(x));
    }
    vpe->wr[WD(word)] = result;
    return STEP_NEXT;
}

/* A loop for each format, so that the compiler knows the width. */
static ALWAYS_INLINE enum step lanewise(struct vpe *vpe, uint32_t word, enum form form, lane_fn *operation)
{
    switch (form_format(form, word)) {
    case DF_BYTE:
        return map_lanes(vpe, word, form, DF_BYTE, operation);
    case DF_HALF:
        return map_lanes(vpe, word, form, DF_HALF, operation);
    case DF_WORD:
        return map_lanes(vpe, word, form, DF_WORD, operation);
    default:
        return map_lanes(vpe, word, form, DF_DOUBLE, operation);
    }
}

/* An instruction that does to each element what another does. */
#define LIKE(name, form, other)                                                                                        \
    enum step op_msa_##name(struct vpe *vpe, uint32_t word)                                                            \
    {                                                                                                                  \
        return lanewise(vpe, word, FORM_##form, lane_##other);                                                         \
    }

/* An instruction whose elements are `result`, an expression in `struct lane x`, cut to their width. */
#define LANES(name, form, result)                                                                                      \
    static ALWAYS_INLINE uint64_t lane_##name(struct lane x)                                                           \
    {                                                                                                                  \
        return (uint64_t)(result);                                                                                     \
    }                                                                                                                  \
    LIKE(name, form, name)

#endif
