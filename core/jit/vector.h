/*
 * What the emitters of FPU and MSA instructions share: the host's vector registers and its floating point. Nothing
 * here changes RCX.
 */
#ifndef CORE_JIT_VECTOR_H
#define CORE_JIT_VECTOR_H

#include "core/fpu/host_float.h"
#include "core/jit/translator.h"
#include "core/msa/lanes.h"

/* The operands, the result, all ones in each inexact element, and four for scratch. */
enum xmm { XMM_S, XMM_T, XMM_D, XMM_RESULT, XMM_INEXACT, XMM_W, XMM_X, XMM_Y, XMM_Z };

#define SSE(bytes) X86_OPCODE(0x66, bytes)

enum {
    V_LOAD = 0x0f10,
    V_STORE = 0x0f11,
    V_SIGNS = 0x0f50,
    V_AND = SSE(0x0fdb),
    V_AND_NOT = SSE(0x0fdf), /* inverts its first operand */
    V_OR = SSE(0x0feb),
    V_XOR = SSE(0x0fef),
    V_FROM_GPR = SSE(0x0f6e),
    V_TO_GPR = SSE(0x0f7e),
    V_TEST = SSE(0x0f3817),
};

static inline struct x86_operand xmm(enum xmm reg)
{
    return x86_reg((enum x86_reg)reg);
}

/* to = first OP second. An instruction with one source takes it as `second`, with 0 for `first`. */
static inline void vector_op(struct translator *t, uint32_t opcode, enum xmm to, enum xmm first,
                             struct x86_operand second)
{
    x86_vex(&t->x, W32, opcode, to, first, second);
}

/* A vector with this value in each element. */
static inline struct x86_operand splat(struct translator *t, enum data_format df, uint64_t value)
{
    const uint64_t ones = low_ones(element_bits(df));
    const uint64_t half = (value & ones) * (UINT64_MAX / ones);
    return x86_constant(&t->x, half, half);
}

/* A byte of an MSA register. */
static inline struct x86_operand wr_operand(uint32_t number, uint32_t byte)
{
    return vpe_operand(offsetof(struct vpe, wr) + number * sizeof(union vector) + byte);
}

static inline void wr_load(struct translator *t, enum xmm to, uint32_t number)
{
    held_load(&t->held, &t->x, VECTOR_BYTES, to, wr_operand(number, 0));
}

static inline void wr_store(struct translator *t, uint32_t number, enum xmm from)
{
    held_store(&t->held, &t->x, VECTOR_BYTES, wr_operand(number, 0), from);
}

enum element_op {
    E_ADD,
    E_SUBTRACT,
    E_EQUAL,
    E_GREATER,
    E_MULTIPLY, /* of halfwords and words */
    E_MAX_S,    /* from here on, of no doublewords */
    E_MIN_S,
    E_MAX_U,
    E_MIN_U,
    E_ABSOLUTE,
    E_ADDS_S, /* from here on, of no words either */
    E_ADDS_U,
    E_SUBS_S,
    E_SUBS_U,
};

void element_op(struct translator *t, enum element_op op, enum data_format df, enum xmm to, enum xmm first,
                struct x86_operand second);

/* These two serve every data format. The second uses XMM_Y and XMM_Z. */
void element_shift(struct translator *t, enum x86_shift shift, enum data_format df, enum xmm to, enum xmm from,
                   uint32_t count);
void element_multiply(struct translator *t, enum data_format df, enum xmm to, enum xmm first, enum xmm second);

/* An FPU register. Only an odd one depends on Status.FR, so only then may this add a jump to the slow path. */
struct x86_operand fpr_operand(struct translator *t, enum float_format format, uint32_t number);

/*
 * One floating-point instruction in the making. As in fpu/host_float.h, the host computes only where the sole possible
 * exception is Inexact, and each step takes the slow path otherwise.
 */
struct floating {
    struct translator *t;
    enum float_format format;
    bool packed;    /* MSA's, under MSACSR; else one element, under FCSR, with zeros above it */
    bool allows_fs; /* it refuses subnormal numbers, so that FS makes no difference */
    bool may_be_inexact;
};

/* Opcodes, to which floating_op adds the prefix for the format. */
enum {
    F_SQRT = 0x0f51,
    F_ADD = 0x0f58,
    F_MULTIPLY = 0x0f59,
    F_SUBTRACT = 0x0f5c,
    F_MIN = 0x0f5d,
    F_DIVIDE = 0x0f5e,
    F_MAX = 0x0f5f
};

/* Of CMPPS. Only the two named UNORDERED hold for a NaN. */
enum predicate {
    IF_EQUAL = 0x00,
    IF_LESS = 0x01,
    IF_LESS_OR_EQUAL = 0x02,
    IF_UNORDERED = 0x03,
    IF_UNORDERED_OR_NOT_LESS = 0x05,
    IF_NEVER = 0x0b,
    IF_UNEQUAL = 0x0c,
};

/* Takes the slow path unless the control register asks for the default behaviour. */
struct floating floating_begin(struct translator *t, enum float_format format, bool packed);

/* Must see each floating-point operand. */
void floating_admit(const struct floating *f, enum xmm operand);

/* Sets Cause and Flags. No jump to the slow path may follow. */
void floating_end(const struct floating *f);

/* These check nothing. */
void floating_op(const struct floating *f, uint32_t opcode, enum xmm to, enum xmm first, struct x86_operand second);
void floating_compare(const struct floating *f, enum predicate predicate, enum xmm to, enum xmm first,
                      struct x86_operand second);

void floating_refuse_nans(const struct floating *f, enum xmm first, enum xmm second);

/* Compares XMM_S with XMM_T, leaving all ones in XMM_RESULT where one of the relations holds. */
void floating_relate(const struct floating *f, uint32_t relations);

/* Each of these leaves XMM_RESULT, from XMM_S, XMM_T and XMM_D as far as it needs them. */
void floating_arithmetic(struct floating *f, enum host_operation operation);
void floating_fused(struct floating *f, bool subtract);
void floating_to_word(struct floating *f, enum rounding rounding);
void floating_from_word(struct floating *f);
void floating_widen(struct floating *f);
void floating_narrow(struct floating *f);

#endif
