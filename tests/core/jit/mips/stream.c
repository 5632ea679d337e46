#include "stream.h"

#include "emit.h"

enum { CODE_WORDS = CODE_BYTES / 4, PAGE_WORDS = PAGE_SIZE / 4, LONGEST = 1400 };

static struct note {
    uint8_t role, link;
    uint16_t target;
} notes[CODE_WORDS];

static uint32_t start, end, planned;

uint32_t emit_position(void)
{
    return end;
}

void emit_linked(enum role role, uint32_t word, enum link link, uint32_t target)
{
    if (end == CODE_WORDS)
        panic("the stream has outgrown the arena");
    notes[end] = (struct note){(uint8_t)role, (uint8_t)link, (uint16_t)target};
    arena_words(ARENA_CODE)[end++] = word;
}

void emit(enum role role, uint32_t word)
{
    emit_linked(role, word, LINK_NONE, 0);
}

void emit_retarget(uint32_t position, uint32_t target)
{
    notes[position].target = (uint16_t)target;
}

uint32_t emit_any_target(void)
{
    if (one_in(12))
        return start + below(planned);
    return one_in(8) ? end - below(16) : end + 1 + below(12);
}

/* The stream ends with a word of each role, so one is always found. */
static uint32_t resolve(enum link link, uint32_t position)
{
    if (position < start || position >= end - 4)
        position = start;
    if (link == LINK_PLAIN || link == LINK_IMMEDIATE)
        while (notes[position].role != (link == LINK_PLAIN ? ROLE_PLAIN : ROLE_IMMEDIATE))
            position++;
    while (notes[position].role == ROLE_INNER)
        position++;
    return position;
}

static uint32_t link_field(uint32_t position)
{
    enum link link = notes[position].link;

    if (link == LINK_NONE)
        return 0;
    uint32_t target = resolve(link, notes[position].target);
    if (link == LINK_BRANCH)
        return (target - position - 1) & BITS(15, 0);
    return link == LINK_JUMP ? ARENA / 4 + target : 4 * target;
}

static void finish(void)
{
    uint32_t *code = arena_words(ARENA_CODE);
    uint32_t *twin = arena_words(ARENA_TWIN);

    emit(ROLE_IMMEDIATE, i_type(INSN_xori, any_target(), any_source(), any_word()));
    emit(ROLE_PLAIN, word_plain());
    emit_linked(ROLE_ENTRY, rows[INSN_beq].match, LINK_BRANCH, start);
    emit(ROLE_INNER, 0);
    for (uint32_t position = start; position < end; position++) {
        code[position] |= link_field(position);
        twin[position] = notes[position].role == ROLE_PLAIN && one_in(4) ? word_plain() : code[position];
    }
}

/* Half are made to match a row of the table, or nearly all would be loads, stores and reserved instructions. */
static uint32_t wild_word(void)
{
    const struct row *row = &rows[below(INSNS)];

    if (one_in(2))
        return any_word();
    return one_in(4) ? word_plain() : (any_word() & ~row->mask) | row->match;
}

void stream_write(enum stream_kind kind)
{
    planned = one_in(4) ? 8 + below(LONGEST) : 8 + below(LONGEST / 5);
    /* Most streams cross a page; the second boundary is also one between TLB entries. */
    start = ONE_OF(PAGE_WORDS, 2 * PAGE_WORDS) - below(planned < 900 ? planned : 900);
    end = start;
    if (kind == STREAM_IDIOMS)
        emit_idioms(planned);
    while (end < start + planned) {
        if (kind == STREAM_DEVICES)
            emit_device_access();
        else
            emit(ROLE_ENTRY, wild_word());
    }
    if (kind == STREAM_DEVICES)
        emit(ROLE_ENTRY, rows[INSN_hypcall].match);
    finish();
}

uint32_t stream_entry(void)
{
    return 4 * resolve(LINK_ENTRY, start + below(end - start));
}

bool stream_covers(uint32_t offset)
{
    return offset >= 4 * start && offset < 4 * end;
}

void stream_print(void)
{
    for (uint32_t position = start; position < end; position++) {
        uint32_t word = arena_words(ARENA_CODE)[position];
        printf("%08x %08x %s\n", ARENA + 4 * position, word, rows_decode(word)->syntax);
    }
}
