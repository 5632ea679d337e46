#include "perf/api/ticker.h"

#include "base/clock.h"

#include <time.h>

enum { NANOSECONDS = 1000000000, TICKS_A_SECOND = 20 };

static double host_seconds(void)
{
    return (double)host_nanoseconds() / NANOSECONDS;
}

/* False when it is time to stop. */
static bool await_tick(struct ticker *ticker)
{
    struct timespec due;
    clock_gettime(CLOCK_MONOTONIC, &due);
    due.tv_nsec += NANOSECONDS / TICKS_A_SECOND;
    due.tv_sec += due.tv_nsec / NANOSECONDS;
    due.tv_nsec %= NANOSECONDS;

    pthread_mutex_lock(&ticker->lock);
    int late = 0;
    while (!ticker->stopping && !late)
        late = pthread_cond_timedwait(&ticker->changed, &ticker->lock, &due);
    const bool stopping = ticker->stopping;
    pthread_mutex_unlock(&ticker->lock);
    return !stopping;
}

static void *keep_ticking(void *context)
{
    struct ticker *ticker = context;
    while (await_tick(ticker))
        ticker->tick(ticker->context, host_seconds() - ticker->began);
    return NULL;
}

int ticker_start(struct ticker *ticker)
{
    ticker->began = host_seconds();
    ticker->stopping = false;
    if (!ticker->tick)
        return 0;

    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&ticker->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&ticker->lock, NULL);
    return pthread_create(&ticker->thread, NULL, keep_ticking, ticker);
}

double ticker_stop(struct ticker *ticker)
{
    const double seconds = host_seconds() - ticker->began;
    if (!ticker->tick)
        return seconds;

    pthread_mutex_lock(&ticker->lock);
    ticker->stopping = true;
    pthread_cond_signal(&ticker->changed);
    pthread_mutex_unlock(&ticker->lock);
    pthread_join(ticker->thread, NULL);
    pthread_cond_destroy(&ticker->changed);
    pthread_mutex_destroy(&ticker->lock);
    return seconds;
}
