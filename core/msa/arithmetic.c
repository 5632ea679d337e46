/* MSA's integer and fixed-point arithmetic. */
#include "core/msa/lanes.h"

__extension__ typedef __int128 int128;

static inline int64_t saturate_signed(int128 value, uint32_t bits)
{
    const int64_t largest = (int64_t)(low_ones(bits) >> 1);
    if (value > largest)
        return largest;
    return value < ~largest ? ~largest : (int64_t)value;
}

static inline uint64_t saturate_unsigned(int128 value, uint32_t bits)
{
    if (value < 0)
        return 0;
    return value > low_ones(bits) ? low_ones(bits) : (uint64_t)value;
}

static inline uint64_t magnitude(int64_t value)
{
    return value < 0 ? -(uint64_t)value : (uint64_t)value;
}

/* Division by zero is UNPREDICTABLE. This is what a restoring divider gives: a quotient of all ones, then its sign. */
static inline uint64_t divide_unsigned(uint64_t dividend, uint64_t divisor)
{
    return divisor ? dividend / divisor : UINT64_MAX;
}

static inline uint64_t divide_signed(int64_t dividend, int64_t divisor)
{
    const uint64_t quotient = divide_unsigned(magnitude(dividend), magnitude(divisor));
    return (dividend < 0) != (divisor < 0) ? -quotient : quotient;
}

/* The two half-width elements that lie within one. */
static inline uint64_t even_u(uint64_t element, uint32_t bits)
{
    return element & low_ones(bits / 2);
}

static inline uint64_t odd_u(uint64_t element, uint32_t bits)
{
    return element >> (bits / 2);
}

static inline uint64_t even_s(uint64_t element, uint32_t bits)
{
    return (uint64_t)as_signed(element, bits / 2);
}

static inline uint64_t odd_s(uint64_t element, uint32_t bits)
{
    return even_s(odd_u(element, bits), bits);
}

/* addend + sign * s * t, in Q15 or Q31. */
static inline int64_t fixed_multiply(struct lane x, int64_t addend, int64_t sign, bool round)
{
    const int64_t one = INT64_C(1) << (x.bits - 1);
    const int64_t product = sign * x.signed_s * x.signed_t + (round ? one / 2 : 0);
    return saturate_signed(addend + (product >> (x.bits - 1)), x.bits);
}

/* clang-format off */
LANES(addv,     3R,  x.s + x.t)
LANES(subv,     3R,  x.s - x.t)
LANES(add_a,    3R,  magnitude(x.signed_s) + magnitude(x.signed_t))
LANES(asub_s,   3R,  x.signed_s < x.signed_t ? x.t - x.s : x.s - x.t)
LANES(asub_u,   3R,  x.s < x.t ? x.t - x.s : x.s - x.t)
LIKE(addvi,     U5,  addv)
LIKE(subvi,     U5,  subv)

LANES(adds_a,   3R,  saturate_signed((int128)magnitude(x.signed_s) + magnitude(x.signed_t), x.bits))
LANES(adds_s,   3R,  saturate_signed((int128)x.signed_s + x.signed_t, x.bits))
LANES(adds_u,   3R,  saturate_unsigned((int128)x.s + x.t, x.bits))
LANES(subs_s,   3R,  saturate_signed((int128)x.signed_s - x.signed_t, x.bits))
LANES(subs_u,   3R,  x.s < x.t ? 0 : x.s - x.t)
LANES(subsus_u, 3R,  saturate_unsigned((int128)x.s - x.signed_t, x.bits))
LANES(subsuu_s, 3R,  saturate_signed((int128)x.s - x.t, x.bits))
LANES(sat_s,    BIT, saturate_signed(x.signed_s, (uint32_t)x.t + 1))
LANES(sat_u,    BIT, min_u64(x.s, low_ones((uint32_t)x.t + 1)))

LANES(ave_s,    3R,  ((int128)x.signed_s + x.signed_t) >> 1)
LANES(ave_u,    3R,  ((int128)x.s + x.t) >> 1)
LANES(aver_s,   3R,  ((int128)x.signed_s + x.signed_t + 1) >> 1)
LANES(aver_u,   3R,  ((int128)x.s + x.t + 1) >> 1)

LANES(max_s,    3R,  x.signed_s > x.signed_t ? x.s : x.t)
LANES(min_s,    3R,  x.signed_s < x.signed_t ? x.s : x.t)
LANES(max_u,    3R,  max_u64(x.s, x.t))
LANES(min_u,    3R,  min_u64(x.s, x.t))
LANES(max_a,    3R,  magnitude(x.signed_s) > magnitude(x.signed_t) ? x.s : x.t)
LANES(min_a,    3R,  magnitude(x.signed_s) < magnitude(x.signed_t) ? x.s : x.t)
LIKE(maxi_s,    S5,  max_s)
LIKE(mini_s,    S5,  min_s)
LIKE(maxi_u,    U5,  max_u)
LIKE(mini_u,    U5,  min_u)

LANES(ceq,      3R,  x.s == x.t ? UINT64_MAX : 0)
LANES(clt_s,    3R,  x.signed_s < x.signed_t ? UINT64_MAX : 0)
LANES(cle_s,    3R,  x.signed_s <= x.signed_t ? UINT64_MAX : 0)
LANES(clt_u,    3R,  x.s < x.t ? UINT64_MAX : 0)
LANES(cle_u,    3R,  x.s <= x.t ? UINT64_MAX : 0)
LIKE(ceqi,      S5,  ceq)
LIKE(clti_s,    S5,  clt_s)
LIKE(clei_s,    S5,  cle_s)
LIKE(clti_u,    U5,  clt_u)
LIKE(clei_u,    U5,  cle_u)

LANES(mulv,     3R,  x.s * x.t)
LANES(maddv,    3R,  x.d + x.s * x.t)
LANES(msubv,    3R,  x.d - x.s * x.t)
LANES(div_s,    3R,  divide_signed(x.signed_s, x.signed_t))
LANES(div_u,    3R,  divide_unsigned(x.s, x.t))
LANES(mod_s,    3R,  x.s - lane_div_s(x) * x.t)
LANES(mod_u,    3R,  x.s - lane_div_u(x) * x.t)

LANES(hadd_s,   3R,  odd_s(x.s, x.bits) + even_s(x.t, x.bits))
LANES(hadd_u,   3R,  odd_u(x.s, x.bits) + even_u(x.t, x.bits))
LANES(hsub_s,   3R,  odd_s(x.s, x.bits) - even_s(x.t, x.bits))
LANES(hsub_u,   3R,  odd_u(x.s, x.bits) - even_u(x.t, x.bits))
LANES(dotp_s,   3R,  odd_s(x.s, x.bits) * odd_s(x.t, x.bits) + even_s(x.s, x.bits) * even_s(x.t, x.bits))
LANES(dotp_u,   3R,  odd_u(x.s, x.bits) * odd_u(x.t, x.bits) + even_u(x.s, x.bits) * even_u(x.t, x.bits))
LANES(dpadd_s,  3R,  x.d + lane_dotp_s(x))
LANES(dpadd_u,  3R,  x.d + lane_dotp_u(x))
LANES(dpsub_s,  3R,  x.d - lane_dotp_s(x))
LANES(dpsub_u,  3R,  x.d - lane_dotp_u(x))

LANES(mul_q,    Q,   fixed_multiply(x, 0, 1, false))
LANES(madd_q,   Q,   fixed_multiply(x, x.signed_d, 1, false))
LANES(msub_q,   Q,   fixed_multiply(x, x.signed_d, -1, false))
LANES(mulr_q,   Q,   fixed_multiply(x, 0, 1, true))
LANES(maddr_q,  Q,   fixed_multiply(x, x.signed_d, 1, true))
LANES(msubr_q,  Q,   fixed_multiply(x, x.signed_d, -1, true))
/* clang-format on */
