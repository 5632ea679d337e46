/* The latency rows of one VPE, and the probe that times its exits. Only that VPE's events may touch them in a run. */
#ifndef PERF_PROBES_LATENCY_H
#define PERF_PROBES_LATENCY_H

#include "base/bits.h"
#include "perf/probes/histogram.h"
#include "vzsim_event.h"

enum latency_row {
    ROW_EXIT_HYPERCALL,
    ROW_EXIT_GPSI,
    ROW_EXIT_GSFC,
    ROW_EXIT_GHFC,
    ROW_EXIT_GRR,
    ROW_EXIT_TLB,
    ROW_EXIT_INTERRUPT,
    ROW_EXIT_COPROCESSOR,
    ROW_EXIT_WATCH,
    ROW_EXIT_ERROR,
    ROW_EXIT_NMI,
    ROW_EXIT_DEBUG,
    ROW_EXIT_OTHER,
    ROW_SWITCH,
    ROW_IRQ_ROOT,
    ROW_IRQ_DIRECT,
    ROW_IRQ_NONRESIDENT,
    ROW_IRQ_INJECTED,
    ROW_IPI,
    LATENCY_ROWS,
    EXIT_CAUSES = ROW_SWITCH
};

const char *latency_row_name(enum latency_row row);

/* A point in one VPE's life, or the distance between two. */
struct moment {
    uint64_t cycle, instructions;
    uint64_t asleep; /* cycles */
};

struct row {
    struct histogram cycles;
    uint64_t instructions, asleep;
};

/* All zeroes is a VPE that has not run. */
struct latency {
    _Alignas(HOST_LINE) struct row *rows[LATENCY_ROWS]; /* each is allocated for its first sample */
    bool out_of_memory;
    bool marked, outside_region; /* by the program's marks */
    uint64_t region_began;

    uint64_t exits[EXIT_CAUSES], switches;
    uint64_t asleep, asleep_since;
    bool sleeping;

    bool in_guest;
    bool exited; /* root is running after an exit, which the next three describe */
    struct moment exit;
    enum latency_row exit_row;
    uint8_t guest;

    bool switched;           /* the latest entry was of another guest than the exit before it */
    uint64_t resident_since; /* the cycle of the latest exit of any other guest */
};

/* Discards the samples. */
void latency_finish(struct latency *latency);

/* One for each kind of event. The first is an observer of its own, over every VPE's probe, as exits must be cheap. */
void latency_observe_exit(void *latencies, const struct vzsim_event *event);
void latency_enter(struct latency *latency, const struct vzsim_event *event);
void latency_sleep_or_wake(struct latency *latency, const struct vzsim_event *event);
void latency_mark(struct latency *latency, const struct vzsim_event *event);

static inline struct moment latency_moment(const struct latency *latency, const struct vzsim_event *event)
{
    return (struct moment){.cycle = event->cycle, .instructions = event->instructions, .asleep = latency->asleep};
}

/* The distance, with time asleep moved out of `cycle`. */
static inline struct moment moment_since(struct moment from, struct moment to)
{
    const uint64_t asleep = excess_u64(to.asleep, from.asleep);
    return (struct moment){.cycle = excess_u64(to.cycle, from.cycle + asleep),
                           .instructions = excess_u64(to.instructions, from.instructions),
                           .asleep = asleep};
}

void latency_add(struct latency *latency, enum latency_row row, struct moment distance);
void latency_merge(struct latency *into, const struct latency *from);
json_t *latency_json(const struct latency *latency);

#endif
