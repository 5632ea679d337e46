/* The shapes of unprivileged code: branches, loops, calls, moving pointers and code that rewrites itself. */
#include "emit.h"

enum { JUMP_HAZARD_BARRIER = BIT(10) };

/* Of the current stream: one idiom in this many is of each sort. */
static struct {
    uint32_t branch, loop, jump, rewrite, kernel;
} rarity;

static uint32_t loop_depth;

static void emit_plain(void)
{
    emit(ROLE_PLAIN, word_plain());
}

static void emit_plains(uint32_t count)
{
    while (count--)
        emit_plain();
}

/* Stores a register into the immediate of an instruction, often one that is about to run. */
static void emit_immediate_rewrite(void)
{
    uint32_t target = one_in(2) ? emit_position() : emit_any_target();

    emit_linked(ROLE_ENTRY, i_type(one_in(2) ? INSN_sh : INSN_sb, any_source(), style.code, 0), LINK_IMMEDIATE, target);
}

static void emit_branch_word(void)
{
    emit_linked(ROLE_ENTRY, word_from(row_in_use(FAMILY_BRANCH)) & BITS(31, 16), LINK_BRANCH, emit_any_target());
}

/* Other branches may enter it. */
static void emit_slot(void)
{
    if (style.for_guests && one_in(32))
        emit_branch_word();
    if (one_in(4 * rarity.rewrite))
        emit_immediate_rewrite();
    else
        emit_plain();
}

static void emit_branch(void)
{
    if (one_in(2)) {
        /* A comparison and a branch on it, as compilers write them. */
        uint32_t flag = any_target();
        uint32_t compare = one_in(2)
                               ? r_type(ONE_OF(INSN_slt, INSN_sltu), flag, any_source(), any_source())
                               : i_type(ONE_OF(INSN_slti, INSN_sltiu, INSN_andi), flag, any_source(), telling_value());
        emit(ROLE_PLAIN, compare);
        emit_linked(ROLE_ENTRY, i_type(ONE_OF(INSN_beq, INSN_bne, INSN_beql, INSN_bnel), 0, flag, 0), LINK_BRANCH,
                    emit_any_target());
    } else {
        emit_branch_word();
    }
    emit_slot();
}

static void emit_body(uint32_t words);

static void emit_loop(void) /* NOLINT(misc-no-recursion): LOOP_DEPTH bounds it */
{
    uint32_t counter = style.counters[loop_depth++];
    uint32_t count_down = i_type(INSN_addiu, counter, counter, UINT32_MAX);
    bool count_in_slot = one_in(3);

    emit(ROLE_ENTRY, i_type(INSN_addiu, counter, 0, 1 + below(ONE_OF(3, 8, 40))));
    uint32_t top = emit_position();
    emit_body(below(ONE_OF(4, 16, 60)));
    if (!count_in_slot)
        emit(ROLE_ENTRY, count_down);
    emit_linked(ROLE_ENTRY, i_type(ONE_OF(INSN_bgtz, INSN_bgez, INSN_bgtzl), 0, counter, 0), LINK_BRANCH, top);
    if (count_in_slot)
        emit(ROLE_ENTRY, count_down);
    else
        emit_slot();
    loop_depth--;
}

/* A call to a function that lies just beyond it. */
static void emit_call(void)
{
    if (one_in(2))
        emit_linked(ROLE_ENTRY, rows[INSN_jal].match, LINK_JUMP, emit_position() + 4);
    else
        emit_linked(ROLE_ENTRY, rows[INSN_bgezal].match, LINK_BRANCH, emit_position() + 4);
    emit_plain();
    uint32_t past = emit_position();
    emit_linked(ROLE_ENTRY, rows[INSN_beq].match, LINK_BRANCH, 0);
    emit_plains(1 + below(8));
    emit(ROLE_ENTRY, r_type(INSN_jr, 0, GPR_RA, 0));
    emit_slot();
    emit_retarget(past, emit_position());
}

/* To one of two places, by the value of a register. */
static void emit_indirect_jump(void)
{
    uint32_t target = style.scratch;
    uint32_t other = style.pool[below(style.pool_size)];
    uint32_t link = one_in(2) ? GPR_RA : any_target();

    emit_linked(ROLE_ENTRY, i_type(INSN_addiu, target, style.code, 0), LINK_ENTRY, emit_any_target() + 5);
    emit_linked(ROLE_INNER, i_type(INSN_addiu, other, style.code, 0), LINK_ENTRY, emit_any_target() + 5);
    emit(ROLE_INNER, r_type(ONE_OF(INSN_movz, INSN_movn), target, other, any_source()));
    if (one_in(style.mischief))
        emit(ROLE_INNER, i_type(INSN_xori, target, target, 2));
    if (one_in(16))
        link = target;
    emit(ROLE_INNER, (one_in(2) ? r_type(INSN_jr, 0, target, 0) : r_type(INSN_jalr, link, target, 0)) |
                         (one_in(8) ? JUMP_HAZARD_BARRIER : 0));
    if (one_in(4))
        emit(ROLE_ENTRY, i_type(INSN_addiu, target, target, any_word()));
    else
        emit_slot();
}

static void emit_jump(void)
{
    switch (below(8)) {
    case 0:
        emit(ROLE_ENTRY, r_type(INSN_jr, 0, GPR_RA, 0));
        emit_slot();
        break;
    case 1:
    case 2:
        emit_linked(ROLE_ENTRY, rows[ONE_OF(INSN_j, INSN_jal)].match, LINK_JUMP, emit_any_target());
        emit_slot();
        break;
    case 3:
    case 4:
        emit_call();
        break;
    default:
        emit_indirect_jump();
    }
}

static void emit_rewrite(void)
{
    switch (below(4)) {
    case 0:
        emit_constant(ROLE_ENTRY, style.scratch, word_plain());
        emit_linked(ROLE_INNER, i_type(INSN_sw, style.scratch, style.code, 0), LINK_PLAIN, emit_any_target());
        break;
    case 1:
        /* Data that shares a page with code. */
        emit(ROLE_PLAIN, i_type(INSN_sw, any_source(), style.code, 4 * below(CODE_MARGIN / 4)));
        break;
    default:
        emit_immediate_rewrite();
        emit_plains(below(3));
        emit(ROLE_IMMEDIATE, i_type(ONE_OF(INSN_addiu, INSN_xori), any_target(), any_source(), any_word()));
    }
}

/* Accesses through an address that the stream works out, perhaps into the register that then is loaded. */
static void emit_computed_access(void)
{
    uint32_t address = style.pool[below(style.pool_size)];
    uint32_t pointer = style.data[below(POINTERS)];
    const struct row *row = row_in_use(FAMILY_MEMORY);

    emit(ROLE_ENTRY, i_type(INSN_andi, address, any_source(), one_in(style.mischief) ? 0xfff : 0xff8));
    if (row->index) {
        emit(ROLE_INNER, word_access(row, pointer, address));
        return;
    }
    emit(ROLE_INNER, r_type(INSN_addu, address, address, pointer));
    emit(ROLE_INNER, word_access(row, address, 0));
}

/* Neighbouring accesses from one base, as in a function's saves and restores. The base may wrap around address 0. */
static void emit_burst(void)
{
    uint32_t base = one_in(2) ? style.data[below(POINTERS)] : style.scratch;
    enum role role = base == style.scratch ? ROLE_INNER : ROLE_PLAIN;

    if (base == style.scratch)
        emit(ROLE_ENTRY, i_type(INSN_addiu, base, one_in(4) ? 0 : style.data[below(POINTERS)],
                                (below(128) - 64) & (one_in(style.mischief) ? UINT32_MAX : -8U)));
    for (uint32_t count = 2 + below(8); count; count--) {
        const struct row *row =
            one_in(2) ? row_in_use(FAMILY_MEMORY) : &rows[ONE_OF(INSN_lw, INSN_sw, INSN_lh, INSN_sb)];
        emit(role, word_access(row, base, 0));
        if (one_in(2))
            emit(role, word_from(row_in_use(FAMILY_COMPUTE)));
    }
}

static void emit_atomic_update(void)
{
    uint32_t value = any_target();
    uint32_t pointer = style.data[below(POINTERS)];
    uint32_t offset = 8 * below(4);

    emit(ROLE_PLAIN, i_type(INSN_ll, value, pointer, offset));
    emit_plains(below(3));
    emit(ROLE_PLAIN, i_type(INSN_sc, value, pointer, offset));
}

static void emit_idiom(void) /* NOLINT(misc-no-recursion) */
{
    if (one_in(rarity.loop) && loop_depth < LOOP_DEPTH)
        emit_loop();
    else if (one_in(rarity.branch))
        emit_branch();
    else if (one_in(rarity.jump))
        emit_jump();
    else if (one_in(rarity.rewrite))
        emit_rewrite();
    else if (one_in(rarity.kernel))
        emit_kernel_idiom();
    else if (one_in(12))
        emit_computed_access();
    else if (one_in(24))
        emit_burst();
    else if (one_in(16))
        emit_constant(ROLE_ENTRY, any_target(), telling_value());
    else if (one_in(100))
        emit_atomic_update();
    else
        emit_plain();
}

static void emit_body(uint32_t words) /* NOLINT(misc-no-recursion) */
{
    for (uint32_t end = emit_position() + words; emit_position() < end;)
        emit_idiom();
}

void emit_idioms(uint32_t words)
{
    enum { NEVER = 1 << 24 };

    rarity.branch = ONE_OF(3, 6, 12, 60);
    rarity.loop = ONE_OF(6, 15, 40);
    rarity.jump = ONE_OF(6, 30, 100, NEVER);
    rarity.rewrite = ONE_OF(20, 200, NEVER, NEVER, NEVER);
    rarity.kernel = ONE_OF(10, 60, NEVER, NEVER);
    emit_body(words);
}
