#include <criterion/criterion.h>

#include "tests/support/engines.h"

/* This processor has shadow sets. */
Test(interrupt, follows_the_rules_of_compatibility_and_vectored_mode)
{
    PASS_ON_BOTH_ENGINES("--cpu", "m5150", TEST_ELF("interrupt_lines"));
}

Test(interrupt, follows_the_rules_of_eic_mode)
{
    PASS_ON_BOTH_ENGINES("--cpu", "m5150", TEST_ELF("interrupt_eic"));
}
