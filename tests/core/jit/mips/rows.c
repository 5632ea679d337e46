#include "rows.h"

#include "arena.h"

enum effect { COMPUTE, LOAD, STORE, BRANCH, LIKELY, JUMP, SYSTEM, LEAVE };

struct row rows[INSNS] = {
#define INSN(name, its_match, its_mask, unit, effect, text)                                                            \
    {.match = (its_match), .mask = (its_mask), .syntax = (text)},
#include "core/isa/all.def"
};

static const struct {
    uint8_t unit, effect;
} traits[INSNS] = {
#define INSN(name, match, mask, unit, effect, syntax) {UNIT_##unit, effect},
#include "core/isa/all.def"
};

static struct {
    uint16_t count, members[INSNS];
} families[UNITS][FAMILIES];

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static uint32_t number_after_colon(const char **text)
{
    uint32_t number = 0;

    while (*(*text)++ != ':')
        continue;
    for (; **text >= '0' && **text <= '9'; ++*text)
        number = number * 10 + (uint32_t)(**text - '0');
    return number;
}

static void append(uint32_t *masks, uint32_t mask)
{
    while (*masks)
        masks++;
    *masks = mask;
}

static void parse_operand(struct row *row, const char *kind)
{
    const char *end = kind;
    uint32_t high = number_after_colon(&end);
    uint32_t low = number_after_colon(&end);
    uint32_t mask = BITS(high, low);
    bool is_gpr = starts_with(kind, "r:");

    while (*end++ != '}')
        continue;
    if (*end == '(')
        *(is_gpr ? &row->index : &row->offset) = mask;
    else if (*end == ')')
        row->base = mask;
    else if (is_gpr)
        append(row->gprs, mask);
    else if (starts_with(kind, "f:") || starts_with(kind, "w:"))
        append(row->vectors, mask);
    else if (starts_with(kind, "cp0:"))
        row->cp0 = mask | BITS(2, 0);
}

/* The mnemonics tell: lb, lh, lwl, ldc1. */
static uint32_t alignment_of(const char *mnemonic)
{
    if (mnemonic[1] == 'b' || mnemonic[2] == 'l' || mnemonic[2] == 'r' || mnemonic[2] == '.')
        return 1;
    if (mnemonic[1] == 'h')
        return 2;
    return mnemonic[1] == 'd' ? 8 : 4;
}

static enum family family_of(enum insn insn)
{
    const struct row *row = &rows[insn];

    /* A reserved row's free bits could spell any instruction at all. */
    if (row->syntax[0] == '.' || traits[insn].effect == JUMP)
        return FAMILY_NONE;
    if (traits[insn].effect == BRANCH || traits[insn].effect == LIKELY)
        return FAMILY_BRANCH;
    if (row->base)
        return FAMILY_MEMORY;
    if (insn >= INSN_tge && insn <= INSN_break)
        return FAMILY_TRAP;
    switch (insn) {
    case INSN_mfc0:
    case INSN_mfgc0:
    case INSN_mtgc0:
    case INSN_ei:
    case INSN_rdhwr:
    case INSN_rdpgpr:
    case INSN_wrpgpr:
    case INSN_wait:
    case INSN_hypcall:
    case INSN_tlbr:
    case INSN_tlbp:
    case INSN_tlbinv:
    case INSN_tlbgr ... INSN_tlbgp:
        return FAMILY_SYSTEM;
    default:
        break;
    }
    if (traits[insn].effect == COMPUTE && traits[insn].unit != UNIT_CP0)
        return FAMILY_COMPUTE;
    return traits[insn].unit > UNIT_CP0 ? FAMILY_COMPUTE : FAMILY_UNRULY;
}

void rows_init(void)
{
    for (enum insn insn = 0; insn < INSNS; insn++) {
        struct row *row = &rows[insn];
        for (const char *text = row->syntax; *text; text++)
            if (*text == '{')
                parse_operand(row, text + 1);
        row->alignment = alignment_of(row->syntax);

        enum family family = family_of(insn);
        enum unit unit = family >= FAMILY_TRAP ? UNIT_BASE : traits[insn].unit;
        families[unit][family].members[families[unit][family].count++] = (uint16_t)insn;
    }
}

const struct row *rows_draw(enum unit unit, enum family family)
{
    uint32_t count = families[unit][family].count;

    return count ? &rows[families[unit][family].members[below(count)]] : NULL;
}

const struct row *rows_decode(uint32_t word)
{
    const struct row *row = rows;

    while ((word & row->mask) != row->match)
        row++;
    return row;
}
