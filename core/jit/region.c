#include "core/jit/region.h"

#include <string.h>

#include "core/interp.h"

uint32_t instruction_reads(const struct instruction *instruction)
{
    const uint32_t traits = instruction->native ? instruction->native->traits : 0;
    const uint32_t word = instruction->word;
    return (bits_if(traits & READS_RS, BIT(RS(word))) | bits_if(traits & READS_RT, BIT(RT(word))) |
            bits_if(traits & READS_RD, BIT(RD(word)))) &
           ~BIT(0);
}

uint32_t instruction_writes(const struct instruction *instruction)
{
    const uint32_t traits = instruction->native ? instruction->native->traits : 0;
    const uint32_t word = instruction->word;
    return (bits_if(traits & WRITES_RT, BIT(RT(word))) | bits_if(traits & WRITES_RD, BIT(RD(word))) |
            bits_if(traits & WRITES_SA, BIT(SA(word))) | bits_if(traits & WRITES_RA, BIT(GPR_RA))) &
           ~BIT(0);
}

bool instruction_always_taken(const struct instruction *branch)
{
    const uint32_t word = branch->word;
    return isa_table[branch->insn].effect == EFFECT_JUMP || (branch->insn == INSN_beq && RS(word) == RT(word)) ||
           ((branch->insn == INSN_bgez || branch->insn == INSN_bgezal) && RS(word) == 0);
}

bool region_branch_target(const struct region *region, uint32_t index, uint32_t *target)
{
    const struct instruction *branch = &region->code[index];
    const uint32_t pc = region_pc(region, index);
    const bool jumps = isa_table[branch->insn].effect == EFFECT_JUMP;
    *target = jumps ? jump_target(pc, branch->word) : branch_target(pc, branch->word);
    return branch->insn != INSN_jr && branch->insn != INSN_jalr;
}

enum word_state { DECODED = 1 << 0, WALKED = 1 << 1, LEADER = 1 << 2 };

struct discovery {
    struct region *region;
    struct cpu *cpu;
    uint8_t states[PAGE_WORDS];
    uint16_t leaders[MAX_BLOCKS]; /* in the order found; the walk follows them */
    uint32_t leader_count, length;
};

static const struct instruction *decode(struct discovery *d, uint32_t index)
{
    struct instruction *instruction = &d->region->code[index];
    if (!(d->states[index] & DECODED)) {
        d->states[index] |= DECODED;
        instruction->word = memory_mark_code(&d->cpu->interconnect->memory, region_place(d->region, index));
        instruction->insn = isa_decode(&d->cpu->decoder, instruction->word);
        instruction->native = native_for(instruction->insn);
    }
    return instruction;
}

static bool is_translated(const struct discovery *d, uint32_t index)
{
    return atomic_load_explicit(&d->region->page->entries[index], memory_order_relaxed) != 0;
}

static void add_leader(struct discovery *d, uint32_t address)
{
    const uint32_t index = word_index(address);
    if (!region_in_page(d->region, address) || (d->states[index] & LEADER) || is_translated(d, index) ||
        d->leader_count == MAX_BLOCKS || d->length >= MAX_REGION_LENGTH)
        return;
    d->states[index] |= LEADER;
    d->leaders[d->leader_count++] = (uint16_t)index;
}

/*
 * A slot's slow path runs its branch again, so the branch must not have changed its own operand. And a slot in the
 * next page needs a translation that only the running VPE knows.
 */
static bool is_translatable_branch(struct discovery *d, uint32_t index)
{
    const struct instruction *branch = decode(d, index);
    return index + 1 < PAGE_WORDS && !has_delay_slot(&isa_table[decode(d, index + 1)->insn]) &&
           !(instruction_reads(branch) & instruction_writes(branch));
}

static bool is_call(const struct instruction *branch)
{
    return instruction_writes(branch) != 0;
}

/* The block that starts at a leader, as far as the leaders known so far allow. */
static struct block measure(struct discovery *d, uint32_t first)
{
    struct block block = {.first = (uint16_t)first, .end = END_NEXT, .successors = {NO_BLOCK, NO_BLOCK}};
    for (uint32_t index = first; index < PAGE_WORDS && block.count < MAX_BLOCK_LENGTH - 1; index++) {
        if (index != first && ((d->states[index] & LEADER) || is_translated(d, index)))
            break;
        const struct insn_row *row = &isa_table[decode(d, index)->insn];
        if (has_delay_slot(row))
            block.end = is_translatable_branch(d, index) ? END_BRANCH : END_INTERPRET;
        else if (row->effect == EFFECT_LEAVE)
            block.end = END_LEAVE;
        block.count = (uint16_t)(block.count + (block.end != END_INTERPRET) + (block.end == END_BRANCH));
        if (block.end != END_NEXT)
            break;
    }
    return block;
}

static uint32_t block_after(const struct region *region, const struct block *block)
{
    return region_pc(region, (uint32_t)block->first + block->count);
}

static const struct instruction *branch_of(const struct region *region, const struct block *block)
{
    return &region->code[block->first + block->count - 2];
}

/* Where a block may go directly. Returns how many places. A call counts as leaving. */
static uint32_t exits(const struct region *region, const struct block *block, uint32_t targets[2])
{
    uint32_t count = 0;
    if (block->end == END_NEXT || (block->end == END_BRANCH && !instruction_always_taken(branch_of(region, block))))
        targets[count++] = block_after(region, block);
    if (block->end == END_BRANCH && !is_call(branch_of(region, block)))
        count += region_branch_target(region, block->first + block->count - 2U, &targets[count]);
    return count;
}

static void walk(struct discovery *d, uint32_t first)
{
    const struct block block = measure(d, first);
    uint32_t targets[2];
    for (uint32_t index = first; index < first + block.count; index++) {
        d->length += !(d->states[index] & WALKED);
        d->states[index] |= WALKED;
    }
    for (uint32_t i = 0, count = exits(d->region, &block, targets); i < count; i++)
        add_leader(d, targets[i]);
    if (block.end == END_BRANCH && is_call(branch_of(d->region, &block)))
        add_leader(d, block_after(d->region, &block));
}

void region_discover(struct region *region, struct cpu *cpu, struct code_page *page, uint32_t frame, uint32_t pc)
{
    struct discovery d = {.region = region, .cpu = cpu};
    region->frame = frame;
    region->address = pc & ~PAGE_OFFSET;
    region->page = page;
    add_leader(&d, pc);
    for (uint32_t i = 0; i < d.leader_count; i++)
        walk(&d, d.leaders[i]);

    memset(region->block_at, NO_BLOCK, sizeof region->block_at);
    region->block_count = 0;
    for (uint32_t index = 0; index < PAGE_WORDS; index++)
        if (d.states[index] & LEADER) {
            region->block_at[index] = (uint8_t)region->block_count;
            region->blocks[region->block_count++] = measure(&d, index);
        }
    for (struct block *block = region->blocks; block < region->blocks + region->block_count; block++) {
        uint32_t targets[2];
        for (uint32_t i = 0, count = exits(region, block, targets); i < count; i++)
            block->successors[i] = (uint8_t)region_block_at(region, targets[i]);
    }
}
