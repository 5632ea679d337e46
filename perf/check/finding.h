/* What the checks have found. Repeats are folded: a list keeps the earliest finding of each kind and subject. */
#ifndef PERF_CHECK_FINDING_H
#define PERF_CHECK_FINDING_H

#include "smp/load/symbols.h"
#include "vzsim_event.h"

#include <jansson.h>

enum finding_kind {
    FINDING_LOST,
    FINDING_DUPLICATED,
    FINDING_MISROUTED,
    FINDING_STARVED,
    FINDING_LEAK,
    FINDING_CLOBBER,
    FINDING_ROOT_CODE,
    FINDING_SHARED_PAGE,
    FINDING_KINDS
};

enum { NO_GUEST = -1, MESSAGE_BYTES = 200 };

struct finding {
    enum finding_kind kind;
    const char *subject; /* static text */
    uint32_t vpe, pc;
    uint64_t cycle;
    int32_t guests[2]; /* the one that it happened to, then the other one concerned */
    uint64_t count;
    char message[MESSAGE_BYTES];
};

/* All zeroes is empty. One thread at a time may use it. */
struct findings {
    struct finding *list;
    uint32_t count;
    bool out_of_memory;
};

/* One finding about the event's guest, at its place and time. */
struct finding finding_at(const struct vzsim_event *event, enum finding_kind kind, const char *subject, int32_t other);

__attribute__((format(printf, 3, 4))) void findings_add(struct findings *findings, struct finding finding,
                                                        const char *format, ...);
void findings_merge(struct findings *into, const struct findings *from);
void findings_finish(struct findings *findings);

/* Those of the kinds whose bits are set. It sorts the list. */
json_t *findings_json(struct findings *findings, uint32_t kinds, const struct symbols *symbols);

#endif
