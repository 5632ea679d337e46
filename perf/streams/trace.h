/* A timeline in Chrome's trace format, streamed to trace.file as the run goes. Call these while no VPE runs. */
#ifndef PERF_STREAMS_TRACE_H
#define PERF_STREAMS_TRACE_H

#include "smp/machine.h"

struct trace;

/* Before the run. After a failure the machine must not run. */
struct trace *trace_open(struct machine *machine, struct vzsim_error *error);

/* Whether it goes to a pipe whose reader has gone. Any thread may ask, at any time. */
bool trace_is_deserted(const struct trace *trace);

/* Ends the JSON and frees it, so the machine must not run again. False if some of it could not be written. */
bool trace_close(struct trace *trace, struct vzsim_error *error);

#endif
