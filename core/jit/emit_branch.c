/* Branches, jumps, their delay slots, and the edges between blocks. */
#include "core/jit/translator.h"

/* Goes to an address by the way that any region would, under the common map. */
static void emit_transfer(struct translator *t, uint32_t target, enum transfer transfer)
{
    struct x86 *x = &t->x;
    if (!region_in_page(&t->region, target)) {
        /* Another page may be mapped otherwise on each VPE, so the soft TLB must be asked. */
        x86_set(x, x86_reg(RAX), target);
        emit_dispatch(t, transfer);
        return;
    }
    const _Atomic uint32_t *entry = &t->region.page->entries[word_index(target)];
    const uint32_t position = atomic_load_explicit(entry, memory_order_relaxed);
    const uint32_t number = region_block_at(&t->region, target);
    if (position || number != NO_BLOCK) {
        (transfer == BY_CALL ? x86_call : x86_jump)(x, position ? x86_label_at(x, position) : t->entry_labels[number]);
        return;
    }
    x86_set(x, VPE_FIELD(pc), target);
    x86_set64(x, RAX, (uintptr_t)entry);
    x86_load(x, W32, RAX, x86_at(RAX, 0));
    emit_use_entry(t, transfer);
}

static void emit_goto_from(struct translator *t, const struct gpr_map *map, uint32_t target, bool last)
{
    const uint32_t number = region_block_at(&t->region, target);
    if (number == NO_BLOCK) {
        emit_remap(t, map, &common_map);
        emit_transfer(t, target, BY_JUMP);
        return;
    }
    const struct block *block = &t->region.blocks[number];
    emit_remap(t, map, block->map);
    if (!last || block != t->block + 1)
        x86_jump(&t->x, t->block_labels[number]);
}

void emit_goto(struct translator *t, uint32_t target, bool last)
{
    emit_goto_from(t, t->block->map, target, last);
}

void emit_goto_if(struct translator *t, enum x86_condition condition, uint32_t target)
{
    const uint32_t number = region_block_at(&t->region, target);
    if (number != NO_BLOCK && t->region.blocks[number].map == t->block->map)
        x86_jump_if(&t->x, condition, t->block_labels[number]);
    else
        x86_jump_if(&t->x, condition, add_detour(t, (struct detour){.kind = DETOUR_EDGE, .target = target})->label);
}

/* The current block's branch. */
struct branch {
    const struct instruction *instruction;
    uint32_t index;
    uint32_t target, after;
    bool direct;
};

static struct branch branch_of(const struct translator *t)
{
    struct branch branch = {.index = t->block->first + t->block->count - 2U};
    branch.instruction = &t->region.code[branch.index];
    branch.after = region_pc(&t->region, branch.index + 2);
    branch.direct = region_branch_target(&t->region, branch.index, &branch.target);
    return branch;
}

static void emit_push_frame(struct translator *t, uint32_t return_address)
{
    struct x86 *x = &t->x;
    struct detour *full = add_detour(t, (struct detour){.kind = DETOUR_FRAMES_FULL});
    x86_alu(x, W64, ALU_CMP, RSP, VPE_FIELD(frames_limit));
    x86_jump_if(x, CC_B, full->label);
    full->resume = x86_label_at(x, x->at);
    x86_set(x, x86_reg(RCX), return_address);
    x86_push(x, RCX);
}

static void emit_return_if_expected(struct translator *t)
{
    struct x86 *x = &t->x;
    const x86_label unexpected = x86_new_label(x);
    x86_alu(x, W64, ALU_CMP, RAX, x86_at(RSP, FRAME_BYTES / 2));
    x86_jump_if(x, CC_NE, unexpected);
    x86_byte(x, X86_RET);
    x86_bind(x, unexpected);
    emit_forget_frames(t);
}

/* Takes the branch, once its slot has run. An indirect one's target is in RAX. */
static void emit_taken(struct translator *t, const struct branch *branch, bool last)
{
    /* Code that wants to know its own address calls the next instruction, and never returns. */
    const bool calls = instruction_writes(branch->instruction) && !(branch->direct && branch->target == branch->after);
    if (!calls && branch->direct) {
        emit_goto(t, branch->target, last);
        return;
    }
    emit_remap(t, t->block->map, &common_map);
    if (!calls) {
        if (RS(branch->instruction->word) == GPR_RA)
            emit_return_if_expected(t);
        emit_dispatch(t, BY_JUMP);
        return;
    }
    emit_push_frame(t, branch->after);
    if (branch->direct)
        emit_transfer(t, branch->target, BY_CALL);
    else
        emit_dispatch(t, BY_CALL);
    x86_pop(&t->x, RCX);
    emit_goto_from(t, &common_map, branch->after, last);
}

void emit_after_interpreted_branch(struct translator *t)
{
    const struct branch branch = branch_of(t);
    if (!branch.direct) {
        x86_load(&t->x, W32, RAX, VPE_FIELD(pc));
    } else if (!instruction_always_taken(branch.instruction)) {
        x86_alu_immediate(&t->x, W32, ALU_CMP, VPE_FIELD(pc), (int32_t)branch.after);
        emit_goto_if(t, CC_E, branch.after);
    }
    emit_taken(t, &branch, false);
}

static void emit_link(struct translator *t, const struct branch *branch)
{
    const uint32_t link = instruction_writes(branch->instruction);
    if (link)
        x86_set(&t->x, gpr_operand(t, (uint32_t)__builtin_ctz(link)), branch->after);
}

static void emit_slot(struct translator *t, const struct branch *branch)
{
    /* A slot may be emitted once for each way, and what one copy checks the other has not. */
    const uint32_t permits = t->permits;
    emit_instruction(t, branch->index + 1);
    t->permits = permits;
}

static bool slot_changes_operands(const struct branch *branch)
{
    const struct instruction *slot = branch->instruction + 1;
    if (isa_table[branch->instruction->insn].unit != UNIT_BASE)
        return isa_table[slot->insn].unit != UNIT_BASE;
    return instruction_writes(slot) & instruction_reads(branch->instruction);
}

static void emit_indirect(struct translator *t, const struct branch *branch)
{
    const uint32_t rs = RS(branch->instruction->word);
    const bool early = slot_changes_operands(branch);
    if (early)
        x86_store(&t->x, W32, VPE_FIELD(pc), gpr_read(t, rs, RAX));
    emit_slot(t, branch);
    x86_load(&t->x, W32, RAX, early ? VPE_FIELD(pc) : gpr_operand(t, rs));
    emit_taken(t, branch, true);
}

static enum x86_condition emit_test(struct translator *t, const struct branch *branch)
{
    return branch->instruction->native->test(t, branch->instruction->word);
}

static void emit_conditional(struct translator *t, const struct branch *branch)
{
    const bool likely = isa_table[branch->instruction->insn].effect == EFFECT_LIKELY;
    enum x86_condition taken = CC_NEVER;
    if (!likely && !slot_changes_operands(branch)) {
        emit_slot(t, branch);
        taken = emit_test(t, branch);
    } else if (!likely && keeps_flags(branch->instruction + 1)) {
        taken = emit_test(t, branch);
        emit_slot(t, branch);
    } else {
        const x86_label not_taken = x86_new_label(&t->x);
        x86_jump_if(&t->x, x86_negate(emit_test(t, branch)), not_taken);
        emit_slot(t, branch);
        emit_goto(t, branch->target, false);
        x86_bind(&t->x, not_taken);
        if (likely)
            emit_charge(t, ALU_ADD, 1);
        else
            emit_slot(t, branch);
    }
    if (taken != CC_NEVER)
        emit_goto_if(t, taken, branch->target);
    emit_goto(t, branch->after, true);
}

void emit_branch(struct translator *t)
{
    const struct branch branch = branch_of(t);
    t->in_branch = true;
    t->index = branch.index;
    t->slow = 0;
    if (!branch.instruction->native) {
        emit_interpreted(t);
        return;
    }
    emit_require(t, PERMIT_UNIT(isa_table[branch.instruction->insn].unit));
    emit_fetch_check(t, branch.index);
    emit_fetch_check(t, branch.index + 1);
    emit_link(t, &branch);
    if (!branch.direct) {
        emit_indirect(t, &branch);
    } else if (instruction_always_taken(branch.instruction)) {
        emit_slot(t, &branch);
        emit_taken(t, &branch, true);
    } else {
        emit_conditional(t, &branch);
    }
}

static enum x86_condition always(struct translator *t, uint32_t word)
{
    (void)t;
    (void)word;
    return CC_ALWAYS;
}

#define TEST(name, second, condition)                                                                                  \
    static enum x86_condition name(struct translator *t, uint32_t word)                                                \
    {                                                                                                                  \
        emit_compare(t, RS(word), second);                                                                             \
        return condition;                                                                                              \
    }

TEST(equal, RT(word), CC_E)
TEST(unequal, RT(word), CC_NE)
TEST(not_positive, 0, CC_LE)
TEST(positive, 0, CC_G)
TEST(negative, 0, CC_L)
TEST(not_negative, 0, CC_GE)

const struct native native_branch[INSNS] = {
    [INSN_beq] = {.test = equal, .traits = READS_RS | READS_RT},
    [INSN_beql] = {.test = equal, .traits = READS_RS | READS_RT},
    [INSN_bne] = {.test = unequal, .traits = READS_RS | READS_RT},
    [INSN_bnel] = {.test = unequal, .traits = READS_RS | READS_RT},
    [INSN_blez] = {.test = not_positive, .traits = READS_RS},
    [INSN_blezl] = {.test = not_positive, .traits = READS_RS},
    [INSN_bgtz] = {.test = positive, .traits = READS_RS},
    [INSN_bgtzl] = {.test = positive, .traits = READS_RS},
    [INSN_bltz] = {.test = negative, .traits = READS_RS},
    [INSN_bltzl] = {.test = negative, .traits = READS_RS},
    [INSN_bgez] = {.test = not_negative, .traits = READS_RS},
    [INSN_bgezl] = {.test = not_negative, .traits = READS_RS},
    [INSN_bltzal] = {.test = negative, .traits = READS_RS | WRITES_RA},
    [INSN_bltzall] = {.test = negative, .traits = READS_RS | WRITES_RA},
    [INSN_bgezal] = {.test = not_negative, .traits = READS_RS | WRITES_RA},
    [INSN_bgezall] = {.test = not_negative, .traits = READS_RS | WRITES_RA},
    [INSN_j] = {.test = always},
    [INSN_jal] = {.test = always, .traits = WRITES_RA},
    [INSN_jr] = {.test = always, .traits = READS_RS},
    [INSN_jalr] = {.test = always, .traits = READS_RS | WRITES_RD},
};
