/* What MSA's instructions share: their fields, and the elements of a vector. For the VPE's own thread. */
#ifndef CORE_MSA_MSA_H
#define CORE_MSA_MSA_H

#include "core/vpe.h"

#define MSACSR_NX BIT(18)

enum msa_control { MSA_MSAIR, MSA_MSACSR };

/* An element has 8 << df bits. */
enum data_format { DF_BYTE, DF_HALF, DF_WORD, DF_DOUBLE };

enum { VECTOR_BYTES = sizeof(union vector) };

/* The fields of an instruction word. */
#define WT(word)        RT(word)
#define WS(word)        RD(word)
#define WD(word)        SA(word)
#define MSA_I8(word)    (((word) >> 16) & 0xff)
#define MSA_S5(word)    sign_extend((word) >> 16, 5)
#define LDI_VALUE(word) sign_extend((word) >> 11, 10)
#define DF_3R(word)     ((enum data_format)(((word) >> 21) & 3))
#define DF_I8(word)     ((enum data_format)(((word) >> 24) & 3))
#define DF_2R(word)     ((enum data_format)(((word) >> 16) & 3))

/* Of LD and ST, whose offsets count elements. */
static inline uint32_t msa_offset(uint32_t word)
{
    return sign_extend(word >> 16, 10) << (word & 3);
}

/* The BIT and ELM formats hold a data format, as a run of ones, and then a bit's or an element's number. */
static inline uint32_t leading_ones(uint32_t word, uint32_t from_bit)
{
    return min_u32((uint32_t)__builtin_clz(~(word << (31 - from_bit))), DF_DOUBLE);
}

static inline enum data_format bit_format(uint32_t word)
{
    return (enum data_format)(DF_DOUBLE - leading_ones(word, 22));
}

static inline enum data_format element_format(uint32_t word)
{
    return (enum data_format)leading_ones(word, 21);
}

static inline uint32_t element_bits(enum data_format df)
{
    return 8U << df;
}

static inline uint32_t element_count(enum data_format df)
{
    return (uint32_t)VECTOR_BYTES >> df;
}

static inline uint32_t bit_number(uint32_t word)
{
    return (word >> 16) & (element_bits(bit_format(word)) - 1);
}

static inline uint32_t element_number(uint32_t word)
{
    return (word >> 16) & (element_count(element_format(word)) - 1);
}

static ALWAYS_INLINE uint64_t element_get(const union vector *vector, enum data_format df, uint32_t i)
{
    switch (df) {
    case DF_BYTE:
        return vector->b[i];
    case DF_HALF:
        return vector->h[i];
    case DF_WORD:
        return vector->w[i];
    default:
        return vector->d[i];
    }
}

static ALWAYS_INLINE void element_set(union vector *vector, enum data_format df, uint32_t i, uint64_t value)
{
    switch (df) {
    case DF_BYTE:
        vector->b[i] = (uint8_t)value;
        break;
    case DF_HALF:
        vector->h[i] = (uint16_t)value;
        break;
    case DF_WORD:
        vector->w[i] = (uint32_t)value;
        break;
    default:
        vector->d[i] = value;
        break;
    }
}

/* The low `bits` bits, as a signed number. */
static inline int64_t as_signed(uint64_t value, uint32_t bits)
{
    return (int64_t)(value << (64 - bits)) >> (64 - bits);
}

/* It checks nothing. A register that does not exist reads as 0. */
uint32_t msa_read_control(const struct vpe *vpe, uint32_t number);

/* Raises the MSA Floating Point exception. */
enum step msa_trap(struct vpe *vpe);

#endif
