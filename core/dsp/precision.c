/* Making lanes narrower or wider, and filling them. */
#include "core/dsp/lanes.h"

enum { Q15_PLACE = 7 }; /* an unsigned byte, as a fraction, lies just below a halfword's sign */

static uint32_t pair(int64_t left, int64_t right)
{
    return in_lane(left, S16, LEFT) | in_lane(right, S16, RIGHT);
}

/* One byte from each halfword of rs and rt. */
static uint32_t bytes_of(uint32_t rs, uint32_t rt, uint32_t byte)
{
    return in_lane(lane(rs, U8, 2 + byte), U8, 3) | in_lane(lane(rs, U8, byte), U8, 2) |
           in_lane(lane(rt, U8, 2 + byte), U8, 1) | in_lane(lane(rt, U8, byte), U8, 0);
}

static int64_t round_to_q15(struct vpe *vpe, uint32_t q31)
{
    return fit(vpe, shift_right(lane(q31, S32, 0), 16, ROUND), S16, SATURATE, OUFLAG_SHIFT);
}

/* A fraction above the largest byte overflows, even if truncating it would give that byte. */
static int64_t q15_to_byte(struct vpe *vpe, int64_t q15)
{
    return fit(vpe, q15 > UINT8_MAX << Q15_PLACE ? q15 : q15 >> Q15_PLACE, U8, SATURATE, OUFLAG_SHIFT);
}

static uint32_t saturated_bytes(struct vpe *vpe, uint32_t rs, uint32_t rt)
{
    return bytes_of(pair(q15_to_byte(vpe, lane(rs, S16, LEFT)), q15_to_byte(vpe, lane(rs, S16, RIGHT))),
                    pair(q15_to_byte(vpe, lane(rt, S16, LEFT)), q15_to_byte(vpe, lane(rt, S16, RIGHT))), 0);
}

static uint32_t shifted_pair(uint32_t left, uint32_t right, uint32_t count, enum rounding rounding)
{
    return pair(shift_right(lane(left, S32, 0), count, rounding), shift_right(lane(right, S32, 0), count, rounding));
}

/* clang-format off */
DSP_RD(precr_qb_ph,      bytes_of(GPR_RS, GPR_RT, 0))
DSP_RD(precrq_qb_ph,     bytes_of(GPR_RS, GPR_RT, 1))
DSP_RD(precrqu_s_qb_ph,  saturated_bytes(vpe, GPR_RS, GPR_RT))
DSP_RD(precrq_ph_w,      shifted_pair(GPR_RS, GPR_RT, 16, TRUNCATE))
DSP_RD(precrq_rs_ph_w,   pair(round_to_q15(vpe, GPR_RS), round_to_q15(vpe, GPR_RT)))
DSP_RT(precr_sra_ph_w,   shifted_pair(GPR_RT, GPR_RS, RD(word), TRUNCATE))
DSP_RT(precr_sra_r_ph_w, shifted_pair(GPR_RT, GPR_RS, RD(word), ROUND))
/* clang-format on */

static uint32_t widen(uint32_t value, uint32_t left_byte, uint32_t right_byte)
{
    return pair(lane(value, U8, left_byte), lane(value, U8, right_byte));
}

static uint32_t replicate(uint32_t value, struct format format)
{
    return (value & lane_mask(format)) * (UINT32_MAX / lane_mask(format));
}

/* clang-format off */
DSP_RD(preceq_w_phl,    pair(lane(GPR_RT, S16, LEFT), 0))
DSP_RD(preceq_w_phr,    pair(lane(GPR_RT, S16, RIGHT), 0))
DSP_RD(precequ_ph_qbl,  widen(GPR_RT, 3, 2) << Q15_PLACE)
DSP_RD(precequ_ph_qbr,  widen(GPR_RT, 1, 0) << Q15_PLACE)
DSP_RD(precequ_ph_qbla, widen(GPR_RT, 3, 1) << Q15_PLACE)
DSP_RD(precequ_ph_qbra, widen(GPR_RT, 2, 0) << Q15_PLACE)
DSP_RD(preceu_ph_qbl,   widen(GPR_RT, 3, 2))
DSP_RD(preceu_ph_qbr,   widen(GPR_RT, 1, 0))
DSP_RD(preceu_ph_qbla,  widen(GPR_RT, 3, 1))
DSP_RD(preceu_ph_qbra,  widen(GPR_RT, 2, 0))
DSP_RD(repl_qb,         replicate(word >> 16, U8))
DSP_RD(repl_ph,         replicate(sign_extend(word >> 16, 10), S16))
DSP_RD(replv_qb,        replicate(GPR_RT, U8))
DSP_RD(replv_ph,        replicate(GPR_RT, S16))
/* clang-format on */
