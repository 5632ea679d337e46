/* The MSA instructions that rearrange elements in an order that the instruction word fixes. Any thread may call this.
 */
#ifndef CORE_MSA_PERMUTE_H
#define CORE_MSA_PERMUTE_H

#include "core/msa/msa.h"

enum permutation { PERMUTE_PCKEV, PERMUTE_PCKOD, PERMUTE_ILVL, PERMUTE_ILVR, PERMUTE_ILVEV, PERMUTE_ILVOD };

/* Where element i of the result comes from, counting through the elements of wt and then those of ws. */
static inline uint32_t permutation_source(enum permutation permutation, uint32_t count, uint32_t i)
{
    const uint32_t alternate = i % 2 * count;
    switch (permutation) {
    case PERMUTE_PCKEV:
        return 2 * i;
    case PERMUTE_PCKOD:
        return 2 * i + 1;
    case PERMUTE_ILVL:
        return alternate + count / 2 + i / 2;
    case PERMUTE_ILVR:
        return alternate + i / 2;
    case PERMUTE_ILVEV:
        return alternate + (i & ~1U);
    default:
        return alternate + (i | 1);
    }
}

/* The same for SHF, which permutes each four elements of ws. */
static inline uint32_t shf_source(uint32_t word, uint32_t i)
{
    return (i & ~3U) | ((MSA_I8(word) >> (i % 4 * 2)) & 3);
}

#endif
