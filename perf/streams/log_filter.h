/* Which lines a log wants, read from the log settings. Once made, any thread may read it. */
#ifndef PERF_STREAMS_LOG_FILTER_H
#define PERF_STREAMS_LOG_FILTER_H

#include "smp/settings/settings.h"

enum log_category { LOG_INSTRUCTIONS, LOG_EXCEPTIONS, LOG_SWITCHES, LOG_INTERRUPTS, LOG_DEVICES, LOG_CATEGORIES };

/* A world is a guest's number, or root. */
enum { WORLD_ROOT = UINT8_MAX + 1, WORLDS };

struct log_filter {
    bool categories[LOG_CATEGORIES];
    bool vpes[MAX_VPES];
    bool worlds[WORLDS];
    uint64_t from, to; /* both included */
};

bool log_filter_init(struct log_filter *filter, const struct settings *settings, struct vzsim_error *error);

static inline bool log_filter_spans(const struct log_filter *filter, uint64_t first, uint64_t last)
{
    return last >= filter->from && first <= filter->to;
}

#endif
