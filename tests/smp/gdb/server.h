/* A vzsim that listens for gdb, started by the test and ended with it. */
#ifndef TESTS_SMP_GDB_SERVER_H
#define TESTS_SMP_GDB_SERVER_H

#include "tests/support/run.h"

#include <sys/types.h>

struct server {
    pid_t pid;
    const char *address; /* as it announced it */
};

/* `vzsim run --gdb ADDRESS arguments...`, once it is listening. */
struct server server_start(const char *address, const char *const *arguments);

/* Waits for it to end. Only `status` and `result` are set. */
struct run server_finish(struct server server);

#endif
