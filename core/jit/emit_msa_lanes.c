/* Native code for MSA's integer arithmetic, logic and shifts. Each function turns XMM_S and XMM_T into wd, in XMM_S. */
#include "core/jit/vector.h"

enum { PMADDWD = SSE(0x0ff5), PMULHW = SSE(0x0fe5), PMULHRSW = SSE(0x0f380b) };

/* The data formats that native code serves. */
enum { BH = BITS(1, 0), BHW = BITS(2, 0), H_ONLY = BIT(1), W_ONLY = BIT(2), W_OR_D = BITS(3, 2), ANY = BITS(3, 0) };

struct lanes {
    struct translator *t;
    uint32_t word;
    enum data_format df;
};

/* False if it had the instruction interpreted. */
static bool begin(struct lanes *l, enum form form, uint32_t formats)
{
    struct translator *t = l->t;
    l->df = form_format(form, l->word);
    if (!(formats & BIT(l->df))) {
        emit_interpreted(t);
        return false;
    }
    wr_load(t, XMM_S, WS(l->word));
    if (form == FORM_3R || form == FORM_VEC || form == FORM_Q)
        wr_load(t, XMM_T, WT(l->word));
    else if (form != FORM_BIT && form != FORM_2R)
        vector_op(t, V_LOAD, XMM_T, 0, splat(t, l->df, form_operand(form, l->word, l->df, 0)));
    return true;
}

static struct x86_operand each(const struct lanes *l, uint64_t value)
{
    return splat(l->t, l->df, value);
}

static struct x86_operand wd(const struct lanes *l)
{
    return wr_operand(WD(l->word), 0);
}

static void apply(const struct lanes *l, enum element_op op, struct x86_operand operand)
{
    element_op(l->t, op, l->df, XMM_S, XMM_S, operand);
}

static void combine(const struct lanes *l, enum element_op op)
{
    apply(l, op, xmm(XMM_T));
}

static void logic(const struct lanes *l, uint32_t opcode, struct x86_operand operand)
{
    vector_op(l->t, opcode, XMM_S, XMM_S, operand);
}

static void invert(const struct lanes *l)
{
    logic(l, V_XOR, each(l, UINT64_MAX));
}

static void nor(const struct lanes *l)
{
    logic(l, V_OR, xmm(XMM_T));
    invert(l);
}

/* Keeps XMM_S where the mask is set, and takes `other` elsewhere. */
static void keep(const struct lanes *l, struct x86_operand mask, struct x86_operand other)
{
    logic(l, V_XOR, other);
    logic(l, V_AND, mask);
    logic(l, V_XOR, other);
}

static void keep_where_clear(const struct lanes *l, struct x86_operand mask, struct x86_operand other)
{
    vector_op(l->t, V_XOR, XMM_X, XMM_S, other);
    vector_op(l->t, V_AND, XMM_X, XMM_X, mask);
    logic(l, V_XOR, xmm(XMM_X));
}

static void less(const struct lanes *l, bool is_signed, bool or_equal)
{
    if (!is_signed) {
        const struct x86_operand sign = each(l, UINT64_C(1) << (element_bits(l->df) - 1));
        logic(l, V_XOR, sign);
        vector_op(l->t, V_XOR, XMM_T, XMM_T, sign);
    }
    element_op(l->t, E_GREATER, l->df, XMM_S, or_equal ? XMM_S : XMM_T, xmm(or_equal ? XMM_T : XMM_S));
    if (or_equal)
        invert(l);
}

static void distance(const struct lanes *l, enum element_op max, enum element_op min)
{
    element_op(l->t, min, l->df, XMM_X, XMM_S, xmm(XMM_T));
    combine(l, max);
    apply(l, E_SUBTRACT, xmm(XMM_X));
}

static void add_magnitudes(const struct lanes *l)
{
    element_op(l->t, E_ABSOLUTE, l->df, XMM_S, 0, xmm(XMM_S));
    element_op(l->t, E_ABSOLUTE, l->df, XMM_T, 0, xmm(XMM_T));
    combine(l, E_ADD);
}

/* s + t is both 2 * (s & t) + (s ^ t) and 2 * (s | t) - (s ^ t). */
static void average(const struct lanes *l, enum x86_shift halve, bool round)
{
    vector_op(l->t, V_XOR, XMM_X, XMM_S, xmm(XMM_T));
    element_shift(l->t, halve, l->df, XMM_X, XMM_X, 1);
    logic(l, round ? V_OR : V_AND, xmm(XMM_T));
    apply(l, round ? E_SUBTRACT : E_ADD, xmm(XMM_X));
}

static void multiply(const struct lanes *l)
{
    element_multiply(l->t, l->df, XMM_S, XMM_S, XMM_T);
}

/* Only -1 times -1 overflows Q15, and nothing else comes out as -1. */
static void multiply_q15(const struct lanes *l, bool round)
{
    if (round) {
        logic(l, PMULHRSW, xmm(XMM_T));
    } else {
        element_op(l->t, E_MULTIPLY, l->df, XMM_X, XMM_S, xmm(XMM_T));
        element_shift(l->t, SHIFT_SHR, l->df, XMM_X, XMM_X, 15);
        logic(l, PMULHW, xmm(XMM_T));
        apply(l, E_ADD, xmm(XMM_S));
        logic(l, V_OR, xmm(XMM_X));
    }
    element_op(l->t, E_EQUAL, l->df, XMM_X, XMM_S, each(l, BIT(15)));
    logic(l, V_XOR, xmm(XMM_X));
}

/* Adds the counts of neighbouring fields, doubling their width each time. */
static void count_ones(const struct lanes *l)
{
    for (uint32_t width = 1; width < element_bits(l->df); width *= 2) {
        const struct x86_operand fields = splat(l->t, DF_DOUBLE, UINT64_MAX / ((UINT64_C(1) << width) + 1));
        element_shift(l->t, SHIFT_SHR, DF_DOUBLE, XMM_X, XMM_S, width);
        vector_op(l->t, V_AND, XMM_X, XMM_X, fields);
        logic(l, V_AND, fields);
        apply(l, E_ADD, xmm(XMM_X));
    }
}

static void accumulate(const struct lanes *l, enum element_op op)
{
    wr_load(l->t, XMM_D, WD(l->word));
    element_op(l->t, op, l->df, XMM_S, XMM_D, xmm(XMM_S));
}

/* The half-width elements within each element, extended by SHIFT_SAR or SHIFT_SHR. */
static void odd_halves(const struct lanes *l, enum x86_shift extend, enum xmm to, enum xmm from)
{
    element_shift(l->t, extend, l->df, to, from, element_bits(l->df) / 2);
}

static void even_halves(const struct lanes *l, enum x86_shift extend, enum xmm to, enum xmm from)
{
    element_shift(l->t, SHIFT_SHL, l->df, to, from, element_bits(l->df) / 2);
    odd_halves(l, extend, to, to);
}

static void horizontal(const struct lanes *l, enum x86_shift extend, enum element_op op)
{
    odd_halves(l, extend, XMM_S, XMM_S);
    even_halves(l, extend, XMM_T, XMM_T);
    combine(l, op);
}

static void dot_product(const struct lanes *l, enum x86_shift extend)
{
    if (extend == SHIFT_SAR && l->df == DF_WORD) {
        logic(l, PMADDWD, xmm(XMM_T));
        return;
    }
    even_halves(l, extend, XMM_X, XMM_S);
    even_halves(l, extend, XMM_D, XMM_T);
    element_multiply(l->t, l->df, XMM_X, XMM_X, XMM_D);
    odd_halves(l, extend, XMM_S, XMM_S);
    odd_halves(l, extend, XMM_T, XMM_T);
    multiply(l);
    apply(l, E_ADD, xmm(XMM_X));
}

static void shift(const struct lanes *l, enum x86_shift kind)
{
    element_shift(l->t, kind, l->df, XMM_S, XMM_S, bit_number(l->word));
}

static void shift_rounding(const struct lanes *l, enum x86_shift kind)
{
    if (bit_number(l->word) == 0)
        return;
    element_shift(l->t, SHIFT_SHR, l->df, XMM_X, XMM_S, bit_number(l->word) - 1);
    vector_op(l->t, V_AND, XMM_X, XMM_X, each(l, 1));
    shift(l, kind);
    apply(l, E_ADD, xmm(XMM_X));
}

static void shift_by_wt(const struct lanes *l, enum x86_shift kind)
{
    static const uint32_t opcodes[] = {
        [SHIFT_SHR] = SSE(0x0f3845), [SHIFT_SAR] = SSE(0x0f3846), [SHIFT_SHL] = SSE(0x0f3847)};
    vector_op(l->t, V_AND, XMM_T, XMM_T, each(l, element_bits(l->df) - 1));
    x86_vex(&l->t->x, l->df == DF_DOUBLE ? W64 : W32, opcodes[kind], XMM_S, XMM_S, xmm(XMM_T));
}

static uint64_t named_bit(const struct lanes *l)
{
    return UINT64_C(1) << bit_number(l->word);
}

static void saturate_signed(const struct lanes *l)
{
    apply(l, E_MIN_S, each(l, named_bit(l) - 1));
    apply(l, E_MAX_S, each(l, -named_bit(l)));
}

static uint64_t left_bits(const struct lanes *l)
{
    return UINT64_MAX << (element_bits(l->df) - 1 - bit_number(l->word));
}

static uint64_t right_bits(const struct lanes *l)
{
    return low_ones(bit_number(l->word) + 1);
}

#define LANE_CODE(name, form, formats, statements)                                                                     \
    static void emit_msa_##name(struct translator *t, uint32_t word)                                                   \
    {                                                                                                                  \
        struct lanes *l = &(struct lanes){.t = t, .word = word};                                                       \
        if (begin(l, FORM_##form, formats)) {                                                                          \
            statements;                                                                                                \
            wr_store(t, WD(word), XMM_S);                                                                              \
        }                                                                                                              \
    }
#include "core/jit/msa_lanes.def"

const struct native native_msa_lanes[INSNS] = {
#define LANE_CODE(name, ...) NATIVE(msa_##name, KEEPS_RCX),
#include "core/jit/msa_lanes.def"
};
