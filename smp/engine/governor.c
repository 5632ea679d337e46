#include "smp/engine/governor.h"

#include "base/bits.h"

enum {
    WORTH_SHARING = 16000, /* less work than this is over before another thread could start on it */
    WINDOW_NS = 8000000,   /* a few of the host's time slices */
    FEWEST_WINDOWS = 4,    /* between trials; it doubles with each that fails */
    MOST_DOUBLINGS = 5,
};

/* Sharing that beats the last time alone by this much needs no frequent proof. */
#define CLEAR_GAIN 1.25

bool governor_is_timing(const struct governor *governor)
{
    return governor->usual_work >= WORTH_SHARING;
}

static bool runs_alone(const struct governor *governor)
{
    return governor->prefers_alone != governor->on_trial;
}

bool governor_shares(const struct governor *governor)
{
    return governor_is_timing(governor) && !runs_alone(governor);
}

static void end_window(struct governor *governor, double rate)
{
    double *rates = governor->rates;
    const bool alone = runs_alone(governor);
    if (governor->on_trial) {
        const bool better = rate > rates[!alone];
        rates[alone] = rate;
        governor->prefers_alone = better ? alone : !alone;
        governor->failed_trials = better ? 0 : min_u32(governor->failed_trials + 1, MOST_DOUBLINGS);
        governor->on_trial = false;
        governor->windows = 0;
        return;
    }
    rates[alone] = governor->windows++ ? (3 * rates[alone] + rate) / 4 : rate;
    const bool proven = !alone && rates[true] > 0 && rates[false] > CLEAR_GAIN * rates[true];
    governor->on_trial = governor->windows >= (uint32_t)FEWEST_WINDOWS
                                                  << (proven ? MOST_DOUBLINGS : governor->failed_trials);
}

void governor_note(struct governor *governor, uint64_t parallel_work, uint64_t serial_work, uint64_t now)
{
    const bool was_timing = governor_is_timing(governor);
    governor->usual_work = (3 * governor->usual_work + parallel_work) / 4;
    if (!was_timing) {
        governor->last_noted = 0;
        return;
    }
    /* Only quanta that could be shared count, so a window may be made of several stretches. */
    if (governor->last_noted) {
        governor->window_ns += now - governor->last_noted;
        governor->window_work += parallel_work + serial_work;
    }
    governor->last_noted = now;
    if (governor->window_ns < WINDOW_NS)
        return;
    end_window(governor, (double)governor->window_work / (double)governor->window_ns);
    governor->window_ns = governor->window_work = 0;
}
