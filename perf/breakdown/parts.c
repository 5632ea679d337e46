/* Which function an address lies in, and what caused an exit; and what people call them. */
#include "core/names.h"
#include "perf/breakdown/state.h"
#include "perf/result/pieces.h"

#include <string.h>

/* Code that has no symbol is divided into blocks. Their numbers end in 2, as no instruction's address does. */
enum { BLOCK_BYTES = 256, BLOCK_TAG = 2, TAG_BITS = 3 };

/* Larger values of v0 are hardly the numbers of calls. */
enum { GPR_V0 = 2, CALL_NUMBERS = 1024 };

/* A cause: its kind, an instruction's row or an exception's code, and what tells those of one row or code apart. */
#define PACKED_KIND   BITS(31, 30)
#define PACKED_WHAT   BITS(29, 16)
#define PACKED_DETAIL BITS(15, 0)
enum kind { KIND_EXCEPTION, KIND_INSTRUCTION, KIND_NUMBERED_CALL };

#define HYPCALL_CODE BITS(20, 11)

void stay_locate(struct stay *stay, const struct symbols *symbols, const struct vpe *vpe)
{
    const struct symbol *symbol = symbols_at(symbols, vpe->pc);
    if (symbol) {
        const struct symbol *next = symbol + 1;
        stay->start = symbol->address;
        stay->size = next < symbols->list + symbols->count ? min_u32(symbol->size, next->address - symbol->address)
                                                           : symbol->size;
        stay->function = (symbol->address + TAG_BITS) & ~(uint32_t)TAG_BITS;
        return;
    }
    /* The next instruction may have a symbol, so nothing is known beyond this one. */
    stay->size = 0;
    stay->function = vpe->privilege == KERNEL ? (vpe->pc & -(uint32_t)BLOCK_BYTES) | BLOCK_TAG : FUNCTION_USER;
}

static json_t *function_name(const struct symbols *symbols, uint32_t function)
{
    if (function == FUNCTION_ENTRY)
        return json_string("(exception entry)");
    if (function == FUNCTION_USER)
        return json_string("(root user mode)");
    if (function & BLOCK_TAG)
        return address_json(function - BLOCK_TAG);
    return text_json(symbols_at(symbols, function)->name);
}

static uint32_t cause(enum kind kind, uint32_t what, uint32_t detail)
{
    uint32_t packed = detail;
    field_set(&packed, PACKED_WHAT, what);
    field_set(&packed, PACKED_KIND, kind);
    return packed;
}

static bool moves_cp0(enum insn insn)
{
    return insn == INSN_mfc0 || insn == INSN_mtc0 || insn == INSN_mfhc0 || insn == INSN_mthc0;
}

uint32_t cause_of(const struct vzsim_exception *exception, struct vpe *vpe)
{
    const uint32_t word = exception->word;
    if (exception->code != EXC_GE)
        return cause(KIND_EXCEPTION, exception->code, 0);
    if (exception->guest_code == GEXC_GHFC)
        return cause(KIND_EXCEPTION, exception->code, exception->guest_code);

    const enum insn insn = isa_decode(&vpe->cpu->decoder, word);
    if (insn != INSN_hypcall)
        return cause(KIND_INSTRUCTION, insn, bits_if(moves_cp0(insn) || insn == INSN_rdhwr, UIMM(word)));

    /* KVM and many others leave the code at 0, and number their calls in v0. */
    const uint32_t number = vpe->gpr[GPR_V0];
    if (!(word & HYPCALL_CODE) && number < CALL_NUMBERS)
        return cause(KIND_NUMBERED_CALL, insn, number);
    return cause(KIND_INSTRUCTION, insn, field_get(word, HYPCALL_CODE));
}

static json_t *instruction_name(enum insn insn, uint32_t detail)
{
    const char *syntax = isa_table[insn].syntax;
    const int length = (int)strcspn(syntax, " {");
    if (insn == INSN_hypcall)
        return json_sprintf("hypcall %u", detail);
    if (insn == INSN_rdhwr)
        return json_sprintf("rdhwr $%u", RD(detail));
    if (!moves_cp0(insn))
        return json_sprintf("%.*s", length, syntax);
    for (size_t i = 0; i < CP0_REGISTERS; i++)
        if (cp0_table[i].reg == RD(detail) && cp0_table[i].sel == SEL(detail))
            return json_sprintf("%.*s %s", length, syntax, cp0_table[i].name);
    return json_sprintf("%.*s $%u, %u", length, syntax, RD(detail), SEL(detail));
}

static json_t *cause_name(uint32_t packed)
{
    const uint32_t what = field_get(packed, PACKED_WHAT);
    const uint32_t detail = field_get(packed, PACKED_DETAIL);
    switch (field_get(packed, PACKED_KIND)) {
    case KIND_EXCEPTION:
        return json_string(exception_mnemonic(what, detail));
    case KIND_INSTRUCTION:
        return instruction_name((enum insn)what, detail);
    default:
        return json_sprintf("hypcall 0, v0=%u", detail);
    }
}

json_t *part_name(const struct symbols *symbols, enum facet facet, uint32_t part)
{
    if (part == PART_OTHER)
        return json_string("(other)");
    return facet == BY_FUNCTION ? function_name(symbols, part) : cause_name(part);
}
