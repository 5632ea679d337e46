/* The host's clock during a run: a thread that wakes about twenty times a second. One thread starts and stops it. */
#ifndef PERF_API_TICKER_H
#define PERF_API_TICKER_H

#include <pthread.h>
#include <stdbool.h>

struct ticker {
    void (*tick)(void *context, double seconds); /* NULL needs no thread */
    void *context;

    double began;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool stopping;
};

/* The first two members must be set. Returns 0, or the errno with which the host refused a thread. */
int ticker_start(struct ticker *ticker);

/* Returns the seconds since the start. */
double ticker_stop(struct ticker *ticker);

#endif
