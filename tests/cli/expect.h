/* What the tests of the command line share. */
#ifndef TESTS_CLI_EXPECT_H
#define TESTS_CLI_EXPECT_H

#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <string.h>

#define SUBJECT    TEST_ELF("cli_subject")
#define VZSIM(...) RUN_PROGRAM(VZSIM_PROGRAM, __VA_ARGS__)

/* A shell's command, in which $0 is vzsim, $1 the subject and $2 the scratch folder. */
#define SHELL(command) RUN_PROGRAM("sh", "-c", command, VZSIM_PROGRAM, SUBJECT, scratch_directory())

static inline void expect_words(const char *text, const char *words)
{
    cr_expect_not_null(strstr(text, words), "expected '%s' in:\n%s", words, text);
}

/* Status 2, one line with these words in it, and nothing else. */
static inline void expect_refusal(struct run run, const char *words)
{
    expect_words(run.err, words);
    cr_expect_eq(run.status, 2, "%s", run.err);
    cr_expect(strncmp(run.err, "vzsim: ", 7) == 0 && strcspn(run.err, "\n") + 1 == strlen(run.err), "%s", run.err);
    cr_expect_str_empty(run.out);
    cr_expect_null(run.result);
}

#endif
