/* Integer operations on the elements of host vectors, with those that AVX2 lacks made out of others. */
#include "core/jit/vector.h"

enum { PMULUDQ = SSE(0x0ff4), PSHIFTW = SSE(0x0f71) /* those for doublewords and quadwords follow it */ };

/* By data format, without the prefix. */
static const uint32_t opcodes[][DF_DOUBLE + 1] = {
    [E_ADD] = {0x0ffc, 0x0ffd, 0x0ffe, 0x0fd4},
    [E_SUBTRACT] = {0x0ff8, 0x0ff9, 0x0ffa, 0x0ffb},
    [E_MULTIPLY] = {0, 0x0fd5, 0x0f3840},
    [E_EQUAL] = {0x0f74, 0x0f75, 0x0f76, 0x0f3829},
    [E_GREATER] = {0x0f64, 0x0f65, 0x0f66, 0x0f3837},
    [E_MAX_S] = {0x0f383c, 0x0fee, 0x0f383d},
    [E_MIN_S] = {0x0f3838, 0x0fea, 0x0f3839},
    [E_MAX_U] = {0x0fde, 0x0f383e, 0x0f383f},
    [E_MIN_U] = {0x0fda, 0x0f383a, 0x0f383b},
    [E_ABSOLUTE] = {0x0f381c, 0x0f381d, 0x0f381e},
    [E_ADDS_S] = {0x0fec, 0x0fed},
    [E_ADDS_U] = {0x0fdc, 0x0fdd},
    [E_SUBS_S] = {0x0fe8, 0x0fe9},
    [E_SUBS_U] = {0x0fd8, 0x0fd9},
};

void element_op(struct translator *t, enum element_op op, enum data_format df, enum xmm to, enum xmm first,
                struct x86_operand second)
{
    vector_op(t, SSE(opcodes[op][df]), to, first, second);
}

static void host_shift(struct translator *t, enum x86_shift shift, enum data_format df, enum xmm to, enum xmm from,
                       uint32_t count)
{
    static const uint8_t extensions[] = {[SHIFT_SHR] = 2, [SHIFT_SAR] = 4, [SHIFT_SHL] = 6};
    x86_vex_immediate(&t->x, PSHIFTW + df - DF_HALF, extensions[shift], to, xmm(from), count);
}

void element_shift(struct translator *t, enum x86_shift shift, enum data_format df, enum xmm to, enum xmm from,
                   uint32_t count)
{
    const bool extends_by_hand = shift == SHIFT_SAR && (df == DF_BYTE || df == DF_DOUBLE);
    const uint64_t ones = low_ones(element_bits(df));
    host_shift(t, extends_by_hand ? SHIFT_SHR : shift, df == DF_BYTE ? DF_HALF : df, to, from, count);
    if (df == DF_BYTE)
        vector_op(t, V_AND, to, to, splat(t, df, shift == SHIFT_SHL ? ones << count : ones >> count));
    if (extends_by_hand) {
        const struct x86_operand sign = splat(t, df, (ones / 2 + 1) >> count);
        vector_op(t, V_XOR, to, to, sign);
        element_op(t, E_SUBTRACT, df, to, to, sign);
    }
}

void element_multiply(struct translator *t, enum data_format df, enum xmm to, enum xmm first, enum xmm second)
{
    if (df == DF_BYTE) {
        host_shift(t, SHIFT_SHR, DF_HALF, XMM_Y, first, 8);
        vector_op(t, V_AND, XMM_Z, second, splat(t, DF_HALF, BITS(15, 8)));
        element_op(t, E_MULTIPLY, DF_HALF, XMM_Y, XMM_Y, xmm(XMM_Z));
        element_op(t, E_MULTIPLY, DF_HALF, to, first, xmm(second));
        vector_op(t, V_AND, to, to, splat(t, DF_HALF, BITS(7, 0)));
        vector_op(t, V_OR, to, to, xmm(XMM_Y));
    } else if (df == DF_DOUBLE) {
        host_shift(t, SHIFT_SHR, df, XMM_Y, first, 32);
        host_shift(t, SHIFT_SHR, df, XMM_Z, second, 32);
        vector_op(t, PMULUDQ, XMM_Y, XMM_Y, xmm(second));
        vector_op(t, PMULUDQ, XMM_Z, XMM_Z, xmm(first));
        element_op(t, E_ADD, df, XMM_Y, XMM_Y, xmm(XMM_Z));
        host_shift(t, SHIFT_SHL, df, XMM_Y, XMM_Y, 32);
        vector_op(t, PMULUDQ, to, first, xmm(second));
        element_op(t, E_ADD, df, to, to, xmm(XMM_Y));
    } else {
        element_op(t, E_MULTIPLY, df, to, first, xmm(second));
    }
}
