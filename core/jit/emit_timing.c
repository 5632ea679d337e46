/* What the coherent timing model adds to translated code. Under the flat one, only the plain charges remain. */
#include "core/jit/translator.h"

void emit_charge(struct translator *t, enum x86_alu op, uint32_t instructions)
{
    if (!t->cpu->coherent) {
        x86_alu_immediate(&t->x, W64, op, x86_reg(REG_BUDGET), (int32_t)instructions);
        return;
    }
    x86_set(&t->x, x86_reg(RAX), instructions);
    x86_op(&t->x, W32, X86_IMUL, RAX, VPE_FIELD(pace));
    x86_alu(&t->x, W64, op, REG_BUDGET, x86_reg(RAX));
}

static void require_right(struct translator *t, struct x86_operand rights, enum access access)
{
    x86_test_immediate(&t->x, W8, rights, (int32_t)BIT(access));
    x86_jump_if(&t->x, CC_E, slow_path(t));
}

void emit_fetch_check(struct translator *t, uint32_t index)
{
    const uint32_t place = region_place(&t->region, index);
    if (!t->cpu->coherent || (index != t->block->first && place % LINE_BYTES != 0))
        return;
    x86_load(&t->x, W64, RAX, VPE_FIELD(port.line_rights));
    require_right(t, x86_at(RAX, (int32_t)(place / LINE_BYTES)), ACCESS_FETCH);
}

void emit_data_check(struct translator *t, struct x86_operand host, enum access access)
{
    if (!t->cpu->coherent)
        return;
    x86_op(&t->x, W64, X86_LEA, RAX, host);
    x86_shift(&t->x, W64, SHIFT_SHR, x86_reg(RAX), (uint32_t)__builtin_ctz(LINE_BYTES));
    x86_alu(&t->x, W64, ALU_ADD, RAX, VPE_FIELD(port.line_rights_by_host));
    require_right(t, x86_at(RAX, 0), access);
}
