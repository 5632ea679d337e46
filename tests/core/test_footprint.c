#include <criterion/criterion.h>

#include "core/footprint.h"

Test(footprint, every_load_and_store_has_one)
{
    static struct vpe vpe = {.permits = UINT32_MAX, .root.lladdr = LLADDR_LLB, .gpr = {[1] = 0x1001}};
    for (enum insn insn = 0; insn < INSNS; insn++) {
        const struct insn_row *row = &isa_table[insn];
        const bool touches = (row->effect == EFFECT_LOAD || row->effect == EFFECT_STORE) && insn != INSN_synci;
        cr_expect_eq(footprint_of(&vpe, insn, row->match).size > 0, touches, "%s", row->syntax);
    }
    /* 1(at) is byte 2 of its word. */
    const uint32_t operands = 1 << 21 | 1;
    const struct footprint left = footprint_of(&vpe, INSN_swl, operands);
    const struct footprint right = footprint_of(&vpe, INSN_lwr, operands);
    cr_expect(left.address == 0x1000 && left.size == 3 && left.access == ACCESS_STORE);
    cr_expect(right.address == 0x1002 && right.size == 2 && right.access == ACCESS_LOAD);
}
