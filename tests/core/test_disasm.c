/* The disassembler, and so the instruction table, against binutils. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "base/rng.h"
#include "core/disasm.h"
#include "core/isa.h"
#include "tests/support/run.h"

enum { WORDS_A_ROW = 16, RANDOM_WORDS = 20000, WORDS = INSNS * WORDS_A_ROW + RANDOM_WORDS };

static uint32_t words[WORDS];

/* Gives objdump's line for each word, from the mnemonic on. */
static void run_objdump(const char **lines)
{
    const struct run run = RUN_PROGRAM("mipsel-linux-gnu-objdump", "-Dz", "-EL", "-b", "binary", "-m", "mips:isa32r5",
                                       "-M", "no-aliases,msa,virt,xpa,gpr-names=32,cp0-names=numeric,hwr-names=numeric",
                                       "--no-show-raw-insn", scratch_file("words", words, sizeof words));
    cr_assert_eq(run.status, 0, "%s", run.err);
    const char *at = strstr(run.out, "<.data>:");
    for (size_t i = 0; i < WORDS; i++) {
        cr_assert_not_null(at = strchr(at + 1, '\n'));
        const char *text = strchr(at, '\t') + 1;
        lines[i] = text_of("%.*s", (int)strcspn(text, "\n"), text);
    }
}

/* Spacing, the base of a number, and operands that are 0 and so may be left out, are matters of taste. */
static const char *plain(const char *text)
{
    const char *result = "";
    while (*(text += strspn(text, " \t,"))) {
        const int length = (int)strcspn(text, " \t,");
        char *end;
        const long long number = strtoll(text, &end, 0);
        const char *token = end == text + length ? text_of("%x", (uint32_t)number) : text_of("%.*s", length, text);
        if (strcmp(token, "0") != 0 && strcmp(token, "$fcc0") != 0 && strcmp(token, "$cc0") != 0 &&
            strcmp(token, "zero") != 0)
            result = text_of("%s%s ", result, token);
        text += length;
    }
    return result;
}

static bool is_listed(const char *list, const char *text)
{
    return strstr(list, text_of(" %.*s ", (int)strcspn(text, " \t"), text)) != NULL;
}

/* binutils decodes paired singles and MIPS-3D too, and has a name for any coprocessor operation. */
static bool is_absent_extension(const char *theirs)
{
    static const char *const marks[] = {".ps",    "cabs.",  "bc1any",  "recip1", "recip2",
                                        "rsqrt1", "rsqrt2", "cvt.s.p", "c1\t"};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (strstr(theirs, marks[i]))
            return true;
    }
    return false;
}

static bool is_comparable(uint32_t word, const char *ours, const char *theirs)
{
    /* binutils shows a field of these that has no effect, refuses some values of one, or gives a register a name. */
    static const char other_operands[] = " clz clo tge tgeu tlt tltu teq tne break wait rddsp wrdsp mftr mttr"
                                         " mfc2 mtc2 mfhc2 mthc2 cfc2 ctc2 cfc1 ctc1 cfcmsa ctcmsa ";
    static const char other_names[] = " ror rorv neg negu jr.hb jalr.hb ";
    const enum unit unit = isa_table[isa_search(word)].unit;
    if (is_listed(" .word ", ours))
        return unit != UNIT_BASE && unit != UNIT_CP0 && !is_absent_extension(theirs);
    if (is_listed(" jalr ", theirs) && !strchr(theirs, ',')) /* It leaves out a link register of ra. */
        return false;
    return !is_listed(other_operands, ours) && !is_listed(other_names, theirs);
}

Test(disassembler, agrees_with_objdump)
{
    static const char *theirs[WORDS];
    struct rng rng = {1};
    for (size_t i = 0; i < WORDS; i++) {
        const struct insn_row *row = &isa_table[min_u64(i / WORDS_A_ROW, INSN_reserved)];
        words[i] = row->match | ((uint32_t)rng_next(&rng) & ~row->mask);
    }
    run_objdump(theirs);
    for (uint32_t i = 0; i < WORDS; i++) {
        char ours[DISASM_BYTES];
        disassemble(ours, 4 * i, words[i]);
        if (strchr(ours, '?') ||
            (is_comparable(words[i], ours, theirs[i]) && strcmp(plain(ours), plain(theirs[i])) != 0))
            cr_expect_fail("%08x is `%s`, and to objdump `%s`", words[i], ours, theirs[i]);
    }
}
