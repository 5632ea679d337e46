/* What tests expect of vzsim's output and results. Unless a comment says otherwise, a test goes on after a failure. */
#ifndef TESTS_SUPPORT_EXPECT_H
#define TESTS_SUPPORT_EXPECT_H

#include "tests/support/run.h"

void expect_words(const char *text, const char *words);

/* Ends the test at the first phrase that does not come after the one before it. */
void expect_in_order(const char *text, const char *const *phrases);

/* Status 2, one line with these words in it, and nothing else. */
void expect_refusal(struct run run, const char *words);

/* Both runs have a result, and `simulated` is the same in each. */
void expect_same_simulation(struct run first, struct run second);

#endif
