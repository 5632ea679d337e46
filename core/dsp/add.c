/* Addition, subtraction and absolute values. */
#include "core/dsp/lanes.h"

static inline uint32_t sum(struct vpe *vpe, uint32_t word, enum sign sign, struct format format, enum overflow overflow)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < lane_count(format); i++) {
        const int64_t exact = lane(GPR_RS, format, i) + sign * lane(GPR_RT, format, i);
        result |= in_lane(fit(vpe, exact, format, overflow, OUFLAG_ADD), format, i);
    }
    return result;
}

/* clang-format off */
DSP_RD(addq_ph,   sum(vpe, word, PLUS, S16, WRAP))
DSP_RD(addq_s_ph, sum(vpe, word, PLUS, S16, SATURATE))
DSP_RD(addq_s_w,  sum(vpe, word, PLUS, S32, SATURATE))
DSP_RD(addu_qb,   sum(vpe, word, PLUS, U8, WRAP))
DSP_RD(addu_s_qb, sum(vpe, word, PLUS, U8, SATURATE))
DSP_RD(addu_ph,   sum(vpe, word, PLUS, U16, WRAP))
DSP_RD(addu_s_ph, sum(vpe, word, PLUS, U16, SATURATE))
DSP_RD(subq_ph,   sum(vpe, word, MINUS, S16, WRAP))
DSP_RD(subq_s_ph, sum(vpe, word, MINUS, S16, SATURATE))
DSP_RD(subq_s_w,  sum(vpe, word, MINUS, S32, SATURATE))
DSP_RD(subu_qb,   sum(vpe, word, MINUS, U8, WRAP))
DSP_RD(subu_s_qb, sum(vpe, word, MINUS, U8, SATURATE))
DSP_RD(subu_ph,   sum(vpe, word, MINUS, U16, WRAP))
DSP_RD(subu_s_ph, sum(vpe, word, MINUS, U16, SATURATE))
/* clang-format on */

static inline uint32_t half_sum(const struct vpe *vpe, uint32_t word, enum sign sign, struct format format,
                                enum rounding rounding)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < lane_count(format); i++) {
        const int64_t exact = lane(GPR_RS, format, i) + sign * lane(GPR_RT, format, i);
        result |= in_lane(shift_right(exact, 1, rounding), format, i);
    }
    return result;
}

/* clang-format off */
DSP_RD(addqh_ph,   half_sum(vpe, word, PLUS, S16, TRUNCATE))
DSP_RD(addqh_r_ph, half_sum(vpe, word, PLUS, S16, ROUND))
DSP_RD(addqh_w,    half_sum(vpe, word, PLUS, S32, TRUNCATE))
DSP_RD(addqh_r_w,  half_sum(vpe, word, PLUS, S32, ROUND))
DSP_RD(adduh_qb,   half_sum(vpe, word, PLUS, U8, TRUNCATE))
DSP_RD(adduh_r_qb, half_sum(vpe, word, PLUS, U8, ROUND))
DSP_RD(subqh_ph,   half_sum(vpe, word, MINUS, S16, TRUNCATE))
DSP_RD(subqh_r_ph, half_sum(vpe, word, MINUS, S16, ROUND))
DSP_RD(subqh_w,    half_sum(vpe, word, MINUS, S32, TRUNCATE))
DSP_RD(subqh_r_w,  half_sum(vpe, word, MINUS, S32, ROUND))
DSP_RD(subuh_qb,   half_sum(vpe, word, MINUS, U8, TRUNCATE))
DSP_RD(subuh_r_qb, half_sum(vpe, word, MINUS, U8, ROUND))
/* clang-format on */

static inline uint32_t absolute(struct vpe *vpe, uint32_t value, struct format format)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < lane_count(format); i++) {
        const int64_t x = lane(value, format, i);
        result |= in_lane(fit(vpe, x < 0 ? -x : x, format, SATURATE, OUFLAG_ADD), format, i);
    }
    return result;
}

static uint32_t add_setting_carry(struct vpe *vpe, uint32_t a, uint32_t b)
{
    field_set(&vpe->dspcontrol, DSPCONTROL_C, a + b < a);
    return a + b;
}

static uint32_t add_with_carry(struct vpe *vpe, uint32_t a, uint32_t b)
{
    const int64_t exact = lane(a, S32, 0) + lane(b, S32, 0) + field_get(vpe->dspcontrol, DSPCONTROL_C);
    return (uint32_t)fit(vpe, exact, S32, WRAP, OUFLAG_ADD);
}

/* Steps down through a circular buffer. */
static uint32_t modular_subtract(uint32_t index, uint32_t shape)
{
    const uint32_t last_index = field_get(shape, BITS(23, 8)), decrement = field_get(shape, BITS(7, 0));
    return index ? index - decrement : last_index;
}

static uint32_t sum_of_bytes(uint32_t value)
{
    return (uint32_t)(lane(value, U8, 0) + lane(value, U8, 1) + lane(value, U8, 2) + lane(value, U8, 3));
}

/* clang-format off */
DSP_RD(absq_s_qb,  absolute(vpe, GPR_RT, S8))
DSP_RD(absq_s_ph,  absolute(vpe, GPR_RT, S16))
DSP_RD(absq_s_w,   absolute(vpe, GPR_RT, S32))
DSP_RD(addsc,      add_setting_carry(vpe, GPR_RS, GPR_RT))
DSP_RD(addwc,      add_with_carry(vpe, GPR_RS, GPR_RT))
DSP_RD(modsub,     modular_subtract(GPR_RS, GPR_RT))
DSP_RD(raddu_w_qb, sum_of_bytes(GPR_RS))
/* clang-format on */
