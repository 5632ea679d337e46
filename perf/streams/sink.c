#include "perf/streams/sink.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

bool sink_open(struct sink *sink, const char *path, uint64_t room, struct vzsim_error *error)
{
    /* A stream of its own on standard error has a buffer, which stderr lacks. */
    *sink = (struct sink){.name = *path ? path : "standard error", .lock = PTHREAD_MUTEX_INITIALIZER, .room = room};
    if (*path && strcmp(path, "-") != 0)
        sink->file = fopen(path, "we");
    else
        sink->file = fdopen(dup(*path ? STDOUT_FILENO : STDERR_FILENO), "w");
    return sink->file || FAIL(error, "%s: %s; name a file that can be written", sink->name, strerror(errno));
}

void sink_write(struct sink *sink, const char *text, size_t length)
{
    pthread_mutex_lock(&sink->lock);
    if (length > sink->room)
        sink->full = true;
    if (!sink->full && !sink->fault) {
        sink->room -= length;
        if (fwrite(text, 1, length, sink->file) != length)
            sink->fault = errno;
    }
    pthread_mutex_unlock(&sink->lock);
}

bool sink_close(struct sink *sink, const char *last, struct vzsim_error *error)
{
    if (!sink->fault && fputs(last, sink->file) == EOF)
        sink->fault = errno;
    if (fclose(sink->file) != 0 && !sink->fault)
        sink->fault = errno;
    sink->file = NULL;
    return !sink->fault || FAIL(error, "%s: %s; the file is cut short", sink->name, strerror(sink->fault));
}
