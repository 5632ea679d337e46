/*
 * Decides whether a quantum is worth handing round the workers, or is done sooner by the one that opens it. That
 * depends on how much work it holds and on what else the host is doing, so it goes by measurement. No simulated result
 * under --deterministic depends on the answer.
 */
#ifndef SMP_GOVERNOR_H
#define SMP_GOVERNOR_H

#include <stdbool.h>
#include <stdint.h>

/* All zeroes is a good start. Work is in instructions' worth of host time. */
struct governor {
    uint64_t usual_work; /* of a parallel phase */
    bool prefers_alone;
    bool on_trial; /* the other way is being tried for one window */
    uint32_t windows, failed_trials;
    uint64_t last_noted, window_ns, window_work;
    double rates[2]; /* work a nanosecond: shared, and alone */
};

bool governor_shares(const struct governor *governor);

/* After each quantum. `now` is the host's time in nanoseconds. */
void governor_note(struct governor *governor, uint64_t parallel_work, uint64_t serial_work, uint64_t now);

/* Whether governor_note has any use for the time, which small quanta cannot afford to read. */
bool governor_is_timing(const struct governor *governor);

#endif
