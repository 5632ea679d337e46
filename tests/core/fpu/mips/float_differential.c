/*
 * Runs every row of the FPU's and MSA's tables, alone and in sequences, on seeded operands, and prints a hash of the
 * registers, flags, exceptions and memory for each instruction word. Two correct machines print the same.
 *
 * It keeps away from what QEMU 7.2 gets wrong, each case at the function that avoids it, unless given --wild 1.
 */
#include "runtime/cp0.h"
#include "runtime/exception.h"
#include "runtime/options.h"
#include "runtime/random.h"
#include "runtime/runtime.h"

/* The simulator's headers have their own. */
#undef BIT
#undef BITS
#undef COUNT_OF
#include "core/fpu/csr.h"
#include "tests/core/fpu/mips/float_operands.h"

enum effect { COMPUTE, LOAD, STORE, BRANCH, LIKELY, SYSTEM, LEAVE };
enum unit { BASE, FPU, MSA };

static const struct row {
    const char *name, *syntax;
    uint32_t match, mask;
    enum unit unit;
    enum effect effect;
} rows[] = {
#define INSN(name, match, mask, unit, effect, syntax) {#name, syntax, match, mask, unit, effect},
#include "core/isa/msa.def"

#include "core/isa/fpu.def"
};

enum kind { HALVES, SINGLES, DOUBLES, WIDENED_SINGLES, INTEGERS, KINDS };

enum { POOL = 1024, VECTORS = 4, SEQUENCE = 12, MEMORY_WORDS = 32, T0 = 8, BASE_GPR = 10, INDEX_GPR = 11 };

#define OPCODE       BITS(31, 26)
#define OPCODE_COP1X 0x13
#define MINOR        BITS(5, 0)
#define MINOR_2RF    0x1e
#define MSACSR_NX    BIT(18)
#define FCSR_NAN2008 BIT(18)
#define FCSR_FCC     (BITS(31, 25) | BIT(23))
#define ADDIU_T1(n)  (0x25290000u | (n))
#define CTC1         0x44c00000u
#define JR_RA        0x03e00008u

/* float_run.S loads this, calls the code, and stores it back. */
struct state {
    uint64_t vector[VECTORS][2];
    uint32_t gpr[4]; /* t0 to t3 */
    uint32_t fcsr, msacsr;
    uint32_t exceptions;
} __attribute__((aligned(16)));

void run_with_fpu(struct state *state, const uint32_t *code);
void run_with_msa(struct state *state, const uint32_t *code);

static uint32_t seed = 1, words = 8, cases = 24, fr = 1, wild, verbose;
static bool has_msa, nan2008;
static struct rng rng;
static uint32_t quick_rng;
static uint64_t pools[KINDS][2 * POOL]; /* drawing an operand is slow; the tame ones are in the second half */
static struct state state;
static uint32_t code[PAGE_SIZE / 4] PAGE_ALIGNED;
static uint32_t two_pages[PAGE_SIZE / 2] PAGE_ALIGNED;
static uint32_t *const memory = two_pages + PAGE_SIZE / 4 - MEMORY_WORDS / 2;

void on_exception(struct frame *frame)
{
    state.exceptions = state.exceptions * 33 + field_get(frame->cause, CAUSE_EXCCODE);
    frame->epc += 4;
}

static uint32_t below(uint32_t bound)
{
    return random_below(&quick_rng, bound);
}

static bool starts(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool is(const struct row *row, const char *name)
{
    return strcmp(row->name, name) == 0;
}

static bool is_float(const struct row *row)
{
    return row->unit == FPU || (starts(row->name, "msa_f") && !is(row, "msa_fill"));
}

static bool is_runnable(const struct row *row)
{
    /* Without ABS2008, ABS and NEG are arithmetic: they set Cause, and a NaN is special. QEMU just changes the sign. */
    if (!wild && !nan2008 && (is(row, "abs_fmt") || is(row, "neg_fmt")))
        return false;
    return row->effect < SYSTEM && !is(row, "cfc1_ufr") && (row->unit == FPU || (has_msa && fr));
}

static uint32_t parse_number(const char **text)
{
    uint32_t number = 0;
    for (++*text; **text >= '0' && **text <= '9'; ++*text)
        number = number * 10 + (uint32_t)(**text - '0');
    return number;
}

/* FIR and MSAIR name the processor, so they are left out. */
static uint32_t draw_control(const struct row *row)
{
    static const uint32_t fpu[] = {25, 26, 28, 31};
    return row->unit == FPU ? fpu[below(COUNT_OF(fpu))] : 1;
}

/* The value for the operand whose kind is at `kind`, so that it names only what `struct state` holds. */
static uint32_t draw_field(const struct row *row, const char *kind, uint32_t random)
{
    const bool accesses = row->effect == LOAD || row->effect == STORE;
    if (starts(kind, "w:") || starts(kind, "f:"))
        return below(VECTORS);
    if (starts(kind, "r:") && accesses)
        return kind[-2] == '(' ? BASE_GPR : INDEX_GPR;
    if (starts(kind, "r:"))
        return below(8) ? T0 + below(2) : 0;
    if (starts(kind, "c:"))
        return draw_control(row);
    if (starts(kind, "b:"))
        return 2;
    if (starts(kind, "s:") && accesses)
        return 4 * (below(8) - 4);
    return starts(kind, "offset:") ? below(8) - 4 : random;
}

static bool names_doubles(const struct row *row, uint32_t word)
{
    return word & BIT(field_get(row->match, OPCODE) == OPCODE_COP1X ? 0 : 21);
}

/* With FR=0, an odd register for 64 bits is UNPREDICTABLE, and QEMU makes it reserved. */
static bool needs_even_registers(const struct row *row, uint32_t word)
{
    return !wild && !fr &&
           (names_doubles(row, word) || row->effect != COMPUTE || starts(row->name, "cvt_d") ||
            starts(row->name + 2, "hc1"));
}

static uint32_t draw_fields(const struct row *row)
{
    uint32_t word = row->match | (below(UINT32_MAX) & ~row->mask);
    const bool even = needs_even_registers(row, word);
    for (const char *at = row->syntax; *at; at++) {
        if (*at != '{')
            continue;
        const char *kind = at + 1;
        while (*at != ':')
            at++;
        const uint32_t high = parse_number(&at);
        const uint32_t low = parse_number(&at);
        const uint32_t field = BITS(high, low) & ~row->mask;
        if (field == BITS(high, low))
            field_set(&word, field,
                      draw_field(row, kind, field_get(word, field)) & ~(uint32_t)(even && starts(kind, "f:")));
    }
    return word;
}

/* QEMU runs some of MSA's reserved formats, so a word that falls in an earlier row is drawn again. */
static uint32_t draw_word(const struct row *row)
{
    for (;;) {
        const uint32_t word = draw_fields(row);
        const struct row *first = rows;
        while ((word & first->mask) != first->match)
            first++;
        if (first == row)
            return word;
    }
}

static bool wants_doubles(const struct row *row, uint32_t word)
{
    const bool unary = field_get(word, MINOR) == MINOR_2RF;
    if (row->unit == FPU)
        return names_doubles(row, word);
    return word & BIT(unary ? 16 : 21);
}

/*
 * A legacy quiet NaN should come through an operation, but QEMU gives the default NaN. So that is the only one used,
 * and not even that where widening would tell the two apart.
 */
static uint64_t draw_element(enum kind kind, struct layout layout, bool tame)
{
    const uint64_t value = draw_float(&rng, layout, tame);
    const uint64_t unsigned_bits = UINT64_MAX >> (65 - layout.bits);
    const uint64_t infinity = unsigned_bits >> layout.fraction_bits << layout.fraction_bits;
    const uint64_t default_nan = infinity + (UINT64_C(1) << (layout.fraction_bits - 1)) - 1;
    const bool legacy_quiet = (value & unsigned_bits) > infinity && (value & unsigned_bits) <= default_nan;
    if (wild || nan2008 || !legacy_quiet)
        return value;
    return kind == WIDENED_SINGLES ? 0 : default_nan;
}

static void fill_pools(void)
{
    const struct layout layouts[] = {half_layout, single_layout, double_layout, single_layout};
    for (enum kind kind = HALVES; kind < KINDS; kind++) {
        for (uint32_t i = 0; i < 2 * POOL; i++) {
            const uint32_t bits = kind == INTEGERS ? 8U << below(4) : layouts[kind].bits;
            for (uint32_t shift = 0; shift < 64; shift += bits)
                pools[kind][i] |=
                    (kind == INTEGERS ? draw_bits(&rng, bits) : draw_element(kind, layouts[kind], i >= POOL)) << shift;
        }
    }
}

static enum kind operand_kind(const struct row *row, uint32_t word)
{
    if (!is_float(row))
        return INTEGERS;
    if (is(row, "cvt_d_s"))
        return WIDENED_SINGLES;
    return (wants_doubles(row, word) ? DOUBLES : SINGLES) - starts(row->name, "msa_fexup");
}

static uint64_t draw_doubleword(enum kind kind, bool tame)
{
    return pools[tame || !nan2008 || below(8) ? kind : INTEGERS][tame * POOL + below(POOL)];
}

/* Like all MSA's arithmetic, FFQL and FFQR set Cause. QEMU forgets to clear it first. */
static bool keeps_stale_cause(const struct row *row)
{
    return starts(row->name, "msa_ffq");
}

/*
 * QEMU's FPU flushes no operand for FS, and raises nothing when it flushes a result; its MSA flushes half precision,
 * which FS exempts. In both of those, with the Underflow trap enabled, it misses a tiny result that is exact.
 */
#define TINY_NUMBER_BITS (CSR_FS | field_make(CSR_ENABLES, FLOAT_UNDERFLOW))

static uint32_t avoided_csr_bits(const struct row *row, uint32_t word)
{
    const bool halves = (starts(row->name, "msa_fexup") || is(row, "msa_fexdo")) && !wants_doubles(row, word);
    if (wild)
        return 0;
    if (keeps_stale_cause(row))
        return CSR_CAUSE;
    return bits_if(row->unit == FPU || halves, TINY_NUMBER_BITS);
}

/* Cause is left with bits that do not trap, to see that they are cleared. */
static uint32_t draw_csr(uint32_t own_fields, uint32_t avoided)
{
    const uint32_t fields = own_fields | bits_if(below(2), CSR_FLAGS | CSR_CAUSE) | bits_if(!below(2), CSR_RM) |
                            bits_if(!below(4), CSR_ENABLES) | bits_if(!below(3), CSR_FS);
    const uint32_t csr = below(UINT32_MAX) & fields & ~avoided;
    return csr & ~field_make(CSR_CAUSE, csr_enabled(csr));
}

/* Reserved bits in FCCR, FEXR or FENR make a write UNPREDICTABLE, and QEMU then ignores it. */
static uint32_t draw_gpr(uint32_t word)
{
    const uint32_t value = (uint32_t)pools[INTEGERS][below(POOL)];
    if (wild || (word & BITS(31, 21)) != CTC1)
        return value;
    return value & (field_get(word, BITS(15, 11)) == 25 ? BITS(7, 0) : BITS(17, 0));
}

static void draw_state(const struct row *row, uint32_t word, enum kind kind, uint32_t avoided)
{
    const bool tame = below(3) == 0;
    for (uint32_t i = 0; i < VECTORS; i++) {
        for (uint32_t half = 0; half < 1U + has_msa; half++)
            state.vector[i][half] = i && !below(12) ? state.vector[i - 1][half] : draw_doubleword(kind, tame);
    }
    state.gpr[0] = draw_gpr(word);
    state.gpr[1] = draw_gpr(word);
    state.gpr[2] = (uint32_t)(memory + MEMORY_WORDS / 2) + (row->unit == MSA ? below(16) : 0);
    state.gpr[3] = below(4) ? 8 * below(3) : below(16);
    state.fcsr = draw_csr(FCSR_FCC, avoided);
    state.msacsr = has_msa ? draw_csr(MSACSR_NX, avoided) : 0;
    state.exceptions = 0;
}

static void show_state(const char *label)
{
    if (!verbose)
        return;
    printf("  %s", label);
    for (uint32_t i = 0; i < VECTORS; i++)
        printf(" %016llx_%016llx", state.vector[i][1], state.vector[i][0]);
    printf(" %08x %08x fcsr %08x msacsr %08x exceptions %u\n", state.gpr[0], state.gpr[1], state.fcsr, state.msacsr,
           state.exceptions);
}

static uint32_t hash_words(uint32_t hash, const void *data, size_t size)
{
    typedef uint32_t __attribute__((may_alias)) any_word;
    for (const any_word *each = data; size; size -= sizeof *each, each++)
        hash = ((hash << 13 | hash >> 19) ^ *each) * 0x9e3779b1u;
    return hash;
}

/* The two additions show whether a branch ran its slot, and whether it was taken. */
static void try_code(const char *name, const struct row *row, uint32_t length, uint32_t avoided)
{
    const uint32_t ending[] = {ADDIU_T1(1), ADDIU_T1(2), JR_RA, 0};
    memcpy(code + length, ending, sizeof ending);
    for (uint32_t i = 0; i < length + COUNT_OF(ending); i++)
        __asm__ volatile("synci 0(%0); sync" : : "r"(code + i) : "memory");
    for (uint32_t i = 0; i < MEMORY_WORDS; i++)
        memory[i] = (uint32_t)draw_doubleword(SINGLES, true);

    const enum kind kind = operand_kind(row, code[0]);
    uint32_t hash = 0;
    for (uint32_t i = 0; i < cases; i++) {
        draw_state(row, code[0], kind, avoided);
        show_state("from");
        (has_msa && fr ? run_with_msa : run_with_fpu)(&state, code);
        show_state("to  ");
        hash = hash_words(hash, &state, sizeof state);
    }
    printf("%s %08x %08x\n", name, code[0], hash_words(hash, memory, MEMORY_WORDS * sizeof *memory));
}

/* With FR=0, the L format is UNPREDICTABLE, and so are LUXC1 and SUXC1. */
static bool is_defined(const struct row *row, uint32_t word)
{
    const char *suffix = row->name + strlen(row->name) - strlen("_l_fmt");
    const bool from_long = starts(suffix, "_fixed") && names_doubles(row, word);
    return wild || fr || !(starts(suffix, "_l_fmt") || from_long || starts(row->name + 1, "uxc1"));
}

static void try_row(const struct row *row)
{
    for (uint32_t i = 0; i < words; i++) {
        code[0] = draw_word(row);
        if (is_defined(row, code[0]))
            try_code(row->name, row, 1, avoided_csr_bits(row, code[0]));
    }
}

static const struct row *draw_row(enum unit unit, bool may_branch)
{
    for (;;) {
        const struct row *row = &rows[below(COUNT_OF(rows))];
        const bool avoided = !wild && (starts(row->syntax, "ctc") || keeps_stale_cause(row));
        if (row->unit == unit && (may_branch || row->effect <= STORE) && !avoided && is_runnable(row))
            return row;
    }
}

/* What the translator carries from one instruction to the next shows only in a sequence. */
static void try_sequence(void)
{
    const struct row *first = draw_row(has_msa && fr && below(2) ? MSA : FPU, false);
    const struct row *row = first;
    for (uint32_t i = 0; i < SEQUENCE; i++) {
        code[i] = draw_word(row);
        row = below(4) ? draw_row(below(4) ? first->unit : FPU, row->effect <= STORE) : first;
    }
    try_code("sequence", first, SEQUENCE, bits_if(!wild, TINY_NUMBER_BITS));
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"--seed", "of the instructions and their operands", &seed, 0, UINT32_MAX, NULL},
        {"--words", "instruction words for each row", &words, 1, UINT32_MAX, NULL},
        {"--cases", "sets of operands for each word", &cases, 1, UINT32_MAX, NULL},
        {"--fr", "Status.FR", &fr, 0, 1, NULL},
        {"--wild", "include what QEMU gets wrong, and what is UNPREDICTABLE", &wild, 0, 1, NULL},
        {"--verbose", "print the state before and after each case", &verbose, 0, 1, NULL},
        {0},
    };
    options_parse(argc, argv, "Hashes the results of FPU and MSA instructions.",
                  (const struct option *[]){options, NULL});
    rng.state = quick_rng = seed;
    has_msa = mfc0(CP0_CONFIG3) & CONFIG3_MSAP;
    mtc0(CP0_STATUS, STATUS_CU1 | bits_if(fr, STATUS_FR));
    uint32_t fcsr;
    __asm__ volatile("ehb; cfc1 %0, $31" : "=r"(fcsr));
    nan2008 = fcsr & FCSR_NAN2008;
    fill_pools();

    for (const struct row *row = rows; row != rows + COUNT_OF(rows); row++) {
        if (is_runnable(row))
            try_row(row);
    }
    /* A sequence makes its own legacy NaNs, and reads registers in formats that they were not written in. */
    for (uint32_t i = 0; (wild || (nan2008 && fr)) && i < 32 * words; i++)
        try_sequence();
    puts("done");
    return 0;
}
