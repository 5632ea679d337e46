/* Multiplication, into a general register or an accumulator. */
#include "core/dsp/lanes.h"

static uint32_t bytes_by_halfwords(struct vpe *vpe, uint32_t word, enum side side)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < lane_count(U16); i++) {
        const int64_t exact = lane(GPR_RS, U8, 2 * side + i) * lane(GPR_RT, U16, i);
        result |= in_lane(fit(vpe, exact, U16, SATURATE, OUFLAG_MULTIPLY), U16, i);
    }
    return result;
}

static uint32_t integer_halfwords(struct vpe *vpe, uint32_t word, enum overflow overflow)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < lane_count(S16); i++)
        result |=
            in_lane(fit(vpe, lane(GPR_RS, S16, i) * lane(GPR_RT, S16, i), S16, overflow, OUFLAG_MULTIPLY), S16, i);
    return result;
}

static inline int64_t lane_product(struct vpe *vpe, uint32_t word, struct format format, uint32_t index)
{
    return fraction_product(vpe, lane(GPR_RS, format, index), lane(GPR_RT, format, index), format, OUFLAG_MULTIPLY);
}

static inline uint32_t high_halves(struct vpe *vpe, uint32_t word, struct format format, enum rounding rounding)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < lane_count(format); i++) {
        const int64_t high = shift_right(lane_product(vpe, word, format, i), format.bits, rounding);
        result |= in_lane(fit(vpe, high, format, SATURATE, OUFLAG_MULTIPLY), format, i);
    }
    return result;
}

/* clang-format off */
DSP_RD(muleu_s_ph_qbl, bytes_by_halfwords(vpe, word, LEFT))
DSP_RD(muleu_s_ph_qbr, bytes_by_halfwords(vpe, word, RIGHT))
DSP_RD(muleq_s_w_phl,  (uint32_t)lane_product(vpe, word, S16, LEFT))
DSP_RD(muleq_s_w_phr,  (uint32_t)lane_product(vpe, word, S16, RIGHT))
DSP_RD(mul_ph,         integer_halfwords(vpe, word, WRAP))
DSP_RD(mul_s_ph,       integer_halfwords(vpe, word, SATURATE))
DSP_RD(mulq_s_ph,      high_halves(vpe, word, S16, TRUNCATE))
DSP_RD(mulq_rs_ph,     high_halves(vpe, word, S16, ROUND))
DSP_RD(mulq_s_w,       high_halves(vpe, word, S32, TRUNCATE))
DSP_RD(mulq_rs_w,      high_halves(vpe, word, S32, ROUND))
/* clang-format on */

/* Gives the accumulator's new value. It wraps. */
static int64_t accumulate(struct vpe *vpe, uint32_t word, enum sign sign, int64_t amount)
{
    const uint64_t result = accumulator(vpe, ACC(word)) + (uint64_t)(int64_t)sign * (uint64_t)amount;
    set_accumulator(vpe, ACC(word), result);
    return (int64_t)result;
}

static int64_t signed_words(const struct vpe *vpe, uint32_t word)
{
    return lane(GPR_RS, S32, 0) * lane(GPR_RT, S32, 0);
}

static int64_t unsigned_words(const struct vpe *vpe, uint32_t word)
{
    return (int64_t)((uint64_t)GPR_RS * GPR_RT);
}

/* clang-format off */
DSP_OP(mult_ac,  set_accumulator(vpe, ACC(word), (uint64_t)signed_words(vpe, word)))
DSP_OP(multu_ac, set_accumulator(vpe, ACC(word), (uint64_t)unsigned_words(vpe, word)))
DSP_OP(madd_ac,  accumulate(vpe, word, PLUS, signed_words(vpe, word)))
DSP_OP(maddu_ac, accumulate(vpe, word, PLUS, unsigned_words(vpe, word)))
DSP_OP(msub_ac,  accumulate(vpe, word, MINUS, signed_words(vpe, word)))
DSP_OP(msubu_ac, accumulate(vpe, word, MINUS, unsigned_words(vpe, word)))
/* clang-format on */

/* The product of a halfword of rs and one of rt. */
typedef int64_t product_fn(struct vpe *vpe, uint32_t word, enum side of_rs, enum side of_rt);

static int64_t integers(struct vpe *vpe, uint32_t word, enum side of_rs, enum side of_rt)
{
    return lane(GPR_RS, S16, of_rs) * lane(GPR_RT, S16, of_rt);
}

static int64_t fractions(struct vpe *vpe, uint32_t word, enum side of_rs, enum side of_rt)
{
    return fraction_product(vpe, lane(GPR_RS, S16, of_rs), lane(GPR_RT, S16, of_rt), S16,
                            OUFLAG_ACCUMULATOR(ACC(word)));
}

enum pairing { STRAIGHT, CROSSED };

static inline int64_t dot(struct vpe *vpe, uint32_t word, product_fn *product, enum pairing pairing)
{
    if (pairing == CROSSED)
        return product(vpe, word, LEFT, RIGHT) + product(vpe, word, RIGHT, LEFT);
    return product(vpe, word, LEFT, LEFT) + product(vpe, word, RIGHT, RIGHT);
}

static inline int64_t left_less_right(struct vpe *vpe, uint32_t word, product_fn *product)
{
    return product(vpe, word, LEFT, LEFT) - product(vpe, word, RIGHT, RIGHT);
}

static int64_t byte_dot(const struct vpe *vpe, uint32_t word, enum side side)
{
    const uint32_t low = 2 * side, high = low + 1;
    return lane(GPR_RS, U8, high) * lane(GPR_RT, U8, high) + lane(GPR_RS, U8, low) * lane(GPR_RT, U8, low);
}

static void saturate_to_q31(struct vpe *vpe, uint32_t ac, int64_t value)
{
    set_accumulator(vpe, ac, (uint64_t)fit(vpe, value, S32, SATURATE, OUFLAG_ACCUMULATOR(ac)));
}

static void accumulate_q31(struct vpe *vpe, uint32_t word, enum sign sign, int64_t amount)
{
    saturate_to_q31(vpe, ACC(word), accumulate(vpe, word, sign, amount));
}

/* Unlike the dot products, MAQ_SA looks for overflow in the sum's low 33 bits only. */
static void accumulate_one_q31(struct vpe *vpe, uint32_t word, enum side side)
{
    const uint32_t unseen = 64 - 33;
    const uint64_t sum = (uint64_t)accumulate(vpe, word, PLUS, fractions(vpe, word, side, side));
    saturate_to_q31(vpe, ACC(word), (int64_t)(sum << unseen) >> unseen);
}

static void accumulate_q63(struct vpe *vpe, uint32_t word, enum sign sign)
{
    const uint32_t ac = ACC(word);
    const int64_t amount =
        sign * fraction_product(vpe, lane(GPR_RS, S32, 0), lane(GPR_RT, S32, 0), S32, OUFLAG_ACCUMULATOR(ac));
    int64_t sum = 0;
    if (__builtin_add_overflow((int64_t)accumulator(vpe, ac), amount, &sum)) {
        sum = amount < 0 ? INT64_MIN : INT64_MAX;
        vpe->dspcontrol |= OUFLAG_ACCUMULATOR(ac);
    }
    set_accumulator(vpe, ac, (uint64_t)sum);
}

/* clang-format off */
DSP_OP(dpau_h_qbl,    accumulate(vpe, word, PLUS, byte_dot(vpe, word, LEFT)))
DSP_OP(dpau_h_qbr,    accumulate(vpe, word, PLUS, byte_dot(vpe, word, RIGHT)))
DSP_OP(dpa_w_ph,      accumulate(vpe, word, PLUS, dot(vpe, word, integers, STRAIGHT)))
DSP_OP(dpax_w_ph,     accumulate(vpe, word, PLUS, dot(vpe, word, integers, CROSSED)))
DSP_OP(dpaq_s_w_ph,   accumulate(vpe, word, PLUS, dot(vpe, word, fractions, STRAIGHT)))
DSP_OP(dpaqx_s_w_ph,  accumulate(vpe, word, PLUS, dot(vpe, word, fractions, CROSSED)))
DSP_OP(dpaqx_sa_w_ph, accumulate_q31(vpe, word, PLUS, dot(vpe, word, fractions, CROSSED)))
DSP_OP(dpaq_sa_l_w,   accumulate_q63(vpe, word, PLUS))
DSP_OP(dpsu_h_qbl,    accumulate(vpe, word, MINUS, byte_dot(vpe, word, LEFT)))
DSP_OP(dpsu_h_qbr,    accumulate(vpe, word, MINUS, byte_dot(vpe, word, RIGHT)))
DSP_OP(dps_w_ph,      accumulate(vpe, word, MINUS, dot(vpe, word, integers, STRAIGHT)))
DSP_OP(dpsx_w_ph,     accumulate(vpe, word, MINUS, dot(vpe, word, integers, CROSSED)))
DSP_OP(dpsq_s_w_ph,   accumulate(vpe, word, MINUS, dot(vpe, word, fractions, STRAIGHT)))
DSP_OP(dpsqx_s_w_ph,  accumulate(vpe, word, MINUS, dot(vpe, word, fractions, CROSSED)))
DSP_OP(dpsqx_sa_w_ph, accumulate_q31(vpe, word, MINUS, dot(vpe, word, fractions, CROSSED)))
DSP_OP(dpsq_sa_l_w,   accumulate_q63(vpe, word, MINUS))
DSP_OP(mulsa_w_ph,    accumulate(vpe, word, PLUS, left_less_right(vpe, word, integers)))
DSP_OP(mulsaq_s_w_ph, accumulate(vpe, word, PLUS, left_less_right(vpe, word, fractions)))
DSP_OP(maq_s_w_phl,   accumulate(vpe, word, PLUS, fractions(vpe, word, LEFT, LEFT)))
DSP_OP(maq_s_w_phr,   accumulate(vpe, word, PLUS, fractions(vpe, word, RIGHT, RIGHT)))
DSP_OP(maq_sa_w_phl,  accumulate_one_q31(vpe, word, LEFT))
DSP_OP(maq_sa_w_phr,  accumulate_one_q31(vpe, word, RIGHT))
/* clang-format on */
