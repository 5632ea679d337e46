/* Which items an instruction reads and writes. Its register operands come from the syntax in the instruction table. */
#include "perf/check/items.h"

#include "core/msa/msa.h"

#include <stdlib.h>
#include <string.h>

#define FMT_WIDE BIT(0) /* D and L, in either size of format field */

enum { DECIMAL = 10 };

struct instruction {
    const struct insn_row *row;
    enum insn insn;
    uint32_t word;
    bool fr1;
};

static bool is_named(const struct instruction *instruction, const char *start)
{
    return strncmp(instruction->row->syntax, start, strlen(start)) == 0;
}

/* The value of an operand such as {f:15:11}. */
static uint32_t operand_value(const char *operand, uint32_t word)
{
    char *end = NULL;
    const uint32_t high = (uint32_t)strtoul(strchr(operand, ':') + 1, &end, DECIMAL);
    const uint32_t low = (uint32_t)strtoul(end + 1, NULL, DECIMAL);
    return field_get(word, BITS(high, low));
}

static void use_accumulator(struct item_use *use, const struct instruction *instruction, uint32_t number)
{
    const bool reads_half = is_named(instruction, "mfhi ") || is_named(instruction, "mflo ");
    const bool writes_half = is_named(instruction, "mthi ") || is_named(instruction, "mtlo ");
    const bool writes = writes_half || is_named(instruction, "mult") || is_named(instruction, "div");
    const bool high = is_named(instruction, "mfhi") || is_named(instruction, "mthi");
    struct item_set *set = writes ? &use->writes : &use->reads;
    if (instruction->insn == INSN_mthlip) {
        set_add(&use->reads, ITEM_LO + number);
        set_add(&use->writes, ITEM_HI + number);
        return;
    }
    if (high || !(reads_half || writes_half))
        set_add(set, ITEM_HI + number);
    if (!high)
        set_add(set, ITEM_LO + number);
}

static bool reads_doublewords(const struct instruction *instruction)
{
    const char *format = strstr(instruction->row->syntax, "{fmt:");
    if (format)
        return operand_value(format, instruction->word) & FMT_WIDE;
    return is_named(instruction, "sd") || is_named(instruction, "su") || is_named(instruction, "cvt.s.d");
}

/* With FR=1, writing a single leaves the upper word unpredictable, so it counts as writing both. */
static void use_fpr(struct item_use *use, const struct instruction *instruction, uint32_t number, bool writes)
{
    const bool odd_half = !instruction->fr1 && number % 2;
    const bool upper_only = odd_half || instruction->insn == INSN_mfhc1 || instruction->insn == INSN_mthc1;
    const bool lower_only =
        writes ? instruction->insn == INSN_mtc1 || instruction->insn == INSN_lwc1 : !reads_doublewords(instruction);
    const uint32_t first = ITEM_VECTOR + (number - odd_half) * VECTOR_WORDS;
    struct item_set *set = writes ? &use->writes : &use->reads;
    if (!upper_only)
        set_add(set, first);
    if (upper_only || !lower_only)
        set_add(set, first + 1);
}

static bool accumulates(const struct instruction *instruction)
{
    static const char *const starts[] = {"madd", "msub", "fmadd", "fmsub", "dp", "bins", "bmnz", "bmz", "bsel"};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (is_named(instruction, starts[i]))
            return true;
    return false;
}

/* The syntax after the operand may name one element of it. */
static void use_vector(struct item_use *use, const struct instruction *instruction, const char *operand, bool writes)
{
    const uint32_t first = ITEM_VECTOR + operand_value(operand, instruction->word) * VECTOR_WORDS;
    const char *after = strchr(operand, '}') + 1;
    const bool numbered = strncmp(after, "[{n:", 4) == 0;
    struct item_set *set = writes && !accumulates(instruction) ? &use->writes : &use->reads;
    if ((!numbered && strncmp(after, "[0]", 3) != 0) || instruction->insn == INSN_msa_sldi) {
        set_add_range(set, first, first + VECTOR_WORDS - 1);
        return;
    }
    const uint32_t bits = element_bits(element_format(instruction->word));
    const uint32_t low = numbered ? element_number(instruction->word) * bits : 0;
    set_add_range(set, first + low / 32, first + (low + bits - 1) / 32);
}

/* The first operand is the result, except in a store, a branch, a comparison or a move to the FPU. */
static void use_operands(struct item_use *use, const struct instruction *instruction)
{
    const char *syntax = instruction->row->syntax;
    const char *operands = strchr(syntax, ' ');
    const bool has_result = instruction->row->effect == EFFECT_COMPUTE || instruction->row->effect == EFFECT_LOAD;
    for (const char *operand = strchr(syntax, '{'); operand; operand = strchr(operand + 1, '{')) {
        const bool writes = (has_result && operands && operand == operands + 1) || is_named(instruction, "mt");
        if (strncmp(operand, "{f:", 3) == 0)
            use_fpr(use, instruction, operand_value(operand, instruction->word), writes);
        else if (strncmp(operand, "{w:", 3) == 0)
            use_vector(use, instruction, operand, writes);
        else if (strncmp(operand, "{a:", 3) == 0)
            use_accumulator(use, instruction, operand_value(operand, instruction->word));
    }
}

static void use_tlb_registers(struct item_set *set)
{
    items_add_cp0(set, CP0_EntryHi);
    set_add(set, ITEM_CP0 + CP0_EntryLo0);
    set_add(set, ITEM_CP0 + CP0_EntryLo1);
    set_add(set, ITEM_CP0 + CP0_PageMask);
}

static void use_cp0(struct item_use *use, const struct vpe *vpe, const struct instruction *instruction)
{
    switch (instruction->insn) {
    case INSN_mfc0:
    case INSN_mtc0:
        items_add_cp0(instruction->insn == INSN_mfc0 ? &use->reads : &use->writes,
                      cp0_named_by(&vpe->cpu->cp0, instruction->word));
        break;
    case INSN_eret:
        set_add(&use->writes, ITEM_LLBIT);
        /* fall through */
    case INSN_eretnc:
        set_add(&use->reads, ITEM_CP0 + (vpe->guest.status & STATUS_ERL ? CP0_ErrorEPC : CP0_EPC));
        break;
    case INSN_tlbwi:
        set_add(&use->reads, ITEM_CP0 + CP0_Index);
        use_tlb_registers(&use->reads);
        break;
    case INSN_tlbwr:
        set_add(&use->reads, ITEM_CP0 + CP0_Wired);
        use_tlb_registers(&use->reads);
        break;
    case INSN_tlbr:
        set_add(&use->reads, ITEM_CP0 + CP0_Index);
        use_tlb_registers(&use->writes);
        break;
    case INSN_tlbp:
        items_add_cp0(&use->reads, CP0_EntryHi);
        set_add(&use->writes, ITEM_CP0 + CP0_Index);
        break;
    default:
        break;
    }
}

static void use_implied(struct item_use *use, const struct instruction *instruction)
{
    enum { HWR_USERLOCAL = 29 };
    switch (instruction->insn) {
    case INSN_mfhi:
    case INSN_mflo:
    case INSN_mthi:
    case INSN_mtlo:
    case INSN_mult:
    case INSN_multu:
    case INSN_div:
    case INSN_divu:
    case INSN_madd:
    case INSN_maddu:
    case INSN_msub:
    case INSN_msubu:
        use_accumulator(use, instruction, 0);
        break;
    case INSN_ll:
    case INSN_lle:
        set_add(&use->writes, ITEM_LLBIT);
        break;
    case INSN_sc:
    case INSN_sce:
        set_add(&use->reads, ITEM_LLBIT);
        break;
    case INSN_rdhwr:
        if (RD(instruction->word) == HWR_USERLOCAL)
            set_add(&use->reads, ITEM_CP0 + CP0_UserLocal);
        break;
    default:
        break;
    }
}

static void use_dsp_fields(struct item_set *set, uint32_t mask)
{
    for (uint32_t item = ITEM_DSP_POS; item <= ITEM_DSP_EFI; item++)
        if (mask & BIT(item - ITEM_DSP_POS))
            set_add(set, item);
}

static void use_dspcontrol(struct item_use *use, const struct instruction *instruction)
{
    const enum insn insn = instruction->insn;
    const bool extracts = is_named(instruction, "extp");
    if (insn == INSN_rddsp)
        use_dsp_fields(&use->reads, field_get(instruction->word, BITS(25, 16)));
    if (insn == INSN_wrdsp)
        use_dsp_fields(&use->writes, field_get(instruction->word, BITS(20, 11)));
    if (extracts || insn == INSN_bposge32 || insn == INSN_mthlip || insn == INSN_insv)
        set_add(&use->reads, ITEM_DSP_POS);
    if (extracts)
        set_add(&use->writes, ITEM_DSP_EFI);
    if (insn == INSN_insv)
        set_add(&use->reads, ITEM_DSP_SCOUNT);
    if (insn == INSN_addsc || insn == INSN_addwc)
        set_add(insn == INSN_addsc ? &use->writes : &use->reads, ITEM_DSP_C);
    if (is_named(instruction, "pick"))
        set_add(&use->reads, ITEM_DSP_CCOND);
    if (is_named(instruction, "cmp") && !is_named(instruction, "cmpgu"))
        set_add(&use->writes, ITEM_DSP_CCOND);
}

static void use_fcsr_view(struct item_set *set, uint32_t number)
{
    enum { FCCR = 25, FEXR = 26, FENR = 28, FCSR = 31 };
    if (number == FCSR || number == FENR)
        set_add(set, ITEM_FCSR_MODES);
    if (number == FCSR || number == FEXR)
        set_add(set, ITEM_FCSR_FLAGS);
    if (number == FCSR || number == FCCR)
        set_add(set, ITEM_FCSR_CONDITIONS);
}

static void use_fcsr(struct item_use *use, const struct instruction *instruction)
{
    const enum insn insn = instruction->insn;
    if (insn == INSN_cfc1 || insn == INSN_ctc1)
        use_fcsr_view(insn == INSN_cfc1 ? &use->reads : &use->writes, RD(instruction->word));
    else if (strstr(instruction->row->syntax, "{cc:"))
        set_add(insn == INSN_c_cond_fmt ? &use->writes : &use->reads, ITEM_FCSR_CONDITIONS);
    else if (is_named(instruction, "cvt") ||
             (strstr(instruction->row->syntax, "{fmt:") && !is_named(instruction, "mov")))
        set_add(&use->reads, ITEM_FCSR_MODES);
}

static void use_msacsr(struct item_use *use, const struct instruction *instruction)
{
    enum { MSACSR = 1 };
    if (instruction->insn == INSN_msa_cfcmsa && RD(instruction->word) == MSACSR)
        set_add_range(&use->reads, ITEM_MSACSR_MODES, ITEM_MSACSR_FLAGS);
    else if (instruction->insn == INSN_msa_ctcmsa && SA(instruction->word) == MSACSR)
        set_add_range(&use->writes, ITEM_MSACSR_MODES, ITEM_MSACSR_FLAGS);
    else if (is_named(instruction, "f") && instruction->insn != INSN_msa_fill)
        set_add(&use->reads, ITEM_MSACSR_MODES);
}

struct item_use items_used_by(const struct vpe *vpe, uint32_t word)
{
    const enum insn insn = isa_decode(&vpe->cpu->decoder, word);
    const struct instruction instruction = {&isa_table[insn], insn, word, vpe->guest.status & STATUS_FR};
    struct item_use use = {0};
    switch (instruction.row->unit) {
    case UNIT_CP0:
        use_cp0(&use, vpe, &instruction);
        break;
    case UNIT_FPU:
        use_operands(&use, &instruction);
        use_fcsr(&use, &instruction);
        break;
    case UNIT_MSA:
        use_operands(&use, &instruction);
        use_msacsr(&use, &instruction);
        break;
    case UNIT_DSP:
    case UNIT_DSP2:
        use_operands(&use, &instruction);
        use_dspcontrol(&use, &instruction);
        break;
    default:
        use_implied(&use, &instruction);
        break;
    }
    return use;
}
