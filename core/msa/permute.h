/* The orders in which MSA rearranges elements, for the interpreter and the translator. Any thread may call these. */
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

/*
 * The same for the bytes of SLD, counting through those of ws and then of wd. The registers are taken as rows, with a
 * column for each element, and each row of wd slides in after that of ws.
 */
static inline uint32_t slide_source(enum data_format df, uint32_t distance, uint32_t i)
{
    const uint32_t columns = element_count(df);
    const uint32_t row = i & ~(columns - 1);
    const uint32_t column = i - row + distance;
    return row + (column < columns ? column : VECTOR_BYTES + column - columns);
}

/* A VSHF control element with either of these bits set gives 0. */
#define VSHF_ZERO BITS(7, 6)

/* Where an element comes from in SHF, which permutes each four elements of ws. */
static inline uint32_t shf_source(uint32_t word, uint32_t i)
{
    return (i & ~3U) | ((MSA_I8(word) >> (i % 4 * 2)) & 3);
}

#endif
