/* MSA's logic, shifts and bit counts. */
#include "core/msa/lanes.h"

static inline uint32_t position(struct lane x)
{
    return (uint32_t)x.t & (x.bits - 1);
}

/* The last bit that a right shift drops. */
static inline uint64_t rounding_bit(struct lane x)
{
    return position(x) ? (x.s >> (position(x) - 1)) & 1 : 0;
}

static inline uint64_t choose(uint64_t mask, uint64_t where_set, uint64_t where_clear)
{
    return (where_set & mask) | (where_clear & ~mask);
}

static inline uint32_t leading_zeros(uint64_t element, uint32_t bits)
{
    return element ? (uint32_t)__builtin_clzll(element) - (64 - bits) : bits;
}

/* clang-format off */
LANES(and_v,  VEC, x.s & x.t)
LANES(or_v,   VEC, x.s | x.t)
LANES(nor_v,  VEC, ~(x.s | x.t))
LANES(xor_v,  VEC, x.s ^ x.t)
LANES(bmnz_v, VEC, choose(x.t, x.s, x.d))
LANES(bmz_v,  VEC, choose(x.t, x.d, x.s))
LANES(bsel_v, VEC, choose(x.d, x.t, x.s))
LIKE(andi,    I8,  and_v)
LIKE(ori,     I8,  or_v)
LIKE(nori,    I8,  nor_v)
LIKE(xori,    I8,  xor_v)
LIKE(bmnzi,   I8,  bmnz_v)
LIKE(bmzi,    I8,  bmz_v)
LIKE(bseli,   I8,  bsel_v)

LANES(sll,    3R,  x.s << position(x))
LANES(srl,    3R,  x.s >> position(x))
LANES(sra,    3R,  x.signed_s >> position(x))
LANES(srlr,   3R,  lane_srl(x) + rounding_bit(x))
LANES(srar,   3R,  lane_sra(x) + rounding_bit(x))
LIKE(slli,    BIT, sll)
LIKE(srli,    BIT, srl)
LIKE(srai,    BIT, sra)
LIKE(srlri,   BIT, srlr)
LIKE(srari,   BIT, srar)

LANES(bclr,   3R,  x.s & ~(UINT64_C(1) << position(x)))
LANES(bset,   3R,  x.s | UINT64_C(1) << position(x))
LANES(bneg,   3R,  x.s ^ UINT64_C(1) << position(x))
LANES(binsl,  3R,  choose(UINT64_MAX << (x.bits - 1 - position(x)), x.s, x.d))
LANES(binsr,  3R,  choose(low_ones(position(x) + 1), x.s, x.d))
LIKE(bclri,   BIT, bclr)
LIKE(bseti,   BIT, bset)
LIKE(bnegi,   BIT, bneg)
LIKE(binsli,  BIT, binsl)
LIKE(binsri,  BIT, binsr)

LANES(pcnt,   2R,  __builtin_popcountll(x.s))
LANES(nlzc,   2R,  leading_zeros(x.s, x.bits))
LANES(nloc,   2R,  leading_zeros(x.s ^ low_ones(x.bits), x.bits))
/* clang-format on */
