#include "words.h"

#include "arena.h"

struct style style;

static uint32_t with(uint32_t word, uint32_t mask, uint32_t value)
{
    return (word & ~mask) | TO_FIELD(value, mask);
}

static void share_out_registers(void)
{
    uint8_t *free = style.pool;
    uint32_t count = GPR_RA - 1;

    for (uint32_t i = 0; i < count; i++) {
        uint32_t other = below(i + 1);
        free[i] = free[other];
        free[other] = (uint8_t)(i + 1);
    }
    style.code = free[--count];
    style.scratch = free[--count];
    for (uint32_t i = 0; i < POINTERS; i++)
        style.data[i] = free[--count];
    for (uint32_t i = 0; i < LOOP_DEPTH; i++)
        style.counters[i] = free[--count];
    style.pool_size = one_in(3) ? count : 2 + below(count - 1);
    style.vector_count = ONE_OF(4, 8, 32);
}

const struct row *row_in_use(enum family family)
{
    for (;;) {
        enum unit unit = one_in(4) ? UNIT_BASE : below(UNITS);
        const struct row *row = unit == UNIT_BASE || style.units & BIT(unit) ? rows_draw(unit, family) : NULL;
        if (row)
            return row;
    }
}

static void fill_menu(void)
{
    uint32_t memory = ONE_OF(0, 16, 40, 64);
    uint32_t system = ONE_OF(0, 0, 2, 12);
    uint32_t traps = ONE_OF(0, 0, 1, 3);
    uint32_t unruly = style.for_guests ? ONE_OF(1, 3, 8) : 0;
    uint32_t filled = 0;

    while (memory--)
        style.menu[filled++] = row_in_use(FAMILY_MEMORY);
    while (system--)
        style.menu[filled++] = rows_draw(UNIT_BASE, FAMILY_SYSTEM);
    while (traps--)
        style.menu[filled++] = rows_draw(UNIT_BASE, FAMILY_TRAP);
    while (unruly--)
        style.menu[filled++] = one_in(2) ? &rows[INSN_mtc0] : rows_draw(UNIT_BASE, FAMILY_UNRULY);
    while (filled < MENU)
        style.menu[filled++] = row_in_use(FAMILY_COMPUTE);
}

void style_draw(bool for_guests, uint32_t units)
{
    style.for_guests = for_guests;
    /* Now and then, a unit that the processor lacks. */
    style.units = one_in(2) ? 0 : any_word() & (one_in(16) ? UINT32_MAX : units);
    style.mischief = ONE_OF(8, 64, 1000);
    share_out_registers();
    fill_menu();
}

uint32_t any_target(void)
{
    return one_in(32) ? 0 : style.pool[below(style.pool_size)];
}

uint32_t any_source(void)
{
    return one_in(16) ? below(32) : any_target();
}

uint32_t any_cp0(void)
{
    static const uint16_t all[] = {
#define CP0(name, field, reg, sel, ...) (reg) << 11 | (sel),
#include "core/cp0.def"
    };
    uint32_t code = all[below(COUNT_OF(all))];

    /* Those that kernels use most: Status, Cause, EPC, Count, Compare, EntryHi and a KScratch. */
    return one_in(2) ? code : ONE_OF(12 << 11, 13 << 11, 14 << 11, 9 << 11, 11 << 11, 10 << 11, 31 << 11 | 2);
}

uint32_t word_from(const struct row *row)
{
    /* Every free bit starts random, and immediates are often at an edge. */
    uint32_t word = one_in(2) ? any_word() : (any_word() & BITS(31, 16)) | (telling_value() & BITS(15, 0));

    for (uint32_t i = 0; i < COUNT_OF(row->gprs) && row->gprs[i]; i++)
        word = with(word, row->gprs[i], i ? any_source() : any_target());
    for (uint32_t i = 0; i < COUNT_OF(row->vectors) && row->vectors[i]; i++)
        word = with(word, row->vectors[i], below(style.vector_count));
    if (row->cp0)
        word = (word & ~row->cp0) | any_cp0();
    return (word & ~row->mask) | row->match;
}

uint32_t word_access(const struct row *row, uint32_t base, uint32_t index)
{
    uint32_t word = with(word_from(row), row->base, base);
    uint32_t offset = one_in(4) ? below(PAGE_SIZE) - PAGE_SIZE / 2 : below(64) - 32;

    if (row->index)
        return with(word, row->index, index);
    return with(word, row->offset, one_in(style.mischief) ? offset : offset & -row->alignment);
}

uint32_t word_plain(void)
{
    const struct row *row = style.menu[below(MENU)];

    if (!row->base)
        return word_from(row);
    bool may_stray = style.for_guests || row->syntax[0] == 'l';
    return word_access(row, may_stray && one_in(style.mischief) ? any_source() : style.data[below(POINTERS)], 0);
}
