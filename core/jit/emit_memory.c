/* The inline soft TLB, and native code for the integer loads and stores. */
#include "core/jit/translator.h"

/* Accesses that share a look-up all go the slow way when they straddle two pages, so they must lie close together. */
enum { WIDEST_SHARED_SPAN = 128 };

/* What one look-up must vouch for, from a base register. */
struct reach {
    int32_t low, high; /* offsets, each a multiple of `alignment` apart */
    uint32_t alignment;
    bool loads, stores;
};

static struct x86_operand slot_field(size_t offset)
{
    return x86_indexed(REG_VPE, RCX, (int32_t)(vpe_data_slots_offset() + offset) - VPE_BIAS);
}

static void check_tag(struct translator *t, size_t tag, uint32_t alignment)
{
    x86_alu(&t->x, W64, ALU_XOR, RAX, slot_field(tag));
    x86_test_immediate(&t->x, W64, x86_reg(RAX), ~(int32_t)(PAGE_BYTES - alignment));
    x86_jump_if(&t->x, CC_NE, slow_path(t));
}

static void key_in(struct translator *t, enum x86_width width, enum x86_reg to, uint32_t base, int32_t offset)
{
    x86_op(&t->x, width, X86_LEA, to, x86_indexed(REG_SPACE, gpr_read(t, base, RAX), offset));
}

/* Leaves the addend in RCX. The slot is that of the low end, so a high end in another page cannot match its tag. */
static void look_up(struct translator *t, uint32_t base, const struct reach *reach)
{
    const enum x86_reg reg = gpr_read(t, base, RAX);
    x86_op(&t->x, W32, X86_LEA, RCX, x86_indexed(REG_SPACE, reg, reach->low));
    x86_op(&t->x, W64, X86_LEA, RAX, x86_indexed(REG_SPACE, reg, reach->high));
    emit_slot_offset(t, t->cpu->data_slots);
    if (reach->loads)
        check_tag(t, offsetof(struct soft_slot, read_tag), reach->alignment);
    if (reach->loads && reach->stores)
        key_in(t, W64, RAX, base, reach->high);
    if (reach->stores)
        check_tag(t, offsetof(struct soft_slot, write_tag), reach->alignment);
    x86_load(&t->x, W64, RCX, slot_field(offsetof(struct soft_slot, addend)));
    if (gpr_operand(t, base).in_memory)
        x86_alu(&t->x, W64, ALU_ADD, RCX, x86_reg(gpr_read(t, base, RAX)));
}

/* A base that has no host register has been added into RCX. */
static struct x86_operand looked_up(const struct translator *t, uint32_t base, int32_t offset)
{
    const struct x86_operand operand = gpr_operand(t, base);
    return x86_indexed(RCX, operand.in_memory ? NO_REG : operand.base, offset);
}

/* Widens the reach to one more access, if it stays narrow and one check can show all of them aligned. */
static bool widen(struct reach *reach, const struct instruction *access)
{
    const int32_t offset = (int32_t)SIMM(access->word);
    const uint32_t size = access->native->size;
    struct reach wider = *reach;
    wider.alignment = max_u32(reach->alignment, size);
    wider.low = (offset < reach->low ? offset : reach->low) & -(int32_t)wider.alignment;
    wider.high = (offset > reach->high ? offset : reach->high) & -(int32_t)wider.alignment;
    wider.loads |= isa_table[access->insn].effect == EFFECT_LOAD;
    wider.stores |= isa_table[access->insn].effect == EFFECT_STORE;
    if ((uint32_t)offset % size || wider.high - wider.low > WIDEST_SHARED_SPAN)
        return false;
    *reach = wider;
    return true;
}

/* Looks ahead for accesses that can use the current one's look-up, as a function's saves and restores do. */
static void plan_sharing(struct translator *t, uint32_t base, struct reach *reach)
{
    const struct block *block = t->block;
    const struct instruction *code = t->region.code;
    const uint32_t end = (uint32_t)block->first + block->count - bits_if(block->end == END_BRANCH, 2);
    if (t->in_branch || t->slow || !code[t->index].native->size || (uint32_t)reach->low % reach->alignment)
        return;
    for (uint32_t index = t->index + 1; index < end && !(instruction_writes(&code[index - 1]) & BIT(base)); index++) {
        const struct native *native = code[index].native;
        if (native && !native->size && (native->traits & KEEPS_RCX))
            continue;
        if (!native || !native->size || RS(code[index].word) != base || !widen(reach, &code[index]))
            break;
        t->sharing = true;
        t->shared_last = index;
    }
}

struct x86_operand emit_address(struct translator *t, uint32_t base, int32_t offset, uint32_t size, enum access access)
{
    if (!t->sharing) {
        struct reach reach = {offset, offset, size, access == ACCESS_LOAD, access == ACCESS_STORE};
        plan_sharing(t, base, &reach);
        look_up(t, base, &reach);
    }
    emit_data_check(t, looked_up(t, base, offset), access);
    return looked_up(t, base, offset);
}

struct x86_operand emit_span(struct translator *t, uint32_t base, int32_t offset, uint32_t span, enum access access)
{
    look_up(t, base,
            &(struct reach){offset, offset + (int32_t)span - 1, 1, access == ACCESS_LOAD, access == ACCESS_STORE});
    emit_data_check(t, looked_up(t, base, offset), access);
    emit_data_check(t, looked_up(t, base, offset + (int32_t)span - 1), access);
    return looked_up(t, base, offset);
}

struct x86_operand emit_address_in_rax(struct translator *t, uint32_t span, uint32_t alignment, enum access access)
{
    struct x86 *x = &t->x;
    const int32_t last = (int32_t)(span - alignment);
    const size_t tag =
        access == ACCESS_LOAD ? offsetof(struct soft_slot, read_tag) : offsetof(struct soft_slot, write_tag);
    x86_op(x, W32, X86_LEA, RCX, x86_indexed(REG_SPACE, RAX, 0));
    x86_op(x, W64, X86_LEA, RAX, x86_indexed(REG_SPACE, RAX, last));
    emit_slot_offset(t, t->cpu->data_slots);
    check_tag(t, tag, alignment);
    /* The check has left only the offset in the page, and the tag gives back the rest of the address. */
    x86_alu(x, W64, ALU_ADD, RAX, slot_field(tag));
    x86_alu(x, W64, ALU_SUB, RAX, x86_reg(REG_SPACE));
    x86_load(x, W64, RCX, slot_field(offsetof(struct soft_slot, addend)));
    x86_alu(x, W64, ALU_ADD, RCX, x86_reg(RAX));
    emit_data_check(t, x86_at(RCX, -last), access);
    if (last)
        emit_data_check(t, x86_at(RCX, 0), access);
    return x86_at(RCX, -last);
}

static struct x86_operand operand_of(struct translator *t, uint32_t word, enum access access)
{
    return emit_address(t, RS(word), (int32_t)SIMM(word), t->region.code[t->index].native->size, access);
}

static void load(struct translator *t, uint32_t word, uint32_t opcode)
{
    const enum x86_reg result = gpr_target(t, RT(word));
    x86_op(&t->x, W32, opcode, result, operand_of(t, word, ACCESS_LOAD));
    gpr_write(t, RT(word), result);
}

static void store(struct translator *t, uint32_t word, enum x86_width width)
{
    const struct x86_operand place = operand_of(t, word, ACCESS_STORE);
    x86_store(&t->x, width, place, gpr_read(t, RT(word), RAX));
}

static void effective_address(struct translator *t, uint32_t word, enum x86_reg to)
{
    x86_op(&t->x, W32, X86_LEA, to, x86_at(gpr_read(t, RS(word), to), (int32_t)SIMM(word)));
}

/* rt takes the aligned word shifted by whole bytes, and keeps what the shift leaves empty. */
static void load_part(struct translator *t, uint32_t word, bool left)
{
    struct x86 *x = &t->x;
    const struct x86_operand rt = gpr_operand(t, RT(word));
    effective_address(t, word, RAX);
    x86_alu_immediate(x, W32, ALU_AND, x86_reg(RAX), -4);
    x86_load(x, W32, RAX, emit_address_in_rax(t, 4, 4, ACCESS_LOAD));
    if (RT(word) == 0)
        return;
    effective_address(t, word, RCX);
    if (left)
        x86_unary(x, W32, UNARY_NOT, x86_reg(RCX));
    x86_shift(x, W32, SHIFT_SHL, x86_reg(RCX), 3);
    x86_shift_by_cl(x, W32, left ? SHIFT_ROR : SHIFT_ROL, rt);
    x86_alu(x, W32, ALU_XOR, RAX, rt);
    x86_shift_by_cl(x, W32, left ? SHIFT_ROL : SHIFT_ROR, rt);
    x86_shift_by_cl(x, W32, left ? SHIFT_SHL : SHIFT_SHR, x86_reg(RAX));
    x86_alu_to(x, W32, ALU_XOR, rt, RAX);
}

/* A byte at a time, as the rest of the word may be another VPE's: from the address down for SWL, and up for SWR. */
static void store_part(struct translator *t, uint32_t word, bool left)
{
    struct x86 *x = &t->x;
    const x86_label next = x86_new_label(x);
    effective_address(t, word, RAX);
    const struct x86_operand place = emit_address_in_rax(t, 1, 1, ACCESS_STORE);
    x86_load(x, W32, RAX, gpr_operand(t, RT(word)));
    if (left) {
        x86_byte_swap(x, RAX);
        x86_alu_immediate(x, W64, ALU_ADD, x86_reg(RCX), 1);
    }
    x86_bind(x, next);
    x86_alu_immediate(x, W64, ALU_ADD, x86_reg(RCX), left ? -1 : 1);
    x86_store(x, W8, x86_at(place.base, left ? 0 : -1), RAX);
    x86_shift(x, W32, SHIFT_SHR, x86_reg(RAX), 8);
    x86_test_immediate(x, W8, x86_reg(RCX), 3);
    x86_jump_if(x, CC_NE, next);
}

static void emit_sync(struct translator *t, uint32_t word)
{
    (void)word;
    if (t->cpu->parallel)
        x86_fence(&t->x);
}

EMITTER(pref, (void)t; (void)word)
EMITTER(lb, load(t, word, X86_MOVSX8))
EMITTER(lbu, load(t, word, X86_MOVZX8))
EMITTER(lh, load(t, word, X86_MOVSX16))
EMITTER(lhu, load(t, word, X86_MOVZX16))
EMITTER(lw, load(t, word, X86_MOV))
EMITTER(sb, store(t, word, W8))
EMITTER(sh, store(t, word, W16))
EMITTER(sw, store(t, word, W32))
EMITTER(lwl, load_part(t, word, true))
EMITTER(lwr, load_part(t, word, false))
EMITTER(swl, store_part(t, word, true))
EMITTER(swr, store_part(t, word, false))

const struct native native_memory[INSNS] = {
    [INSN_lb] = {.emit = emit_lb, .traits = READS_RS | WRITES_RT, .size = 1},
    [INSN_lbu] = {.emit = emit_lbu, .traits = READS_RS | WRITES_RT, .size = 1},
    [INSN_lh] = {.emit = emit_lh, .traits = READS_RS | WRITES_RT, .size = 2},
    [INSN_lhu] = {.emit = emit_lhu, .traits = READS_RS | WRITES_RT, .size = 2},
    [INSN_lw] = {.emit = emit_lw, .traits = READS_RS | WRITES_RT, .size = 4},
    [INSN_sb] = {.emit = emit_sb, .traits = READS_RS | READS_RT, .size = 1},
    [INSN_sh] = {.emit = emit_sh, .traits = READS_RS | READS_RT, .size = 2},
    [INSN_sw] = {.emit = emit_sw, .traits = READS_RS | READS_RT, .size = 4},
    NATIVE(lwl, READS_RS | READS_RT | WRITES_RT),
    NATIVE(lwr, READS_RS | READS_RT | WRITES_RT),
    NATIVE(swl, READS_RS | READS_RT),
    NATIVE(swr, READS_RS | READS_RT),
    NATIVE(pref, KEEPS_RCX),
    NATIVE(sync, KEEPS_RCX),
};
