/* Shifts, and the instructions that move bit fields. */
#include "core/dsp/lanes.h"

static inline uint32_t left(struct vpe *vpe, uint32_t value, uint32_t count, struct format format,
                            enum overflow overflow)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < lane_count(format); i++) {
        const int64_t exact = lane(value, format, i) * (INT64_C(1) << count % format.bits);
        result |= in_lane(fit(vpe, exact, format, overflow, OUFLAG_SHIFT), format, i);
    }
    return result;
}

static inline uint32_t right(uint32_t value, uint32_t count, struct format format, enum rounding rounding)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < lane_count(format); i++)
        result |= in_lane(shift_right(lane(value, format, i), count % format.bits, rounding), format, i);
    return result;
}

/* clang-format off */
DSP_RD(shll_qb,    left(vpe, GPR_RT, RS(word), U8, WRAP))
DSP_RD(shll_ph,    left(vpe, GPR_RT, RS(word), S16, WRAP))
DSP_RD(shll_s_ph,  left(vpe, GPR_RT, RS(word), S16, SATURATE))
DSP_RD(shll_s_w,   left(vpe, GPR_RT, RS(word), S32, SATURATE))
DSP_RD(shrl_qb,    right(GPR_RT, RS(word), U8, TRUNCATE))
DSP_RD(shrl_ph,    right(GPR_RT, RS(word), U16, TRUNCATE))
DSP_RD(shra_qb,    right(GPR_RT, RS(word), S8, TRUNCATE))
DSP_RD(shra_r_qb,  right(GPR_RT, RS(word), S8, ROUND))
DSP_RD(shra_ph,    right(GPR_RT, RS(word), S16, TRUNCATE))
DSP_RD(shra_r_ph,  right(GPR_RT, RS(word), S16, ROUND))
DSP_RD(shra_r_w,   right(GPR_RT, RS(word), S32, ROUND))
DSP_RD(shllv_qb,   left(vpe, GPR_RT, GPR_RS, U8, WRAP))
DSP_RD(shllv_ph,   left(vpe, GPR_RT, GPR_RS, S16, WRAP))
DSP_RD(shllv_s_ph, left(vpe, GPR_RT, GPR_RS, S16, SATURATE))
DSP_RD(shllv_s_w,  left(vpe, GPR_RT, GPR_RS, S32, SATURATE))
DSP_RD(shrlv_qb,   right(GPR_RT, GPR_RS, U8, TRUNCATE))
DSP_RD(shrlv_ph,   right(GPR_RT, GPR_RS, U16, TRUNCATE))
DSP_RD(shrav_qb,   right(GPR_RT, GPR_RS, S8, TRUNCATE))
DSP_RD(shrav_r_qb, right(GPR_RT, GPR_RS, S8, ROUND))
DSP_RD(shrav_ph,   right(GPR_RT, GPR_RS, S16, TRUNCATE))
DSP_RD(shrav_r_ph, right(GPR_RT, GPR_RS, S16, ROUND))
DSP_RD(shrav_r_w,  right(GPR_RT, GPR_RS, S32, ROUND))
/* clang-format on */

/* The 32 bits that start `position` bits, 0 to 32, up a pair of words. */
static uint32_t funnel(uint32_t high, uint32_t low, uint32_t position)
{
    return (uint32_t)(((uint64_t)high << 32 | low) >> position);
}

/* A field that is empty or does not fit is UNPREDICTABLE, and changes nothing here. */
static uint32_t insert(uint32_t dspcontrol, uint32_t into, uint32_t value)
{
    const uint32_t pos = field_get(dspcontrol, DSPCONTROL_POS) % 32, size = field_get(dspcontrol, DSPCONTROL_SCOUNT);
    return size && pos + size <= 32 ? bits_merge(into, BITS(pos + size - 1, pos), value << pos) : into;
}

static uint32_t reverse_halfword(uint32_t value)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < 16; i++)
        result = result << 1 | ((value >> i) & 1);
    return result;
}

/* clang-format off */
DSP_RT(append,    GPR_RT << RD(word) | (GPR_RS & (BIT(RD(word)) - 1)))
DSP_RT(prepend,   funnel(GPR_RS, GPR_RT, RD(word)))
DSP_RT(balign,    funnel(GPR_RT, GPR_RS, 32 - 8 * RD(word)))
DSP_RT(insv,      insert(vpe->dspcontrol, GPR_RT, GPR_RS))
DSP_RD(packrl_ph, funnel(GPR_RS, GPR_RT, 16))
DSP_RD(bitrev,    reverse_halfword(GPR_RT))
/* clang-format on */
