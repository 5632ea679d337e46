#include "core/isa.h"

const struct insn_row isa_table[INSNS] = {
#define INSN(name, match, mask, unit, effect, syntax) {op_##name, match, mask, UNIT_##unit, EFFECT_##effect, syntax},
#include "core/isa/all.def"
};

enum insn isa_search(uint32_t word)
{
    enum insn insn = 0;
    while ((word & isa_table[insn].mask) != isa_table[insn].match)
        insn++;
    return insn;
}
