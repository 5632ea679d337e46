/* The DSP module, running MIPS code on both engines. */
#include <criterion/criterion.h>
#include <string.h>

#include "core/isa.h"
#include "tests/support/engines.h"
#include "tests/support/qemu.h"

#define DIFFERENTIAL TEST_ELF("dsp_differential")

Test(dsp, keeps_its_rules)
{
    PASS_ON_BOTH_ENGINES("--cpu", "m5150", TEST_ELF("dsp_cases"));
}

Test(dsp, a_missing_revision_is_reserved)
{
    const char *const name = "each_revision_needs_its_config3_bit_and_status_mx";
    PASS_ON_BOTH_ENGINES("--set", "cpu.dsp=0", TEST_ELF("dsp_cases"), "--", name);
    PASS_ON_BOTH_ENGINES("--set", "cpu.dsp=1", TEST_ELF("dsp_cases"), "--", name);
}

static size_t count_instructions_but_loads(void)
{
    size_t count = 0;
    for (const struct insn_row *row = isa_table; row < isa_table + INSNS; row++)
        count += (row->unit == UNIT_DSP || row->unit == UNIT_DSP2) && row->effect != EFFECT_LOAD;
    return count;
}

Test(dsp, every_instruction_agrees_with_qemu)
{
    const char *ours = PASS_ON_BOTH_ENGINES("--cpu", "m5150", DIFFERENTIAL).out;
    const char *theirs = qemu_output("74Kf", DIFFERENTIAL, NULL);

    size_t lines = 0;
    for (; *ours; lines++) {
        const int length = (int)strcspn(ours, "\n");
        cr_expect_not_null(strstr(theirs, text_of("%.*s\n", length, ours)),
                           "QEMU does not print %.*s; give both the instruction's name to see each trial", length,
                           ours);
        ours += length + 1;
    }
    cr_assert_eq(lines, count_instructions_but_loads());
}
