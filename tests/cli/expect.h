/* What the tests of the command line share. */
#ifndef TESTS_CLI_EXPECT_H
#define TESTS_CLI_EXPECT_H

#include "tests/support/expect.h"

#include <criterion/criterion.h>
#include <string.h>

#define SUBJECT    TEST_ELF("cli_subject")
#define VZSIM(...) RUN_PROGRAM(VZSIM_PROGRAM, __VA_ARGS__)

/* A shell's command, in which $0 is vzsim, $1 the subject and $2 the scratch folder. */
#define SHELL(command) RUN_PROGRAM("sh", "-c", command, VZSIM_PROGRAM, SUBJECT, scratch_directory())

#endif
