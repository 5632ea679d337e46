#include "core/disasm.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/msa/msa.h"

/* One {kind:high:low} of a row's syntax, and what the word holds there. */
struct operand {
    char kind[sizeof "offset"];
    uint32_t value, signed_value;
};

struct line {
    char *text;
    size_t length;
};

const char *const gpr_names[32] = {
    "zero", "at", "v0", "v1", "a0", "a1", "a2", "a3", "t0", "t1", "t2", "t3", "t4", "t5", "t6", "t7",
    "s0",   "s1", "s2", "s3", "s4", "s5", "s6", "s7", "t8", "t9", "k0", "k1", "gp", "sp", "s8", "ra",
};

static const char *const condition_names[] = {
    "f", "un", "eq", "ueq", "olt", "ult", "ole", "ule", "sf", "ngle", "seq", "ngl", "lt", "nge", "le", "ngt",
};

static const char data_formats[] = "bhwd";

/* The kinds that are a prefix and a number. */
static const struct {
    const char *kind, *prefix;
} numbered[] = {{"u", ""}, {"f", "$f"}, {"w", "$w"}, {"a", "$ac"}, {"c", "$"}, {"cc", "$fcc"}};

__attribute__((format(printf, 2, 3))) static void append(struct line *line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line->text + line->length, DISASM_BYTES - line->length, format, arguments);
    va_end(arguments);
    line->length = strlen(line->text);
}

/* `syntax` is just past the opening brace. Returns what follows the closing one. */
static const char *parse_operand(const char *syntax, uint32_t word, struct operand *operand)
{
    const size_t kind_length = strcspn(syntax, ":");
    (void)snprintf(operand->kind, sizeof operand->kind, "%.*s", (int)kind_length, syntax);
    char *next;
    const uint32_t high = (uint32_t)strtoul(syntax + kind_length + 1, &next, 10);
    const uint32_t low = (uint32_t)strtoul(next + 1, &next, 10);
    const uint32_t scale = *next == '*' ? (uint32_t)strtoul(next + 1, &next, 10) : 1;
    const uint32_t bias = *next == '+' ? (uint32_t)strtoul(next + 1, &next, 10) : 0;
    const uint32_t field = field_get(word, BITS(high, low));
    operand->value = field * scale + bias;
    operand->signed_value = sign_extend(field, high - low + 1) * scale + bias;
    return next + 1;
}

static bool is(const struct operand *operand, const char *kind)
{
    return strcmp(operand->kind, kind) == 0;
}

/* The kinds that belong to the FPU and MSA. */
static void append_unit_operand(struct line *line, const struct operand *operand, uint32_t word)
{
    if (is(operand, "fmt"))
        append(line, "%c", "sd??wl??"[operand->value & 7]);
    else if (is(operand, "cond"))
        append(line, "%s", condition_names[operand->value]);
    else if (is(operand, "tf"))
        append(line, "%c", operand->value ? 't' : 'f');
    else if (is(operand, "df"))
        append(line, "%c", data_formats[operand->value]);
    else if (is(operand, "mdf"))
        append(line, "%c", data_formats[bit_format(word)]);
    else if (is(operand, "ndf"))
        append(line, "%c", data_formats[element_format(word)]);
    else if (is(operand, "m"))
        append(line, "%u", bit_number(word));
    else if (is(operand, "n"))
        append(line, "%u", element_number(word));
    else if (is(operand, "offset"))
        append(line, "%d", (int32_t)msa_offset(word));
    else
        append(line, "?");
}

static void append_operand(struct line *line, const struct operand *operand, uint32_t pc, uint32_t word)
{
    for (size_t i = 0; i < COUNT_OF(numbered); i++) {
        if (is(operand, numbered[i].kind)) {
            append(line, "%s%u", numbered[i].prefix, operand->value);
            return;
        }
    }
    if (is(operand, "r"))
        append(line, "%s", gpr_names[operand->value]);
    else if (is(operand, "x"))
        append(line, "0x%x", operand->value);
    else if (is(operand, "s"))
        append(line, "%d", (int32_t)operand->signed_value);
    else if (is(operand, "b"))
        append(line, "0x%x", branch_target(pc, word));
    else if (is(operand, "j"))
        append(line, "0x%x", jump_target(pc, word));
    else if (is(operand, "cp0"))
        append(line, "$%u, %u", operand->value, SEL(word));
    else if (is(operand, "size"))
        append(line, "%d", (int32_t)(operand->value + 1 - SA(word)));
    else
        append_unit_operand(line, operand, word);
}

void disassemble(char text[DISASM_BYTES], uint32_t pc, uint32_t word)
{
    struct line line = {text, 0};
    const char *syntax = isa_table[isa_search(word)].syntax;
    text[0] = '\0';
    while (*syntax) {
        const size_t plain = strcspn(syntax, "{");
        append(&line, "%.*s", (int)plain, syntax);
        syntax += plain;
        if (*syntax == '{') {
            struct operand operand;
            syntax = parse_operand(syntax + 1, word, &operand);
            append_operand(&line, &operand, pc, word);
        }
    }
}
