/* The log that the log settings ask for; docs/debugging.md describes its lines. Call these while no VPE runs. */
#ifndef PERF_STREAMS_LOG_H
#define PERF_STREAMS_LOG_H

#include "smp/machine.h"

struct log;

/* Before the run. After a failure the machine must not run. */
struct log *log_open(struct machine *machine, struct vzsim_error *error);

/* Whether it goes to a pipe whose reader has gone. Any thread may ask, at any time. */
bool log_is_deserted(const struct log *log);

/* Frees it, so the machine must not run again. False if some of it could not be written. */
bool log_close(struct log *log, struct vzsim_error *error);

#endif
