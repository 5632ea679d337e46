/* Native code for the FPU's loads, stores, moves and branches. It can do without host vectors. */
#include "core/fpu/fpu.h"
#include "core/jit/vector.h"

struct x86_operand fpr_operand(struct translator *t, enum float_format format, uint32_t number)
{
    const bool fr = !(t->likely_permits & PERMIT_FR0);
    if (number & 1)
        emit_require(t, fr ? PERMIT_FR1 : PERMIT_FR0);
    const uint32_t holder = fpr_holder(fr, number);
    return wr_operand(holder, bits_if(format == FLOAT_SINGLE && holder != number, sizeof(uint32_t)));
}

static struct x86_operand high_word(struct translator *t, uint32_t number)
{
    struct x86_operand operand = fpr_operand(t, FLOAT_DOUBLE, number);
    operand.offset += (int32_t)sizeof(uint32_t);
    return operand;
}

static enum x86_width width_of(enum float_format format)
{
    return format == FLOAT_DOUBLE ? W64 : W32;
}

static bool is_fpr(struct x86_operand operand)
{
    return operand.base == REG_VPE;
}

/* Each side is an FPU register or the simulated memory. */
static void copy(struct translator *t, enum float_format format, struct x86_operand to, struct x86_operand from)
{
    const uint32_t size = BIT(format);
    if (!x86_has_vectors()) {
        x86_load(&t->x, width_of(format), RAX, from);
        x86_store(&t->x, width_of(format), to, RAX);
        return;
    }
    if (is_fpr(from))
        held_load(&t->held, &t->x, size, XMM_S, from);
    else
        vector_load(&t->x, size, XMM_S, from);
    if (is_fpr(to))
        held_store(&t->held, &t->x, size, to, XMM_S);
    else
        vector_store(&t->x, size, to, XMM_S);
}

static struct x86_operand address_of(struct translator *t, uint32_t word, uint32_t size, enum access access)
{
    if (t->region.code[t->index].native->size)
        return emit_address(t, RS(word), (int32_t)SIMM(word), size, access);
    x86_load(&t->x, W32, RAX, gpr_operand(t, RS(word)));
    x86_alu(&t->x, W32, ALU_ADD, RAX, gpr_operand(t, RT(word)));
    return emit_address_in_rax(t, size, size, access);
}

static void transfer(struct translator *t, uint32_t word, enum float_format format, uint32_t number, enum access access)
{
    const struct x86_operand fpr = fpr_operand(t, format, number);
    const struct x86_operand memory = address_of(t, word, BIT(format), access);
    copy(t, format, access == ACCESS_LOAD ? fpr : memory, access == ACCESS_LOAD ? memory : fpr);
}

static void move_from(struct translator *t, uint32_t word, struct x86_operand fpr)
{
    const enum x86_reg result = gpr_target(t, RT(word));
    x86_load(&t->x, W32, result, fpr);
    gpr_write(t, RT(word), result);
}

static void move_to(struct translator *t, uint32_t word, struct x86_operand fpr)
{
    x86_store(&t->x, W32, fpr, gpr_read(t, RT(word), RAX));
    held_forget(&t->held, fpr);
}

static enum x86_condition condition_holds(struct translator *t, uint32_t word)
{
    x86_test_immediate(&t->x, W32, VPE_FIELD(fcsr), (int32_t)fcsr_fcc(TESTED_CC(word)));
    return WANTS_TRUE(word) ? CC_NE : CC_E;
}

static enum x86_condition rt_is_zero(struct translator *t, uint32_t word)
{
    emit_compare(t, RT(word), 0);
    return CC_E;
}

static enum x86_condition rt_is_not_zero(struct translator *t, uint32_t word)
{
    return x86_negate(rt_is_zero(t, word));
}

static void emit_mov_fmt(struct translator *t, uint32_t word)
{
    const enum float_format format = cop1_format(word);
    const struct x86_operand to = fpr_operand(t, format, FD(word));
    copy(t, format, to, fpr_operand(t, format, FS(word)));
}

static void move_if(struct translator *t, uint32_t word,
                    enum x86_condition (*test)(struct translator *t, uint32_t word))
{
    const enum float_format format = cop1_format(word);
    const enum x86_width width = width_of(format);
    const struct x86_operand to = fpr_operand(t, format, FD(word));
    x86_load(&t->x, width, RAX, fpr_operand(t, format, FS(word)));
    x86_op(&t->x, width, X86_CMOV + x86_negate(test(t, word)), RAX, to);
    x86_store(&t->x, width, to, RAX);
    held_forget(&t->held, to);
}

static void emit_movci(struct translator *t, uint32_t word)
{
    const enum x86_reg result = gpr_read(t, RD(word), RAX);
    x86_op(&t->x, W32, X86_CMOV + condition_holds(t, word), result, gpr_operand(t, RS(word)));
    gpr_write(t, RD(word), result);
}

EMITTER(lwc1, transfer(t, word, FLOAT_SINGLE, FT(word), ACCESS_LOAD))
EMITTER(ldc1, transfer(t, word, FLOAT_DOUBLE, FT(word), ACCESS_LOAD))
EMITTER(swc1, transfer(t, word, FLOAT_SINGLE, FT(word), ACCESS_STORE))
EMITTER(sdc1, transfer(t, word, FLOAT_DOUBLE, FT(word), ACCESS_STORE))
EMITTER(lwxc1, transfer(t, word, FLOAT_SINGLE, FD(word), ACCESS_LOAD))
EMITTER(ldxc1, transfer(t, word, FLOAT_DOUBLE, FD(word), ACCESS_LOAD))
EMITTER(swxc1, transfer(t, word, FLOAT_SINGLE, FS(word), ACCESS_STORE))
EMITTER(sdxc1, transfer(t, word, FLOAT_DOUBLE, FS(word), ACCESS_STORE))
EMITTER(prefx, (void)t; (void)word)
EMITTER(mfc1, move_from(t, word, fpr_operand(t, FLOAT_SINGLE, FS(word))))
EMITTER(mtc1, move_to(t, word, fpr_operand(t, FLOAT_SINGLE, FS(word))))
EMITTER(mfhc1, move_from(t, word, high_word(t, FS(word))))
EMITTER(mthc1, move_to(t, word, high_word(t, FS(word))))
EMITTER(movz_fmt, move_if(t, word, rt_is_zero))
EMITTER(movn_fmt, move_if(t, word, rt_is_not_zero))
EMITTER(movcf_fmt, move_if(t, word, condition_holds))

const struct native native_fpu_moves[INSNS] = {
    [INSN_lwc1] = {.emit = emit_lwc1, .traits = READS_RS, .size = 4},
    [INSN_ldc1] = {.emit = emit_ldc1, .traits = READS_RS, .size = 8},
    [INSN_swc1] = {.emit = emit_swc1, .traits = READS_RS, .size = 4},
    [INSN_sdc1] = {.emit = emit_sdc1, .traits = READS_RS, .size = 8},
    NATIVE(lwxc1, READS_RS | READS_RT),
    NATIVE(ldxc1, READS_RS | READS_RT),
    NATIVE(swxc1, READS_RS | READS_RT),
    NATIVE(sdxc1, READS_RS | READS_RT),
    NATIVE(prefx, KEEPS_RCX),
    NATIVE(mfc1, WRITES_RT | KEEPS_RCX),
    NATIVE(mfhc1, WRITES_RT | KEEPS_RCX),
    NATIVE(mtc1, READS_RT | KEEPS_RCX),
    NATIVE(mthc1, READS_RT | KEEPS_RCX),
    NATIVE(mov_fmt, KEEPS_RCX),
    NATIVE(movz_fmt, READS_RT | KEEPS_RCX),
    NATIVE(movn_fmt, READS_RT | KEEPS_RCX),
    NATIVE(movcf_fmt, KEEPS_RCX),
    NATIVE(movci, READS_RS | READS_RD | WRITES_RD | KEEPS_RCX),
    [INSN_bc1] = {.test = condition_holds},
    [INSN_bc1l] = {.test = condition_holds},
};
