/* Comparisons, and the instructions that read or write DSPControl. */
#include "core/dsp/lanes.h"

enum relation { LESS = 1 << 0, EQUAL = 1 << 1 };

/* A bit for each lane in which one of the relations holds. */
static inline uint32_t compare(const struct vpe *vpe, uint32_t word, struct format format, uint32_t relations)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < lane_count(format); i++) {
        const int64_t a = lane(GPR_RS, format, i), b = lane(GPR_RT, format, i);
        result |= bits_if(relations & (bits_if(a < b, LESS) | bits_if(a == b, EQUAL)), BIT(i));
    }
    return result;
}

static inline uint32_t compare_into_ccond(struct vpe *vpe, uint32_t word, struct format format, uint32_t relations)
{
    const uint32_t result = compare(vpe, word, format, relations);
    field_set(&vpe->dspcontrol, field_make(DSPCONTROL_CCOND, BITS(lane_count(format) - 1, 0)), result);
    return result;
}

static inline uint32_t pick(const struct vpe *vpe, uint32_t word, struct format format)
{
    const uint32_t ccond = field_get(vpe->dspcontrol, DSPCONTROL_CCOND);
    uint32_t result = 0;
    for (uint32_t i = 0; i < lane_count(format); i++)
        result |= in_lane(lane(ccond & BIT(i) ? GPR_RS : GPR_RT, format, i), format, i);
    return result;
}

/* The fields that the mask of RDDSP or WRDSP names. */
static uint32_t named_fields(uint32_t mask)
{
    static const uint32_t fields[] = {DSPCONTROL_POS,    DSPCONTROL_SCOUNT, DSPCONTROL_C,
                                      DSPCONTROL_OUFLAG, DSPCONTROL_CCOND,  DSPCONTROL_EFI};
    uint32_t named = 0;
    for (uint32_t i = 0; i < COUNT_OF(fields); i++)
        named |= bits_if(mask & BIT(i), fields[i]);
    return named;
}

/* clang-format off */
DSP_OP(cmp_eq_ph,    compare_into_ccond(vpe, word, S16, EQUAL))
DSP_OP(cmp_lt_ph,    compare_into_ccond(vpe, word, S16, LESS))
DSP_OP(cmp_le_ph,    compare_into_ccond(vpe, word, S16, LESS | EQUAL))
DSP_OP(cmpu_eq_qb,   compare_into_ccond(vpe, word, U8, EQUAL))
DSP_OP(cmpu_lt_qb,   compare_into_ccond(vpe, word, U8, LESS))
DSP_OP(cmpu_le_qb,   compare_into_ccond(vpe, word, U8, LESS | EQUAL))
DSP_RD(cmpgu_eq_qb,  compare(vpe, word, U8, EQUAL))
DSP_RD(cmpgu_lt_qb,  compare(vpe, word, U8, LESS))
DSP_RD(cmpgu_le_qb,  compare(vpe, word, U8, LESS | EQUAL))
DSP_RD(cmpgdu_eq_qb, compare_into_ccond(vpe, word, U8, EQUAL))
DSP_RD(cmpgdu_lt_qb, compare_into_ccond(vpe, word, U8, LESS))
DSP_RD(cmpgdu_le_qb, compare_into_ccond(vpe, word, U8, LESS | EQUAL))
DSP_RD(pick_qb,      pick(vpe, word, U8))
DSP_RD(pick_ph,      pick(vpe, word, S16))
DSP_RD(rddsp,        vpe->dspcontrol & named_fields(word >> 16))
DSP_OP(wrdsp,        vpe->dspcontrol = bits_merge(vpe->dspcontrol, named_fields(word >> 11), GPR_RS))
/* clang-format on */

enum step op_bposge32(struct vpe *vpe, uint32_t word)
{
    return vpe_branch(vpe, word, field_get(vpe->dspcontrol, DSPCONTROL_POS) >= 32);
}
