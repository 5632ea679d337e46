/*
 * What the DSP instructions share. A register is read as lanes, each lane's result is worked out exactly in 64 bits,
 * and only then is it fitted back into the lane.
 */
#ifndef CORE_DSP_LANES_H
#define CORE_DSP_LANES_H

#include "core/dsp/dspcontrol.h"
#include "core/vpe.h"

/* An instruction whose whole effect is one expression, and one whose expression goes to rd or rt. */
#define DSP_OP(name, effect)                                                                                           \
    enum step op_##name(struct vpe *vpe, uint32_t word)                                                                \
    {                                                                                                                  \
        effect;                                                                                                        \
        return STEP_NEXT;                                                                                              \
    }
#define DSP_RD(name, value) DSP_OP(name, vpe->gpr[RD(word)] = (value))
#define DSP_RT(name, value) DSP_OP(name, vpe->gpr[RT(word)] = (value))

/* The operands, inside those. */
#define GPR_RS (vpe->gpr[RS(word)])
#define GPR_RT (vpe->gpr[RT(word)])

struct format {
    uint32_t bits;
    bool is_signed;
};

#define U8  ((struct format){8, false})
#define S8  ((struct format){8, true})
#define U16 ((struct format){16, false})
#define S16 ((struct format){16, true})
#define S32 ((struct format){32, true})

/* The halves of a paired halfword, as lanes. */
enum side { RIGHT, LEFT };

enum sign { MINUS = -1, PLUS = 1 };
enum overflow { WRAP, SATURATE };
enum rounding { TRUNCATE, ROUND };

static inline uint32_t lane_count(struct format format)
{
    return 32 / format.bits;
}

static inline uint32_t lane_mask(struct format format)
{
    return BITS(format.bits - 1, 0);
}

static inline int64_t lane(uint32_t value, struct format format, uint32_t index)
{
    value = (value >> (index * format.bits)) & lane_mask(format);
    return format.is_signed ? (int64_t)(int32_t)sign_extend(value, format.bits) : (int64_t)value;
}

/* The low bits of a value, in a lane's place. */
static inline uint32_t in_lane(int64_t value, struct format format, uint32_t index)
{
    return ((uint32_t)value & lane_mask(format)) << (index * format.bits);
}

/* Sets `flag` in DSPControl if the value is outside the format's range. */
static inline int64_t fit(struct vpe *vpe, int64_t value, struct format format, enum overflow overflow, uint32_t flag)
{
    const int64_t max = lane_mask(format) >> format.is_signed;
    const int64_t min = format.is_signed ? -max - 1 : 0;
    if (value >= min && value <= max)
        return value;
    vpe->dspcontrol |= flag;
    if (overflow == WRAP)
        return value;
    return value < min ? min : max;
}

/* Rounding is to the nearest, and a half goes up. */
static inline int64_t shift_right(int64_t value, uint32_t count, enum rounding rounding)
{
    return (value >> count) + (rounding == ROUND && count ? (value >> (count - 1)) & 1 : 0);
}

/* The product of two fractions, twice as wide. Only -1 times -1 does not fit, and that saturates. */
static inline int64_t fraction_product(struct vpe *vpe, int64_t a, int64_t b, struct format format, uint32_t flag)
{
    const int64_t minus_one = -(INT64_C(1) << (format.bits - 1));
    if (a != minus_one || b != minus_one)
        return a * b * 2;
    vpe->dspcontrol |= flag;
    return INT64_MAX >> (64 - 2 * format.bits);
}

static inline uint64_t accumulator(const struct vpe *vpe, uint32_t ac)
{
    return (uint64_t)vpe->hi[ac] << 32 | vpe->lo[ac];
}

static inline void set_accumulator(struct vpe *vpe, uint32_t ac, uint64_t value)
{
    vpe->hi[ac] = (uint32_t)(value >> 32);
    vpe->lo[ac] = (uint32_t)value;
}

#endif
