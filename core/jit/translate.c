/* Lays out a region: its blocks in order, then the detours, then the entries that must change the register map. */
#include "core/jit/translator.h"

enum { LOOP_ALIGNMENT = 32 };

static const struct native *search(const struct native *const *tables, size_t count, enum insn insn)
{
    for (size_t i = 0; i < count; i++)
        if (tables[i][insn].emit || tables[i][insn].test)
            return &tables[i][insn];
    return NULL;
}

const struct native *native_for(enum insn insn)
{
    static const struct native *const plain[] = {native_integer, native_memory, native_branch, native_cp0,
                                                 native_fpu_moves};
    static const struct native *const vector[] = {native_fpu, native_msa, native_msa_lanes, native_msa_float};
    const struct native *native = search(plain, COUNT_OF(plain), insn);
    return native || !x86_has_vectors() ? native : search(vector, COUNT_OF(vector), insn);
}

struct detour *add_detour(struct translator *t, struct detour detour)
{
    t->x.full |= t->detour_count == MAX_DETOURS;
    t->detour_count = min_u32(t->detour_count + 1, MAX_DETOURS);
    detour.label = x86_new_label(&t->x);
    detour.block = t->block;
    t->detours[t->detour_count - 1] = detour;
    return &t->detours[t->detour_count - 1];
}

static uint32_t block_last(const struct block *block)
{
    return block->first + block->count - 1U;
}

x86_label slow_path(struct translator *t)
{
    if (t->slow)
        return t->slow;
    struct detour detour = {.kind = DETOUR_SLOW, .first = t->index, .last = t->sharing ? t->shared_last : t->index};
    if (t->in_branch)
        detour = (struct detour){
            .kind = DETOUR_SLOW_BRANCH, .first = block_last(t->block) - 1, .last = block_last(t->block)};
    t->slow = add_detour(t, detour)->label;
    return t->slow;
}

static x86_label interpret_label(struct translator *t)
{
    if (t->block->map == &common_map)
        return x86_label_at(&t->x, t->stubs.interpret);
    x86_label *label = &t->interpret_labels[t->block->map - t->region.maps];
    if (!*label)
        *label = x86_new_label(&t->x);
    return *label;
}

static void emit_call_interpreter(struct translator *t, x86_label site)
{
    x86_address_of(&t->x, RAX, site);
    x86_call(&t->x, interpret_label(t));
}

static void emit_interpreted_range(struct translator *t, uint32_t first, uint32_t last)
{
    const struct detour detour = {.kind = DETOUR_SLOW, .first = first, .last = last, .in_line = true};
    emit_call_interpreter(t, add_detour(t, detour)->label);
    t->held = (struct held){0};
}

void emit_interpreted(struct translator *t)
{
    if (t->in_branch || t->sharing)
        x86_jump(&t->x, slow_path(t));
    else
        emit_interpreted_range(t, t->index, t->index);
}

void emit_require(struct translator *t, uint32_t permits)
{
    for (uint32_t missing = permits & ~t->permits; missing; missing &= missing - 1) {
        x86_test_immediate(&t->x, W32, VPE_FIELD(permits), (int32_t)(missing & -missing));
        x86_jump_if(&t->x, CC_E, slow_path(t));
    }
    t->permits |= permits;
}

/* The slow paths taken since the last such point come back here. */
static void resume_here(struct translator *t)
{
    for (; t->unresumed < t->detour_count; t->unresumed++) {
        struct detour *detour = &t->detours[t->unresumed];
        if (detour->kind == DETOUR_SLOW) {
            detour->resume = x86_label_at(&t->x, t->x.at);
            detour->permits = t->permits;
            detour->held = t->held;
        }
    }
}

void emit_instruction(struct translator *t, uint32_t index)
{
    const struct instruction *instruction = &t->region.code[index];
    const enum unit unit = isa_table[instruction->insn].unit;
    t->index = index;
    if (!t->in_branch) {
        t->slow = 0;
        emit_fetch_check(t, index);
    }
    if (instruction->native) {
        /* CP0's emitters check something narrower. */
        emit_require(t, bits_if(unit != UNIT_CP0, PERMIT_UNIT(unit)));
        instruction->native->emit(t, instruction->word);
    } else {
        emit_interpreted(t);
    }
    /* A privileged instruction may call C, and a slot may be emitted once for each way. */
    if (unit == UNIT_CP0 || isa_table[instruction->insn].effect >= EFFECT_SYSTEM || t->in_branch)
        t->held = (struct held){0};
    t->sharing = t->sharing && index != t->shared_last;
    if (!t->sharing)
        resume_here(t);
}

static void emit_block(struct translator *t, const struct block *block)
{
    struct x86 *x = &t->x;
    const uint32_t end = (uint32_t)block->first + block->count;
    t->block = block;
    t->permits = PERMIT_UNIT(UNIT_BASE);
    t->in_branch = false;
    t->held = (struct held){0};
    if (block->heads_loop)
        x86_align(x, LOOP_ALIGNMENT);
    x86_bind(x, t->block_labels[block - t->region.blocks]);
    if (block->count) {
        emit_charge(t, ALU_SUB, block->count);
        x86_jump_if(x, CC_L, add_detour(t, (struct detour){.kind = DETOUR_TAIL})->label);
    }
    for (uint32_t index = block->first; index < end - bits_if(block->end == END_BRANCH, 2); index++)
        emit_instruction(t, index);

    if (block->end == END_BRANCH)
        emit_branch(t);
    else if (block->end == END_INTERPRET)
        emit_interpreted_range(t, end, end - 1);
    else
        emit_goto(t, region_pc(&t->region, end), true);
    resume_here(t);
}

static void emit_site(struct translator *t, const struct detour *detour, x86_label label)
{
    const uint32_t count = detour->last + 1 - detour->first;
    const struct site site = {
        .run = site_runner(t->cpu, count, count ? t->region.code[detour->first].insn : INSN_reserved),
        .host = t->cpu->interconnect->memory.host + region_place(&t->region, detour->first),
        .pc = region_pc(&t->region, detour->first),
        .permits = detour->permits,
        .count = (uint16_t)count,
        .charged = (uint16_t)(block_last(detour->block) + 1 - detour->first),
    };
    x86_align(&t->x, _Alignof(struct site));
    x86_bind(&t->x, label);
    x86_data(&t->x, &site, sizeof site);
    for (const struct instruction *i = &t->region.code[detour->first]; i < &t->region.code[detour->first + site.count];
         i++)
        x86_data(&t->x, &(struct site_instruction){&isa_table[i->insn], i->word}, sizeof(struct site_instruction));
}

static void emit_slow_path(struct translator *t, const struct detour *detour)
{
    const x86_label site = x86_new_label(&t->x);
    emit_call_interpreter(t, site);
    held_reload(&detour->held, &t->x);
    if (detour->kind == DETOUR_SLOW)
        x86_jump(&t->x, detour->resume);
    else
        emit_after_interpreted_branch(t);
    emit_site(t, detour, site);
}

static void emit_tail(struct translator *t)
{
    emit_charge(t, ALU_ADD, t->block->count);
    emit_remap(t, t->block->map, &common_map);
    x86_set(&t->x, VPE_FIELD(pc), region_pc(&t->region, t->block->first));
    x86_jump(&t->x, x86_label_at(&t->x, t->stubs.tail));
}

static void emit_fresh_frames(struct translator *t, x86_label resume)
{
    emit_forget_frames(t);
    x86_jump(&t->x, resume);
}

static void emit_detour(struct translator *t, const struct detour *detour)
{
    t->block = detour->block;
    x86_bind(&t->x, detour->label);
    if (detour->in_line)
        emit_site(t, detour, detour->label);
    else if (detour->kind == DETOUR_TAIL)
        emit_tail(t);
    else if (detour->kind == DETOUR_EDGE)
        emit_goto(t, detour->target, false);
    else if (detour->kind == DETOUR_FRAMES_FULL)
        emit_fresh_frames(t, detour->resume);
    else
        emit_slow_path(t, detour);
}

static void emit_entry(struct translator *t, uint32_t number)
{
    if (t->entry_labels[number] == t->block_labels[number])
        return;
    x86_bind(&t->x, t->entry_labels[number]);
    emit_remap(t, &common_map, t->region.blocks[number].map);
    x86_jump(&t->x, t->block_labels[number]);
}

static void emit_region(struct translator *t)
{
    const struct region *region = &t->region;
    t->detour_count = t->unresumed = 0;
    t->miss_label = x86_label_at(&t->x, 0);
    for (uint32_t i = 0; i < region->block_count; i++) {
        t->block_labels[i] = x86_new_label(&t->x);
        t->entry_labels[i] = region->blocks[i].map == &common_map ? t->block_labels[i] : x86_new_label(&t->x);
        t->interpret_labels[i] = 0;
    }
    x86_align(&t->x, HOST_LINE);
    for (uint32_t i = 0; i < region->block_count; i++)
        emit_block(t, &region->blocks[i]);
    for (uint32_t i = 0; i < region->block_count; i++)
        emit_entry(t, i);
    for (uint32_t i = 0; i < t->detour_count; i++)
        emit_detour(t, &t->detours[i]);
    for (uint32_t i = 0; i < region->map_count; i++)
        if (t->interpret_labels[i]) {
            x86_bind(&t->x, t->interpret_labels[i]);
            emit_interpret_stub(t, &region->maps[i]);
        }
}

bool translate(struct translator *t, struct code_cache *cache, struct code_page *page, struct vpe *vpe, uint32_t frame)
{
    region_discover(&t->region, vpe->cpu, page, frame, vpe->pc);
    region_allocate(&t->region);
    t->likely_permits = vpe->permits;
    t->likely_fcsr = vpe->fcsr;
    t->likely_msacsr = vpe->msacsr;
    t->likely_guest = vpe->in_guest;
    x86_begin(&t->x, cache->writable, cache->at, cache->end);
    emit_region(t);
    if (!x86_finish(&t->x))
        return false;
    cache->at = t->x.at;
    for (uint32_t i = 0; i < t->region.block_count; i++)
        atomic_store_explicit(&page->entries[t->region.blocks[i].first], t->x.labels[t->entry_labels[i]],
                              memory_order_release);
    return true;
}
