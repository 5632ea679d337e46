/* Reading what a workload prints. */
#ifndef TESTS_SUPPORT_WORKLOAD_H
#define TESTS_SUPPORT_WORKLOAD_H

#include "tests/support/run.h"

/* Fails the test unless the workload passed, and the simulator saw no interrupt go astray. Returns `run`. */
struct run workload_passed(struct run run);

/* Fails the test unless the workload itself failed, with `reason` in its line. Returns `run`. */
struct run workload_failed(struct run run, const char *reason);

/* The first number in the row that `name` begins; 0 if there is no such row. */
int64_t printed_count(struct run run, const char *name);

#endif
