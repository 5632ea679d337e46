/* tests/core/fpu compares MSA's results with QEMU's, together with the FPU's. */
#include <criterion/criterion.h>

#include "tests/support/engines.h"

Test(msa, keeps_its_rules)
{
    PASS_ON_BOTH_ENGINES(TEST_ELF("msa_cases"));
}
