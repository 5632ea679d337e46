/* Native code for the integer instructions that touch only registers. */
#include "core/jit/translator.h"

bool keeps_flags(const struct instruction *instruction)
{
    return instruction->insn == INSN_addiu || instruction->insn == INSN_addu || instruction->insn == INSN_lui ||
           (instruction->insn == INSN_or && RT(instruction->word) == 0);
}

void emit_compare(struct translator *t, uint32_t first, uint32_t second)
{
    const struct x86_operand left = gpr_operand(t, first);
    if (second != 0)
        x86_alu(&t->x, W32, ALU_CMP, gpr_read(t, first, RAX), gpr_operand(t, second));
    else if (left.in_memory)
        x86_alu_immediate(&t->x, W32, ALU_CMP, left, 0);
    else
        x86_op(&t->x, W32, X86_TEST, left.base, left);
}

static void set_constant(struct translator *t, uint32_t to, uint32_t value)
{
    if (to)
        x86_set(&t->x, gpr_operand(t, to), value);
}

static void copy(struct translator *t, uint32_t to, uint32_t from)
{
    if (from == 0)
        set_constant(t, to, 0);
    else if (to != from)
        gpr_write(t, to, gpr_read(t, from, gpr_target(t, to)));
}

/* Starts a result as a copy of `from`, in the register that it returns. */
static enum x86_reg begin(struct translator *t, uint32_t to, uint32_t from)
{
    const enum x86_reg result = gpr_target(t, to);
    x86_load(&t->x, W32, result, gpr_operand(t, from));
    return result;
}

/* The same for a result that still needs `other`, which must not be overwritten first. */
static enum x86_reg begin_beside(struct translator *t, uint32_t to, uint32_t from, uint32_t other)
{
    return begin(t, to == other && to != from ? 0 : to, from);
}

static void emit_addiu(struct translator *t, uint32_t word)
{
    const enum x86_reg result = gpr_target(t, RT(word));
    if (RS(word) == 0) {
        set_constant(t, RT(word), SIMM(word));
        return;
    }
    x86_op(&t->x, W32, X86_LEA, result, x86_at(gpr_read(t, RS(word), RAX), (int32_t)SIMM(word)));
    gpr_write(t, RT(word), result);
}

static void emit_addu(struct translator *t, uint32_t word)
{
    if (RS(word) == 0 || RT(word) == 0) {
        copy(t, RD(word), RS(word) | RT(word));
        return;
    }
    const enum x86_reg result = gpr_target(t, RD(word));
    const bool both_in_memory = gpr_operand(t, RS(word)).in_memory && gpr_operand(t, RT(word)).in_memory;
    if (both_in_memory && !t->in_branch) {
        x86_alu(&t->x, W32, ALU_ADD, begin(t, RD(word), RS(word)), gpr_operand(t, RT(word)));
    } else {
        /* No look-up is shared across a branch, so RCX is free there. */
        const enum x86_reg first = gpr_read(t, RS(word), RAX);
        x86_op(&t->x, W32, X86_LEA, result, x86_indexed(first, gpr_read(t, RT(word), both_in_memory ? RCX : RAX), 0));
    }
    gpr_write(t, RD(word), result);
}

static void emit_lui(struct translator *t, uint32_t word)
{
    set_constant(t, RT(word), word << 16);
}

static void logic_immediate(struct translator *t, uint32_t word, enum x86_alu op)
{
    const enum x86_reg result = begin(t, RT(word), RS(word));
    x86_alu_immediate(&t->x, W32, op, x86_reg(result), (int32_t)UIMM(word));
    gpr_write(t, RT(word), result);
}

/* Leaves the result in the register that it returns, unwritten. */
static enum x86_reg commutative(struct translator *t, uint32_t word, uint32_t opcode)
{
    const bool swap = RD(word) == RT(word);
    const enum x86_reg result = begin(t, RD(word), swap ? RT(word) : RS(word));
    x86_op(&t->x, W32, opcode, result, gpr_operand(t, swap ? RS(word) : RT(word)));
    return result;
}

static void emit_or(struct translator *t, uint32_t word)
{
    if (RS(word) == 0 || RT(word) == 0)
        copy(t, RD(word), RS(word) | RT(word));
    else
        gpr_write(t, RD(word), commutative(t, word, X86_ALU(ALU_OR)));
}

static void emit_nor(struct translator *t, uint32_t word)
{
    const enum x86_reg result = RS(word) == 0 ? begin(t, RD(word), RT(word)) : commutative(t, word, X86_ALU(ALU_OR));
    x86_unary(&t->x, W32, UNARY_NOT, x86_reg(result));
    gpr_write(t, RD(word), result);
}

static void emit_subu(struct translator *t, uint32_t word)
{
    const enum x86_reg result = begin_beside(t, RD(word), RS(word), RT(word));
    x86_alu(&t->x, W32, ALU_SUB, result, gpr_operand(t, RT(word)));
    gpr_write(t, RD(word), result);
}

static void checked(struct translator *t, uint32_t word, enum x86_alu op)
{
    x86_alu(&t->x, W32, op, begin(t, 0, RS(word)), gpr_operand(t, RT(word)));
    x86_jump_if(&t->x, CC_O, slow_path(t));
    gpr_write(t, RD(word), RAX);
}

static void emit_addi(struct translator *t, uint32_t word)
{
    x86_alu_immediate(&t->x, W32, ALU_ADD, x86_reg(begin(t, 0, RS(word))), (int32_t)SIMM(word));
    x86_jump_if(&t->x, CC_O, slow_path(t));
    gpr_write(t, RT(word), RAX);
}

static void write_condition(struct translator *t, uint32_t to, enum x86_condition condition)
{
    const enum x86_reg result = gpr_target(t, to);
    x86_set(&t->x, x86_reg(result), 0);
    x86_set_if(&t->x, condition, result);
    gpr_write(t, to, result);
}

static void set_less(struct translator *t, uint32_t word, enum x86_condition less)
{
    emit_compare(t, RS(word), RT(word));
    write_condition(t, RD(word), less);
}

static void set_less_immediate(struct translator *t, uint32_t word, enum x86_condition less)
{
    x86_alu_immediate(&t->x, W32, ALU_CMP, gpr_operand(t, RS(word)), (int32_t)SIMM(word));
    write_condition(t, RT(word), less);
}

static void move_if(struct translator *t, uint32_t word, enum x86_condition condition)
{
    emit_compare(t, RT(word), 0);
    const enum x86_reg result = begin(t, RD(word), RD(word));
    x86_op(&t->x, W32, X86_CMOV + condition, result, gpr_operand(t, RS(word)));
    gpr_write(t, RD(word), result);
}

static void shift(struct translator *t, uint32_t word, enum x86_shift op)
{
    if (RD(word) == 0)
        return;
    const enum x86_reg result = begin(t, RD(word), RT(word));
    x86_shift(&t->x, W32, op, x86_reg(result), SA(word));
    gpr_write(t, RD(word), result);
}

static void shift_variable(struct translator *t, uint32_t word, enum x86_shift op)
{
    x86_load(&t->x, W32, RCX, gpr_operand(t, RS(word)));
    const enum x86_reg result = begin(t, RD(word), RT(word));
    x86_shift_by_cl(&t->x, W32, op, x86_reg(result));
    gpr_write(t, RD(word), result);
}

static void extend(struct translator *t, uint32_t word, enum x86_width width, uint32_t opcode)
{
    const enum x86_reg result = gpr_target(t, RD(word));
    x86_op(&t->x, width, opcode, result, gpr_operand(t, RT(word)));
    gpr_write(t, RD(word), result);
}

static void emit_ext(struct translator *t, uint32_t word)
{
    const enum x86_reg result = begin(t, RT(word), RS(word));
    x86_shift(&t->x, W32, SHIFT_SHR, x86_reg(result), SA(word));
    x86_alu_immediate(&t->x, W32, ALU_AND, x86_reg(result), (int32_t)BITS(RD(word), 0));
    gpr_write(t, RT(word), result);
}

static void emit_ins(struct translator *t, uint32_t word)
{
    const struct x86_operand rt = gpr_operand(t, RT(word));
    if (RT(word) == 0)
        return;
    x86_shift(&t->x, W32, SHIFT_SHL, x86_reg(begin(t, 0, RS(word))), SA(word));
    x86_alu(&t->x, W32, ALU_XOR, RAX, rt);
    x86_alu_immediate(&t->x, W32, ALU_AND, x86_reg(RAX), (int32_t)BITS(RD(word), SA(word)));
    x86_alu_to(&t->x, W32, ALU_XOR, rt, RAX);
}

static void emit_wsbh(struct translator *t, uint32_t word)
{
    const enum x86_reg result = begin(t, RD(word), RT(word));
    x86_byte_swap(&t->x, result);
    x86_shift(&t->x, W32, SHIFT_ROR, x86_reg(result), 16);
    gpr_write(t, RD(word), result);
}

static void count_leading(struct translator *t, uint32_t word, bool ones)
{
    struct x86 *x = &t->x;
    begin(t, 0, RS(word));
    if (ones)
        x86_unary(x, W32, UNARY_NOT, x86_reg(RAX));
    /* BSR gives the number of the highest bit set, and 63 in place of none comes out as 32. */
    x86_set(x, x86_reg(RCX), 63);
    x86_op(x, W32, X86_BSR, RAX, x86_reg(RAX));
    x86_op(x, W32, X86_CMOV + CC_E, RAX, x86_reg(RCX));
    x86_alu_immediate(x, W32, ALU_XOR, x86_reg(RAX), 31);
    gpr_write(t, RD(word), RAX);
}

/* Leaves all 64 bits in RAX. */
static void product(struct translator *t, uint32_t word, bool is_signed)
{
    if (is_signed) {
        x86_op(&t->x, W64, X86_MOVSXD, RAX, gpr_operand(t, RS(word)));
        x86_op(&t->x, W64, X86_MOVSXD, RCX, gpr_operand(t, RT(word)));
    } else {
        begin(t, 0, RS(word));
    }
    x86_op(&t->x, W64, X86_IMUL, RAX, x86_reg(is_signed ? RCX : gpr_read(t, RT(word), RCX)));
}

static void multiply(struct translator *t, uint32_t word, bool is_signed)
{
    product(t, word, is_signed);
    x86_store(&t->x, W32, VPE_FIELD(lo), RAX);
    x86_shift(&t->x, W64, SHIFT_SHR, x86_reg(RAX), 32);
    x86_store(&t->x, W32, VPE_FIELD(hi), RAX);
}

static void accumulate(struct translator *t, uint32_t word, bool is_signed, bool subtract)
{
    product(t, word, is_signed);
    x86_load(&t->x, W64, RCX, x86_reg(RAX));
    x86_shift(&t->x, W64, SHIFT_SHR, x86_reg(RCX), 32);
    x86_alu_to(&t->x, W32, subtract ? ALU_SUB : ALU_ADD, VPE_FIELD(lo), RAX);
    x86_alu_to(&t->x, W32, subtract ? ALU_SBB : ALU_ADC, VPE_FIELD(hi), RCX);
}

static void divide(struct translator *t, uint32_t word, bool is_signed)
{
    struct x86 *x = &t->x;
    /* The host would trap on a divisor of 0, and can on -1. */
    x86_load(x, W32, RCX, gpr_operand(t, RT(word)));
    x86_op(x, W32, X86_LEA, RAX, x86_at(RCX, 1));
    x86_alu_immediate(x, W32, ALU_CMP, x86_reg(RAX), 1);
    x86_jump_if(x, CC_BE, slow_path(t));
    begin(t, 0, RS(word));
    x86_push(x, RDX);
    if (is_signed)
        x86_byte(x, X86_CDQ);
    else
        x86_set(x, x86_reg(RDX), 0);
    x86_unary(x, W32, is_signed ? UNARY_IDIV : UNARY_DIV, x86_reg(RCX));
    x86_store(x, W32, VPE_FIELD(lo), RAX);
    x86_store(x, W32, VPE_FIELD(hi), RDX);
    x86_pop(x, RDX);
}

static void move_from(struct translator *t, uint32_t word, struct x86_operand field)
{
    const enum x86_reg result = gpr_target(t, RD(word));
    x86_load(&t->x, W32, result, field);
    gpr_write(t, RD(word), result);
}

static void trap_if(struct translator *t, uint32_t word, enum x86_condition condition)
{
    emit_compare(t, RS(word), RT(word));
    x86_jump_if(&t->x, condition, slow_path(t));
}

EMITTER(sll, shift(t, word, SHIFT_SHL))
EMITTER(srl, shift(t, word, SHIFT_SHR))
EMITTER(sra, shift(t, word, SHIFT_SAR))
EMITTER(rotr, shift(t, word, SHIFT_ROR))
EMITTER(sllv, shift_variable(t, word, SHIFT_SHL))
EMITTER(srlv, shift_variable(t, word, SHIFT_SHR))
EMITTER(srav, shift_variable(t, word, SHIFT_SAR))
EMITTER(rotrv, shift_variable(t, word, SHIFT_ROR))
EMITTER(slti, set_less_immediate(t, word, CC_L))
EMITTER(sltiu, set_less_immediate(t, word, CC_B))
EMITTER(andi, logic_immediate(t, word, ALU_AND))
EMITTER(ori, logic_immediate(t, word, ALU_OR))
EMITTER(xori, logic_immediate(t, word, ALU_XOR))
EMITTER(add, checked(t, word, ALU_ADD))
EMITTER(sub, checked(t, word, ALU_SUB))
EMITTER(and, gpr_write(t, RD(word), commutative(t, word, X86_ALU(ALU_AND))))
EMITTER(xor, gpr_write(t, RD(word), commutative(t, word, X86_ALU(ALU_XOR))))
EMITTER(mul, gpr_write(t, RD(word), commutative(t, word, X86_IMUL)))
EMITTER(slt, set_less(t, word, CC_L))
EMITTER(sltu, set_less(t, word, CC_B))
EMITTER(movz, move_if(t, word, CC_E))
EMITTER(movn, move_if(t, word, CC_NE))
EMITTER(seb, extend(t, word, W8, X86_MOVSX8))
EMITTER(seh, extend(t, word, W32, X86_MOVSX16))
EMITTER(clz, count_leading(t, word, false))
EMITTER(clo, count_leading(t, word, true))
EMITTER(mult, multiply(t, word, true))
EMITTER(multu, multiply(t, word, false))
EMITTER(madd, accumulate(t, word, true, false))
EMITTER(maddu, accumulate(t, word, false, false))
EMITTER(msub, accumulate(t, word, true, true))
EMITTER(msubu, accumulate(t, word, false, true))
EMITTER(div, divide(t, word, true))
EMITTER(divu, divide(t, word, false))
EMITTER(mfhi, move_from(t, word, VPE_FIELD(hi)))
EMITTER(mflo, move_from(t, word, VPE_FIELD(lo)))
EMITTER(mthi, x86_store(&t->x, W32, VPE_FIELD(hi), gpr_read(t, RS(word), RAX)))
EMITTER(mtlo, x86_store(&t->x, W32, VPE_FIELD(lo), gpr_read(t, RS(word), RAX)))
EMITTER(teq, trap_if(t, word, CC_E))
EMITTER(tne, trap_if(t, word, CC_NE))

enum {
    RD_OF_RT = READS_RT | WRITES_RD | KEEPS_RCX,
    RT_OF_RS = READS_RS | WRITES_RT | KEEPS_RCX,
    RD_OF_BOTH = READS_RS | READS_RT | WRITES_RD | KEEPS_RCX,
    BOTH = READS_RS | READS_RT,
};

const struct native native_integer[INSNS] = {
    NATIVE(sll, RD_OF_RT),
    NATIVE(srl, RD_OF_RT),
    NATIVE(sra, RD_OF_RT),
    NATIVE(rotr, RD_OF_RT),
    NATIVE(sllv, BOTH | WRITES_RD),
    NATIVE(srlv, BOTH | WRITES_RD),
    NATIVE(srav, BOTH | WRITES_RD),
    NATIVE(rotrv, BOTH | WRITES_RD),
    NATIVE(addiu, RT_OF_RS),
    NATIVE(addi, RT_OF_RS),
    NATIVE(slti, RT_OF_RS),
    NATIVE(sltiu, RT_OF_RS),
    NATIVE(andi, RT_OF_RS),
    NATIVE(ori, RT_OF_RS),
    NATIVE(xori, RT_OF_RS),
    NATIVE(lui, WRITES_RT | KEEPS_RCX),
    NATIVE(add, RD_OF_BOTH),
    NATIVE(addu, RD_OF_BOTH),
    NATIVE(sub, RD_OF_BOTH),
    NATIVE(subu, RD_OF_BOTH),
    NATIVE(and, RD_OF_BOTH),
    NATIVE(or, RD_OF_BOTH),
    NATIVE(xor, RD_OF_BOTH),
    NATIVE(nor, RD_OF_BOTH),
    NATIVE(slt, RD_OF_BOTH),
    NATIVE(sltu, RD_OF_BOTH),
    NATIVE(movz, RD_OF_BOTH),
    NATIVE(movn, RD_OF_BOTH),
    NATIVE(mul, RD_OF_BOTH),
    NATIVE(mult, BOTH),
    NATIVE(multu, BOTH),
    NATIVE(madd, BOTH),
    NATIVE(maddu, BOTH),
    NATIVE(msub, BOTH),
    NATIVE(msubu, BOTH),
    NATIVE(div, BOTH),
    NATIVE(divu, BOTH),
    NATIVE(mfhi, WRITES_RD | KEEPS_RCX),
    NATIVE(mflo, WRITES_RD | KEEPS_RCX),
    NATIVE(mthi, READS_RS | KEEPS_RCX),
    NATIVE(mtlo, READS_RS | KEEPS_RCX),
    NATIVE(ext, RT_OF_RS),
    NATIVE(ins, RT_OF_RS | READS_RT),
    NATIVE(wsbh, RD_OF_RT),
    NATIVE(seb, RD_OF_RT),
    NATIVE(seh, RD_OF_RT),
    NATIVE(clz, READS_RS | WRITES_RD),
    NATIVE(clo, READS_RS | WRITES_RD),
    NATIVE(teq, BOTH | KEEPS_RCX),
    NATIVE(tne, BOTH | KEEPS_RCX),
};
