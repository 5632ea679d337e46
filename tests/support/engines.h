/* Runs a self-checking MIPS program on the interpreter and on the translator. */
#ifndef TESTS_SUPPORT_ENGINES_H
#define TESTS_SUPPORT_ENGINES_H

#include "tests/support/run.h"

/* Fails the test unless both exit with 0, in the same state. Returns the interpreter's run. */
struct run pass_on_both_engines(const char *const *arguments);

#define PASS_ON_BOTH_ENGINES(...) pass_on_both_engines(ARGUMENTS(__VA_ARGS__))

#endif
