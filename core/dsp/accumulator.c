/* Reading, writing and shifting an accumulator. */
#include "core/dsp/lanes.h"

#define ACC_READ(word) (RS(word) & 3) /* MFHI and MFLO name it in another place */

/* Whichever is wanted, it overflows if either the truncated or the rounded value would. */
static uint32_t extract_word(struct vpe *vpe, uint32_t ac, uint32_t count, enum rounding rounding,
                             enum overflow overflow)
{
    const int64_t value = (int64_t)accumulator(vpe, ac);
    const int64_t truncated = fit(vpe, shift_right(value, count, TRUNCATE), S32, overflow, OUFLAG_EXTRACT);
    const int64_t rounded = fit(vpe, shift_right(value, count, ROUND), S32, overflow, OUFLAG_EXTRACT);
    return (uint32_t)(rounding == ROUND ? rounded : truncated);
}

static uint32_t extract_halfword(struct vpe *vpe, uint32_t ac, uint32_t count)
{
    return (uint32_t)fit(vpe, (int64_t)accumulator(vpe, ac) >> count, S16, SATURATE, OUFLAG_EXTRACT);
}

/* The bits from pos downward. If there are too few it sets EFI, and the UNPREDICTABLE result is 0. */
static uint32_t extract_field(struct vpe *vpe, uint32_t ac, uint32_t width)
{
    const uint32_t available = field_get(vpe->dspcontrol, DSPCONTROL_POS) + 1;
    field_set(&vpe->dspcontrol, DSPCONTROL_EFI, available < width);
    return available < width ? 0 : (uint32_t)(accumulator(vpe, ac) >> (available - width)) & BITS(width - 1, 0);
}

static uint32_t consume_field(struct vpe *vpe, uint32_t ac, uint32_t width)
{
    const uint32_t field = extract_field(vpe, ac, width);
    if (!(vpe->dspcontrol & DSPCONTROL_EFI))
        field_set(&vpe->dspcontrol, DSPCONTROL_POS, field_get(vpe->dspcontrol, DSPCONTROL_POS) - width);
    return field;
}

/* clang-format off */
DSP_RT(extr_w,     extract_word(vpe, ACC(word), RS(word), TRUNCATE, WRAP))
DSP_RT(extr_r_w,   extract_word(vpe, ACC(word), RS(word), ROUND, WRAP))
DSP_RT(extr_rs_w,  extract_word(vpe, ACC(word), RS(word), ROUND, SATURATE))
DSP_RT(extr_s_h,   extract_halfword(vpe, ACC(word), RS(word)))
DSP_RT(extp,       extract_field(vpe, ACC(word), RS(word) + 1))
DSP_RT(extpdp,     consume_field(vpe, ACC(word), RS(word) + 1))
DSP_RT(extrv_w,    extract_word(vpe, ACC(word), GPR_RS % 32, TRUNCATE, WRAP))
DSP_RT(extrv_r_w,  extract_word(vpe, ACC(word), GPR_RS % 32, ROUND, WRAP))
DSP_RT(extrv_rs_w, extract_word(vpe, ACC(word), GPR_RS % 32, ROUND, SATURATE))
DSP_RT(extrv_s_h,  extract_halfword(vpe, ACC(word), GPR_RS % 32))
DSP_RT(extpv,      extract_field(vpe, ACC(word), GPR_RS % 32 + 1))
DSP_RT(extpdpv,    consume_field(vpe, ACC(word), GPR_RS % 32 + 1))
/* clang-format on */

/* The count is a signed six-bit number: a negative one shifts left. */
static void shift(struct vpe *vpe, uint32_t ac, uint32_t count)
{
    const int32_t right = (int32_t)sign_extend(count, 6);
    const uint64_t value = accumulator(vpe, ac);
    set_accumulator(vpe, ac, right < 0 ? value << -right : value >> right);
}

/* With pos above 32 its new value is UNPREDICTABLE, and here it stays. */
static void refill(struct vpe *vpe, uint32_t ac, uint32_t value)
{
    const uint32_t pos = field_get(vpe->dspcontrol, DSPCONTROL_POS);
    set_accumulator(vpe, ac, accumulator(vpe, ac) << 32 | value);
    if (pos <= 32)
        field_set(&vpe->dspcontrol, DSPCONTROL_POS, pos + 32);
}

/* clang-format off */
DSP_RD(mfhi_ac, vpe->hi[ACC_READ(word)])
DSP_RD(mflo_ac, vpe->lo[ACC_READ(word)])
DSP_OP(mthi_ac, vpe->hi[ACC(word)] = GPR_RS)
DSP_OP(mtlo_ac, vpe->lo[ACC(word)] = GPR_RS)
DSP_OP(mthlip,  refill(vpe, ACC(word), GPR_RS))
DSP_OP(shilo,   shift(vpe, ACC(word), word >> 20))
DSP_OP(shilov,  shift(vpe, ACC(word), GPR_RS))
/* clang-format on */
