#include "perf/probes/histogram.h"

#include "base/bits.h"
#include "perf/result/pieces.h"

#include <stdlib.h>

enum { STEP_BITS = 6, EXACT_BITS = 10, EXACT_PAGES = HISTOGRAM_EXACT / HISTOGRAM_STEPS };
enum { BUCKETS = HISTOGRAM_PAGES * HISTOGRAM_STEPS };

/* JSON's integers are signed. */
#define LARGEST_VALUE ((uint64_t)INT64_MAX)

static uint32_t bucket_of(uint64_t value)
{
    if (value < HISTOGRAM_EXACT)
        return (uint32_t)value;
    uint32_t power = 63 - (uint32_t)__builtin_clzll(value);
    return (EXACT_PAGES + power - EXACT_BITS) * HISTOGRAM_STEPS +
           (uint32_t)(value >> (power - STEP_BITS)) % HISTOGRAM_STEPS;
}

static uint64_t lowest_in(uint32_t bucket)
{
    if (bucket < HISTOGRAM_EXACT)
        return bucket;
    uint32_t power = bucket / HISTOGRAM_STEPS - EXACT_PAGES + EXACT_BITS;
    return (uint64_t)(HISTOGRAM_STEPS + bucket % HISTOGRAM_STEPS) << (power - STEP_BITS);
}

static uint64_t count_in(const struct histogram *histogram, uint32_t bucket)
{
    const uint64_t *page = histogram->pages[bucket / HISTOGRAM_STEPS];
    return page ? page[bucket % HISTOGRAM_STEPS] : 0;
}

static bool add_to_bucket(struct histogram *histogram, uint32_t bucket, uint64_t count)
{
    uint64_t **page = &histogram->pages[bucket / HISTOGRAM_STEPS];
    if (UNLIKELY(!*page)) {
        *page = calloc(HISTOGRAM_STEPS, sizeof **page);
        if (!*page)
            return false;
    }
    (*page)[bucket % HISTOGRAM_STEPS] += count; /* NOLINT(clang-analyzer-unix.Malloc): the histogram owns it */
    return true;
}

static void add_to_totals(struct histogram *histogram, uint64_t count, uint64_t sum, uint64_t min, uint64_t max)
{
    histogram->min = histogram->count ? min_u64(histogram->min, min) : min;
    histogram->max = max_u64(histogram->max, max);
    histogram->count += count;
    histogram->sum += sum;
}

void histogram_finish(struct histogram *histogram)
{
    for (uint32_t page = 0; page < HISTOGRAM_PAGES; page++)
        free(histogram->pages[page]);
    *histogram = (struct histogram){0};
}

static NEVER_INLINE bool add_any(struct histogram *histogram, uint64_t value)
{
    if (!add_to_bucket(histogram, bucket_of(value), 1))
        return false;
    add_to_totals(histogram, 1, value, value, value);
    return true;
}

bool histogram_add(struct histogram *histogram, uint64_t value)
{
    uint64_t *page = value < HISTOGRAM_EXACT ? histogram->pages[value / HISTOGRAM_STEPS] : NULL;
    if (!page)
        return add_any(histogram, min_u64(value, LARGEST_VALUE));
    page[value % HISTOGRAM_STEPS]++;
    add_to_totals(histogram, 1, value, value, value);
    return true;
}

bool histogram_merge(struct histogram *into, const struct histogram *from)
{
    for (uint32_t page = 0; page < HISTOGRAM_PAGES; page++)
        for (uint32_t step = 0; from->pages[page] && step < HISTOGRAM_STEPS; step++)
            if (!add_to_bucket(into, page * HISTOGRAM_STEPS + step, from->pages[page][step]))
                return false;
    if (from->count)
        add_to_totals(into, from->count, from->sum, from->min, from->max);
    return true;
}

uint64_t histogram_percentile(const struct histogram *histogram, uint32_t permille)
{
    uint64_t rank = histogram->count / 1000 * permille + (histogram->count % 1000 * permille + 999) / 1000;
    uint64_t seen = 0;
    for (uint32_t bucket = 0; bucket + 1 < BUCKETS; bucket++) {
        seen += count_in(histogram, bucket);
        if (seen && seen >= rank)
            return min_u64(lowest_in(bucket + 1) - 1, histogram->max);
    }
    return histogram->max;
}

json_t *histogram_json(const struct histogram *histogram)
{
    json_t *buckets = json_array();
    for (uint32_t bucket = 0; bucket < BUCKETS; bucket++)
        if (count_in(histogram, bucket))
            buckets = with_element(
                buckets, json_pack("[II]", (json_int_t)lowest_in(bucket), (json_int_t)count_in(histogram, bucket)));
    double mean = histogram->count ? (double)histogram->sum / (double)histogram->count : 0;
    /* clang-format off */
    return json_pack("{sI sI sf sI sI sI sI sI so}",
                     "count", (json_int_t)histogram->count,
                     "min", (json_int_t)histogram->min,
                     "mean", mean,
                     "p50", (json_int_t)histogram_percentile(histogram, 500),
                     "p99", (json_int_t)histogram_percentile(histogram, 990),
                     "p999", (json_int_t)histogram_percentile(histogram, 999),
                     "max", (json_int_t)histogram->max,
                     "sum", (json_int_t)min_u64(histogram->sum, LARGEST_VALUE),
                     "histogram", buckets);
    /* clang-format on */
}

static bool read_count(const json_t *value, uint64_t *count)
{
    *count = (uint64_t)json_integer_value(value);
    return json_is_integer(value) && json_integer_value(value) >= 0;
}

static bool read_histogram(struct histogram *histogram, const json_t *object)
{
    const json_t *buckets = json_object_get(object, "histogram");
    uint64_t total = 0;
    for (size_t i = 0; i < json_array_size(buckets); i++) {
        const json_t *pair = json_array_get(buckets, i);
        uint64_t lowest = 0;
        uint64_t count = 0;
        if (!read_count(json_array_get(pair, 0), &lowest) || !read_count(json_array_get(pair, 1), &count) ||
            count > LARGEST_VALUE - total || !add_to_bucket(histogram, bucket_of(lowest), count))
            return false;
        total += count;
    }
    return json_is_array(buckets) && read_count(json_object_get(object, "count"), &histogram->count) &&
           read_count(json_object_get(object, "sum"), &histogram->sum) &&
           read_count(json_object_get(object, "min"), &histogram->min) &&
           read_count(json_object_get(object, "max"), &histogram->max) && histogram->count == total;
}

bool histogram_merge_json(struct histogram *into, const json_t *object)
{
    struct histogram read = {0};
    bool merged = read_histogram(&read, object) && histogram_merge(into, &read);
    histogram_finish(&read);
    return merged;
}
