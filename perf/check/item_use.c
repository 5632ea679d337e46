/* Which items an instruction reads and writes. Its register operands come from the syntax in the instruction table. */
#include "perf/check/items.h"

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

static void add(struct item_list *list, uint32_t item)
{
    if (list->count < MAX_OPERAND_ITEMS)
        list->items[list->count++] = (uint16_t)item;
}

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
    struct item_list *list = writes ? &use->writes : &use->reads;
    if (high || !(reads_half || writes_half))
        add(list, ITEM_HI + number);
    if (!high)
        add(list, ITEM_LO + number);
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
    struct item_list *list = writes ? &use->writes : &use->reads;
    if (!upper_only)
        add(list, first);
    if (upper_only || !lower_only)
        add(list, first + 1);
}

static void use_vector(struct item_use *use, uint32_t number, bool writes)
{
    for (uint32_t n = 0; n < VECTOR_WORDS; n++)
        add(writes ? &use->writes : &use->reads, ITEM_VECTOR + number * VECTOR_WORDS + n);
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
            use_vector(use, operand_value(operand, instruction->word), writes);
        else if (strncmp(operand, "{a:", 3) == 0)
            use_accumulator(use, instruction, operand_value(operand, instruction->word));
    }
}

static void use_tlb_registers(struct item_list *list)
{
    add(list, ITEM_CP0 + CP0_EntryHi);
    add(list, ITEM_CP0 + CP0_EntryLo0);
    add(list, ITEM_CP0 + CP0_EntryLo1);
    add(list, ITEM_CP0 + CP0_PageMask);
}

static void use_cp0(struct item_use *use, const struct vpe *vpe, const struct instruction *instruction)
{
    switch (instruction->insn) {
    case INSN_mfc0:
    case INSN_mtc0:
        add(instruction->insn == INSN_mfc0 ? &use->reads : &use->writes,
            ITEM_CP0 + cp0_named_by(&vpe->cpu->cp0, instruction->word));
        break;
    case INSN_eret:
        add(&use->writes, ITEM_LLBIT);
        /* fall through */
    case INSN_eretnc:
        add(&use->reads, ITEM_CP0 + (vpe->guest.status & STATUS_ERL ? CP0_ErrorEPC : CP0_EPC));
        break;
    case INSN_tlbwi:
        add(&use->reads, ITEM_CP0 + CP0_Index);
        use_tlb_registers(&use->reads);
        break;
    case INSN_tlbwr:
        add(&use->reads, ITEM_CP0 + CP0_Wired);
        use_tlb_registers(&use->reads);
        break;
    case INSN_tlbr:
        add(&use->reads, ITEM_CP0 + CP0_Index);
        use_tlb_registers(&use->writes);
        break;
    case INSN_tlbp:
        add(&use->reads, ITEM_CP0 + CP0_EntryHi);
        add(&use->writes, ITEM_CP0 + CP0_Index);
        break;
    default:
        break;
    }
}

static void use_implied(struct item_use *use, const struct instruction *instruction)
{
    enum { HWR_USERLOCAL = 29, FIR = 0, MSAIR = 0 };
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
        add(&use->writes, ITEM_LLBIT);
        break;
    case INSN_sc:
    case INSN_sce:
        add(&use->reads, ITEM_LLBIT);
        break;
    case INSN_rdhwr:
        if (RD(instruction->word) == HWR_USERLOCAL)
            add(&use->reads, ITEM_CP0 + CP0_UserLocal);
        break;
    case INSN_rddsp:
    case INSN_bposge32:
        add(&use->reads, ITEM_DSPCONTROL);
        break;
    case INSN_wrdsp:
        add(&use->writes, ITEM_DSPCONTROL);
        break;
    case INSN_cfc1:
        if (RD(instruction->word) != FIR)
            add(&use->reads, ITEM_FCSR);
        break;
    case INSN_bc1:
    case INSN_bc1l:
    case INSN_movci:
    case INSN_movcf_fmt:
        add(&use->reads, ITEM_FCSR);
        break;
    case INSN_ctc1:
    case INSN_c_cond_fmt:
        add(&use->writes, ITEM_FCSR);
        break;
    case INSN_msa_cfcmsa:
        if (RD(instruction->word) != MSAIR)
            add(&use->reads, ITEM_MSACSR);
        break;
    case INSN_msa_ctcmsa:
        add(&use->writes, ITEM_MSACSR);
        break;
    default:
        break;
    }
}

struct item_use items_used_by(const struct vpe *vpe, uint32_t word)
{
    const enum insn insn = isa_decode(&vpe->cpu->decoder, word);
    const struct instruction instruction = {&isa_table[insn], insn, word, vpe->guest.status & STATUS_FR};
    struct item_use use = {0};
    if (instruction.row->unit == UNIT_CP0)
        use_cp0(&use, vpe, &instruction);
    else if (instruction.row->unit != UNIT_BASE && instruction.row->unit != UNIT_COP2)
        use_operands(&use, &instruction);
    use_implied(&use, &instruction);
    return use;
}
