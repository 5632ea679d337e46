/* What the breakdown's files share. Each VPE keeps its own figures, so no result depends on the host's threads. */
#ifndef PERF_BREAKDOWN_STATE_H
#define PERF_BREAKDOWN_STATE_H

#include "perf/breakdown/breakdown.h"
#include "perf/breakdown/tally.h"
#include "perf/result/result.h"

enum { BREAKDOWN_ROWS = ROW_SWITCH + 1 };

/* The ways to divide a row. */
enum facet { BY_FUNCTION, BY_CAUSE, BY_GUEST };

/* What a table has no room for, in any facet. */
#define PART_OTHER UINT32_MAX

/* A function is the address at which it starts, which is even, or one of these. */
enum { FUNCTION_ENTRY = 1, FUNCTION_USER = 3 };

struct slow_case {
    uint64_t cycles, instructions;
    uint64_t cycle; /* of the exit */
    uint32_t vpe, pc, cause, function;
    uint8_t guest, next_guest;
};

/* The slowest first. */
struct slowest {
    uint32_t count;
    struct slow_case cases[RESULT_SLOWEST];
};

/* Root's time from an exit to the next entry. Which row it belongs to is known only at its end. */
struct stay {
    bool followed;
    struct slow_case exit;
    uint32_t function, start, size; /* the present one, and addresses that are known to lie in it */
    struct moment since;
    struct tallies functions;
};

struct vpe_breakdown {
    _Alignas(HOST_LINE) const struct latency *latency;
    bool marked;
    struct stay stay;
    struct tallies parts;  /* by part_key */
    struct tallies guests; /* the same; there are few enough to need no limit */
    struct slowest slowest[BREAKDOWN_ROWS];
};

struct breakdown {
    struct machine *machine;
    uint32_t vpe_count;
    uint32_t limit; /* of the keys in one table */
    struct vpe_breakdown vpes[MAX_VPES];
};

static inline uint64_t part_key(enum latency_row row, enum facet facet, uint32_t part)
{
    return (uint64_t)row << 40 | (uint64_t)facet << 32 | part;
}

static inline bool part_is_of(const struct tally *tally, enum latency_row row, enum facet facet)
{
    return tally->key == part_key(row, facet, (uint32_t)tally->key);
}

/* breakdown.c */
void slowest_add(struct slowest *slowest, const struct slow_case *candidate);

/* parts.c: functions and causes, as numbers and as names. */
void stay_locate(struct stay *stay, const struct symbols *symbols, const struct vpe *vpe);
uint32_t cause_of(const struct vzsim_exception *exception, struct vpe *vpe);
json_t *part_name(const struct symbols *symbols, enum facet facet, uint32_t part);

#endif
