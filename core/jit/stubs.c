/* The ways into and out of translated code, and the moves between register maps. */
#include "core/jit/translator.h"

static const enum x86_reg callee_saved[] = {RBX, RBP, R12, R13, R14, R15};

static struct x86_operand home_of(uint32_t gpr)
{
    return vpe_operand(offsetof(struct vpe, gpr) + gpr * sizeof(uint32_t));
}

struct x86_operand gpr_operand(const struct translator *t, uint32_t gpr)
{
    for (uint32_t i = 0; i < MAPPED_GPRS; i++)
        if (t->block->map->gpr[i] == gpr)
            return x86_reg(mapped_hosts[i]);
    return home_of(gpr);
}

enum x86_reg gpr_read(struct translator *t, uint32_t gpr, enum x86_reg scratch)
{
    const struct x86_operand operand = gpr_operand(t, gpr);
    if (!operand.in_memory)
        return operand.base;
    if (gpr == 0)
        x86_set(&t->x, x86_reg(scratch), 0);
    else
        x86_load(&t->x, W32, scratch, operand);
    return scratch;
}

enum x86_reg gpr_target(const struct translator *t, uint32_t gpr)
{
    const struct x86_operand operand = gpr_operand(t, gpr);
    return operand.in_memory ? RAX : operand.base;
}

void gpr_write(struct translator *t, uint32_t gpr, enum x86_reg from)
{
    if (gpr != 0)
        x86_store(&t->x, W32, gpr_operand(t, gpr), from);
}

/* Either map may be NULL, for one that holds nothing. */
void emit_remap(struct translator *t, const struct gpr_map *from, const struct gpr_map *to)
{
    for (uint32_t i = 0; from && i < MAPPED_GPRS; i++) {
        const uint32_t gpr = from->gpr[i];
        const bool stays_dirty = to && to->gpr[i] == gpr && (to->dirty & BIT(gpr));
        if ((from->dirty & BIT(gpr)) && !stays_dirty)
            x86_store(&t->x, W32, home_of(gpr), mapped_hosts[i]);
    }
    for (uint32_t i = 0; to && i < MAPPED_GPRS; i++)
        if (!from || from->gpr[i] != to->gpr[i])
            x86_load(&t->x, W32, mapped_hosts[i], home_of(to->gpr[i]));
}

static void emit_save(struct translator *t, const struct gpr_map *map)
{
    emit_remap(t, map, NULL);
    x86_store(&t->x, W64, VPE_FIELD(port.budget), REG_BUDGET);
}

static void emit_restore(struct translator *t, const struct gpr_map *map)
{
    emit_remap(t, NULL, map);
    x86_load(&t->x, W64, REG_BUDGET, VPE_FIELD(port.budget));
    x86_load(&t->x, W64, REG_SPACE, VPE_FIELD(space));
}

void emit_slot_offset(struct translator *t, uint32_t slots)
{
    const uint32_t slot_bits = (uint32_t)__builtin_ctz(sizeof(struct soft_slot));
    x86_shift(&t->x, W32, SHIFT_SHR, x86_reg(RCX), PAGE_BITS - slot_bits);
    x86_alu_immediate(&t->x, W32, ALU_AND, x86_reg(RCX), (int32_t)((slots - 1) << slot_bits));
}

void emit_use_entry(struct translator *t, enum transfer transfer)
{
    x86_address_of(&t->x, RCX, t->miss_label);
    x86_alu(&t->x, W64, ALU_ADD, RAX, x86_reg(RCX));
    (transfer == BY_CALL ? x86_call_to : x86_jump_to)(&t->x, x86_reg(RAX));
}

void emit_dispatch(struct translator *t, enum transfer transfer)
{
    struct x86 *x = &t->x;
    const int32_t slots = (int32_t)vpe_fetch_slots_offset(t->cpu) - VPE_BIAS;
    x86_store(x, W32, VPE_FIELD(pc), RAX);
    x86_alu(x, W64, ALU_ADD, RAX, x86_reg(REG_SPACE));
    x86_load(x, W32, RCX, x86_reg(RAX));
    emit_slot_offset(t, t->cpu->fetch_slots);
    /* On a hit, this leaves just the offset in the page. */
    x86_alu(x, W64, ALU_XOR, RAX, x86_indexed(REG_VPE, RCX, slots + (int32_t)offsetof(struct soft_slot, read_tag)));
    x86_test_immediate(x, W64, x86_reg(RAX), ~(PAGE_BYTES - 4));
    x86_jump_if(x, CC_NE, t->miss_label);
    x86_load(x, W64, RCX, x86_indexed(REG_VPE, RCX, slots + (int32_t)offsetof(struct soft_slot, entries)));
    x86_load(x, W32, RAX, x86_indexed(RCX, RAX, 0));
    emit_use_entry(t, transfer);
}

/* Translated code keeps the stack as it is at a function's entry, so one call deep it is aligned for C. */
void emit_interpret_stub(struct translator *t, const struct gpr_map *map)
{
    struct x86 *x = &t->x;
    emit_save(t, map);
    x86_op(x, W64, X86_LEA, RDI, vpe_operand(0));
    x86_load(x, W64, RSI, x86_reg(RAX));
    x86_call_to(x, x86_at(RAX, offsetof(struct site, run)));
    x86_test_immediate(x, W8, x86_reg(RAX), 1);
    x86_jump_if(x, CC_E, x86_label_at(x, t->stubs.leave));
    emit_restore(t, map);
    x86_byte(x, X86_RET);
}

void emit_forget_frames(struct translator *t)
{
    x86_load(&t->x, W64, RSP, VPE_FIELD(frames_base));
}

static void emit_return(struct translator *t, enum jit_outcome outcome)
{
    emit_save(t, &common_map);
    emit_forget_frames(t);
    x86_alu_immediate(&t->x, W64, ALU_ADD, x86_reg(RSP), FRAME_BYTES);
    x86_set(&t->x, x86_reg(RAX), outcome);
    for (size_t i = COUNT_OF(callee_saved); i-- > 0;)
        x86_pop(&t->x, callee_saved[i]);
    x86_byte(&t->x, X86_RET);
}

static void emit_enter(struct translator *t)
{
    struct x86 *x = &t->x;
    for (size_t i = 0; i < COUNT_OF(callee_saved); i++)
        x86_push(x, callee_saved[i]);
    x86_op(x, W64, X86_LEA, REG_VPE, x86_at(RDI, VPE_BIAS));
    /* The first frame has an address that no return can match. */
    x86_set64(x, RAX, UINT64_MAX);
    x86_push(x, RAX);
    x86_push(x, RAX);
    x86_store(x, W64, VPE_FIELD(frames_base), RSP);
    x86_op(x, W64, X86_LEA, RAX, x86_at(RSP, -MOST_FRAMES * FRAME_BYTES));
    x86_store(x, W64, VPE_FIELD(frames_limit), RAX);
    x86_load(x, W64, RAX, x86_reg(RSI));
    emit_restore(t, &common_map);
    x86_jump_to(x, x86_reg(RAX));
}

static void emit_leave(struct translator *t)
{
    struct x86 *x = &t->x;
    emit_forget_frames(t);
    emit_restore(t, &common_map);
    x86_op(x, W64, X86_TEST, REG_BUDGET, x86_reg(REG_BUDGET));
    x86_jump_if(x, CC_LE, t->miss_label);
    x86_load(x, W32, RAX, VPE_FIELD(pc));
    emit_dispatch(t, BY_JUMP);
}

static uint32_t next_stub(struct translator *t)
{
    x86_align(&t->x, HOST_LINE);
    return t->x.at;
}

void translator_init(struct translator *t, const struct cpu *cpu, struct code_cache *cache)
{
    t->cpu = cpu;
    x86_begin(&t->x, cache->writable, 0, CACHE_STUB_BYTES);
    t->miss_label = x86_label_at(&t->x, 0);
    emit_return(t, OUTCOME_LOOK_UP);
    t->stubs.tail = next_stub(t);
    emit_return(t, OUTCOME_TAIL);
    t->stubs.enter = next_stub(t);
    emit_enter(t);
    t->stubs.leave = next_stub(t);
    emit_leave(t);
    t->stubs.interpret = next_stub(t);
    emit_interpret_stub(t, &common_map);
    x86_finish(&t->x);
}
