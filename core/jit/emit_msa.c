/* Native code for MSA's loads, stores, branches, and moves of elements. */
#include "core/jit/vector.h"
#include "core/msa/permute.h"

enum { PSHUFB = SSE(0x0f3800), PBLENDVB = SSE(0x0f3a4c), ZERO_BYTE = 0x80 };

static const uint32_t broadcast[] = {SSE(0x0f3878), SSE(0x0f3879), SSE(0x0f3858), SSE(0x0f3859)};

static struct x86_operand address_of(struct translator *t, uint32_t word, enum access access)
{
    return emit_span(t, WS(word), (int32_t)msa_offset(word), VECTOR_BYTES, access);
}

static void set_vector(struct translator *t, uint32_t word, uint32_t opcode, struct x86_operand from)
{
    vector_op(t, opcode, XMM_S, 0, from);
    wr_store(t, WD(word), XMM_S);
}

static void emit_msa_st(struct translator *t, uint32_t word)
{
    wr_load(t, XMM_S, WD(word));
    vector_op(t, V_STORE, XMM_S, 0, address_of(t, word, ACCESS_STORE));
}

static enum x86_condition all_zero(struct translator *t, uint32_t word)
{
    wr_load(t, XMM_T, WT(word));
    vector_op(t, V_TEST, XMM_T, 0, xmm(XMM_T));
    return CC_E;
}

static enum x86_condition not_all_zero(struct translator *t, uint32_t word)
{
    return x86_negate(all_zero(t, word));
}

static enum x86_condition any_zero(struct translator *t, uint32_t word)
{
    wr_load(t, XMM_T, WT(word));
    element_op(t, E_EQUAL, DF_3R(word), XMM_T, XMM_T, splat(t, DF_BYTE, 0));
    vector_op(t, V_TEST, XMM_T, 0, xmm(XMM_T));
    return CC_NE;
}

static enum x86_condition none_zero(struct translator *t, uint32_t word)
{
    return x86_negate(any_zero(t, word));
}

/* MSA is surely present if it is usable. */
static void emit_lsa(struct translator *t, uint32_t word)
{
    emit_require(t, PERMIT_UNIT(UNIT_MSA));
    x86_load(&t->x, W32, RAX, gpr_operand(t, RS(word)));
    x86_shift(&t->x, W32, SHIFT_SHL, x86_reg(RAX), SA(word) + 1);
    x86_alu(&t->x, W32, ALU_ADD, RAX, gpr_operand(t, RT(word)));
    gpr_write(t, RD(word), RAX);
}

static struct x86_operand named_element(uint32_t word, uint32_t number)
{
    return wr_operand(number, element_number(word) << element_format(word));
}

static void copy_element(struct translator *t, uint32_t word, uint32_t for_byte, uint32_t for_half)
{
    const uint32_t opcodes[] = {for_byte, for_half, X86_MOV, X86_MOV};
    const enum x86_reg result = gpr_target(t, WD(word));
    x86_op(&t->x, W32, opcodes[element_format(word)], result, named_element(word, WS(word)));
    gpr_write(t, WD(word), result);
}

/* The widths are numbered as the data formats are. */
static void set_element(struct translator *t, uint32_t word, enum x86_reg from)
{
    x86_store(&t->x, (enum x86_width)element_format(word), named_element(word, WD(word)), from);
    held_forget(&t->held, wr_operand(WD(word), 0));
}

static void emit_msa_insve(struct translator *t, uint32_t word)
{
    x86_load(&t->x, element_format(word) == DF_DOUBLE ? W64 : W32, RAX, wr_operand(WS(word), 0));
    set_element(t, word, RAX);
}

static void emit_msa_fill(struct translator *t, uint32_t word)
{
    vector_op(t, V_FROM_GPR, XMM_S, 0, gpr_operand(t, WS(word)));
    set_vector(t, word, broadcast[DF_2R(word)], xmm(XMM_S));
}

static void emit_msa_splat(struct translator *t, uint32_t word)
{
    const enum data_format df = DF_3R(word);
    struct x86_operand element = wr_operand(WS(word), 0);
    element.index = RAX;
    x86_load(&t->x, W32, RAX, gpr_operand(t, WT(word)));
    x86_alu_immediate(&t->x, W32, ALU_AND, x86_reg(RAX), (int32_t)element_count(df) - 1);
    x86_shift(&t->x, W32, SHIFT_SHL, x86_reg(RAX), df);
    set_vector(t, word, broadcast[df], element);
}

/* Takes from a register those of the bytes, numbered from `first`, that lie in it. The others become 0. */
static void pick(struct translator *t, enum xmm to, uint32_t number, union vector sources, uint32_t first)
{
    for (uint32_t i = 0; i < VECTOR_BYTES; i++)
        sources.b[i] = sources.b[i] - first < VECTOR_BYTES ? sources.b[i] % VECTOR_BYTES : ZERO_BYTE;
    wr_load(t, to, number);
    vector_op(t, PSHUFB, to, to, x86_constant(&t->x, sources.d[0], sources.d[1]));
}

static void pick_from_two(struct translator *t, uint32_t word, uint32_t low, uint32_t high, union vector sources)
{
    pick(t, XMM_S, low, sources, 0);
    pick(t, XMM_T, high, sources, VECTOR_BYTES);
    vector_op(t, V_OR, XMM_S, XMM_S, xmm(XMM_T));
    wr_store(t, WD(word), XMM_S);
}

/* Byte i of the result, given the element that it comes from. */
static uint8_t byte_source(enum data_format df, uint32_t element, uint32_t i)
{
    return (uint8_t)(element << df | (i & (BIT(df) - 1)));
}

static void permute(struct translator *t, uint32_t word, enum permutation permutation)
{
    const enum data_format df = DF_3R(word);
    union vector sources;
    for (uint32_t i = 0; i < VECTOR_BYTES; i++)
        sources.b[i] = byte_source(df, permutation_source(permutation, element_count(df), i >> df), i);
    pick_from_two(t, word, WT(word), WS(word), sources);
}

static void emit_msa_sldi(struct translator *t, uint32_t word)
{
    union vector sources;
    for (uint32_t i = 0; i < VECTOR_BYTES; i++)
        sources.b[i] = (uint8_t)slide_source(element_format(word), element_number(word), i);
    pick_from_two(t, word, WS(word), WD(word), sources);
}

static void emit_msa_shf(struct translator *t, uint32_t word)
{
    const enum data_format df = DF_I8(word);
    union vector sources;
    for (uint32_t i = 0; i < VECTOR_BYTES; i++)
        sources.b[i] = byte_source(df, shf_source(word, i >> df), i);
    pick(t, XMM_S, WS(word), sources, 0);
    wr_store(t, WD(word), XMM_S);
}

/* Each byte takes its element's control, and makes of it the number of a byte in wt or, with bit 4, in ws. */
static void emit_msa_vshf(struct translator *t, uint32_t word)
{
    enum { BIT_4_TO_TOP = 3 };
    const enum data_format df = DF_3R(word);
    const uint64_t within = UINT64_C(0x0706050403020100);
    union vector firsts;
    for (uint32_t i = 0; i < VECTOR_BYTES; i++)
        firsts.b[i] = byte_source(df, i >> df, 0);
    pick(t, XMM_D, WD(word), firsts, 0);
    vector_op(t, V_AND, XMM_X, XMM_D, splat(t, DF_BYTE, 2 * element_count(df) - 1));
    element_shift(t, SHIFT_SHL, DF_HALF, XMM_X, XMM_X, df);
    vector_op(t, V_OR, XMM_X, XMM_X, splat(t, df, within));

    wr_load(t, XMM_S, WS(word));
    wr_load(t, XMM_T, WT(word));
    vector_op(t, PSHUFB, XMM_S, XMM_S, xmm(XMM_X));
    vector_op(t, PSHUFB, XMM_T, XMM_T, xmm(XMM_X));
    element_shift(t, SHIFT_SHL, DF_HALF, XMM_X, XMM_X, BIT_4_TO_TOP);
    x86_vex_immediate(&t->x, PBLENDVB, XMM_S, XMM_T, xmm(XMM_S), XMM_X << 4);

    vector_op(t, V_AND, XMM_D, XMM_D, splat(t, DF_BYTE, VSHF_ZERO));
    element_op(t, E_EQUAL, DF_BYTE, XMM_D, XMM_D, splat(t, DF_BYTE, 0));
    vector_op(t, V_AND, XMM_S, XMM_S, xmm(XMM_D));
    wr_store(t, WD(word), XMM_S);
}

EMITTER(msa_ld, set_vector(t, word, V_LOAD, address_of(t, word, ACCESS_LOAD)))
EMITTER(msa_move_v, wr_load(t, XMM_S, WS(word)); wr_store(t, WD(word), XMM_S))
EMITTER(msa_ldi, set_vector(t, word, V_LOAD, splat(t, DF_3R(word), (uint64_t)(int32_t)LDI_VALUE(word))))
EMITTER(msa_splati, set_vector(t, word, broadcast[element_format(word)], named_element(word, WS(word))))
EMITTER(msa_copy_s, copy_element(t, word, X86_MOVSX8, X86_MOVSX16))
EMITTER(msa_copy_u, copy_element(t, word, X86_MOVZX8, X86_MOVZX16))
EMITTER(msa_insert, set_element(t, word, gpr_read(t, WS(word), RAX)))
EMITTER(msa_pckev, permute(t, word, PERMUTE_PCKEV))
EMITTER(msa_pckod, permute(t, word, PERMUTE_PCKOD))
EMITTER(msa_ilvl, permute(t, word, PERMUTE_ILVL))
EMITTER(msa_ilvr, permute(t, word, PERMUTE_ILVR))
EMITTER(msa_ilvev, permute(t, word, PERMUTE_ILVEV))
EMITTER(msa_ilvod, permute(t, word, PERMUTE_ILVOD))

const struct native native_msa[INSNS] = {
    [INSN_msa_bz_v] = {.test = all_zero},
    [INSN_msa_bnz_v] = {.test = not_all_zero},
    [INSN_msa_bz] = {.test = any_zero},
    [INSN_msa_bnz] = {.test = none_zero},
    NATIVE(msa_ld, READS_RD),
    NATIVE(msa_st, READS_RD),
    NATIVE(lsa, READS_RS | READS_RT | WRITES_RD | KEEPS_RCX),
    NATIVE(msa_copy_s, WRITES_SA | KEEPS_RCX),
    NATIVE(msa_copy_u, WRITES_SA | KEEPS_RCX),
    NATIVE(msa_insert, READS_RD | KEEPS_RCX),
    NATIVE(msa_fill, READS_RD | KEEPS_RCX),
    NATIVE(msa_splat, READS_RT | KEEPS_RCX),
    NATIVE(msa_pckev, KEEPS_RCX),
    NATIVE(msa_pckod, KEEPS_RCX),
    NATIVE(msa_ilvl, KEEPS_RCX),
    NATIVE(msa_ilvr, KEEPS_RCX),
    NATIVE(msa_ilvev, KEEPS_RCX),
    NATIVE(msa_ilvod, KEEPS_RCX),
    NATIVE(msa_move_v, KEEPS_RCX),
    NATIVE(msa_ldi, KEEPS_RCX),
    NATIVE(msa_splati, KEEPS_RCX),
    NATIVE(msa_insve, KEEPS_RCX),
    NATIVE(msa_sldi, KEEPS_RCX),
    NATIVE(msa_shf, KEEPS_RCX),
    NATIVE(msa_vshf, KEEPS_RCX),
};
