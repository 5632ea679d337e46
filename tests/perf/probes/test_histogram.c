#include <criterion/criterion.h>

#include "base/rng.h"
#include "perf/probes/histogram.h"

Test(histogram, is_exact_for_small_values)
{
    struct histogram histogram = {0};
    for (uint64_t value = 1; value <= 1000; value++)
        cr_assert(histogram_add(&histogram, value));
    cr_expect_eq(histogram_percentile(&histogram, 500), 500);
    cr_expect_eq(histogram_percentile(&histogram, 990), 990);
    cr_expect_eq(histogram_percentile(&histogram, 999), 999);
    cr_expect_eq(histogram.sum, 500500);
    histogram_finish(&histogram);
}

Test(histogram, overstates_a_large_value_by_at_most_a_64th)
{
    struct rng rng = {1};
    for (uint32_t n = 0; n < 500; n++) {
        struct histogram histogram = {0};
        const uint64_t value = rng_next(&rng) >> (1 + n % 55);
        cr_assert(histogram_add(&histogram, value) && histogram_add(&histogram, UINT64_MAX));
        const uint64_t median = histogram_percentile(&histogram, 500);
        cr_expect(median >= value && median - value <= value / 64);
        histogram_finish(&histogram);
    }
}

Test(histogram, merges_to_what_one_would_have_held)
{
    struct histogram whole = {0};
    struct histogram parts[3] = {{0}};
    struct rng rng = {2};
    for (uint32_t n = 0; n < 3000; n++) {
        const uint64_t value = 7 + (rng_next(&rng) >> (30 + n % 34));
        cr_assert(histogram_add(&whole, value) && histogram_add(&parts[1 + n % 2], value));
    }
    json_t *written = histogram_json(&parts[2]);
    cr_assert(histogram_merge(&parts[0], &parts[1]) && histogram_merge_json(&parts[0], written));

    json_t *expected = histogram_json(&whole);
    json_t *merged = histogram_json(&parts[0]);
    cr_expect(json_equal(merged, expected));
    json_decref(written);
    json_decref(expected);
    json_decref(merged);
    histogram_finish(&whole);
    for (size_t i = 0; i < 3; i++)
        histogram_finish(&parts[i]);
}

Test(histogram, refuses_json_that_it_did_not_write)
{
    static const char *const texts[] = {
        "[]",
        "{\"count\":1,\"sum\":5,\"min\":5,\"max\":5}",
        "{\"count\":2,\"sum\":5,\"min\":5,\"max\":5,\"histogram\":[[5,1]]}",
        "{\"count\":1,\"sum\":5,\"min\":5,\"max\":5,\"histogram\":[[-5,1]]}",
    };
    for (size_t i = 0; i < sizeof texts / sizeof texts[0]; i++) {
        struct histogram histogram = {0};
        json_t *object = json_loads(texts[i], 0, NULL);
        cr_expect_not(histogram_merge_json(&histogram, object), "%s", texts[i]);
        cr_expect_eq(histogram.count, 0);
        json_decref(object);
    }
}
