/* A file that a log or a trace streams into. Any thread may write to it; open and close it while no VPE runs. */
#ifndef PERF_STREAMS_SINK_H
#define PERF_STREAMS_SINK_H

#include "base/error.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

struct sink {
    FILE *file;
    const char *name;
    pthread_mutex_t lock;
    uint64_t room;     /* bytes that may still be written */
    atomic_bool full;  /* a write did not fit, and none is made since */
    _Atomic int fault; /* the errno of the first write that failed */
};

/* An empty path means standard error. The path must outlive the sink. */
bool sink_open(struct sink *sink, const char *path, uint64_t room, struct vzsim_error *error);

/* All of the text, in one piece, or none of it. */
void sink_write(struct sink *sink, const char *text, size_t length);

/* It is a pipe, and its reader has gone. */
static inline bool sink_is_deserted(const struct sink *sink)
{
    return sink->fault == EPIPE;
}

/* Ends the file with `last`, whatever room is left. False if anything was lost to a fault. */
bool sink_close(struct sink *sink, const char *last, struct vzsim_error *error);

#endif
