/*
 * A distribution of cycle counts. Values below HISTOGRAM_EXACT have a bucket each; above, each power of two has
 * HISTOGRAM_STEPS, so a percentile is at most 1/64 too high. Count, sum, minimum and maximum are exact, and so is a
 * merge. One thread at a time may use a histogram.
 */
#ifndef PERF_PROBES_HISTOGRAM_H
#define PERF_PROBES_HISTOGRAM_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    HISTOGRAM_STEPS = 64,
    HISTOGRAM_EXACT = 1024,
    HISTOGRAM_PAGES = HISTOGRAM_EXACT / HISTOGRAM_STEPS + 53, /* 2^10 up to 2^63 */
};

/* All zeroes is empty. Buckets come in pages of HISTOGRAM_STEPS, each allocated when it is first hit. */
struct histogram {
    uint64_t count, sum, min, max;
    uint64_t *pages[HISTOGRAM_PAGES];
};

void histogram_finish(struct histogram *histogram);

/* These return false when the host has no room. */
bool histogram_add(struct histogram *histogram, uint64_t value);
bool histogram_merge(struct histogram *into, const struct histogram *from);

/* The top of the bucket at or below which `permille` thousandths of the values lie, but never above the maximum. */
uint64_t histogram_percentile(const struct histogram *histogram, uint32_t permille);

/* { count, min, mean, p50, p99, p999, max, sum, histogram: [[a bucket's lowest value, its count], ...] } */
json_t *histogram_json(const struct histogram *histogram);

/* Adds what histogram_json wrote. False if the object is not such a one, or the host has no room. */
bool histogram_merge_json(struct histogram *into, const json_t *object);

#endif
