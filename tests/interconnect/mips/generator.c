/* The interrupt generator. Each case has a channel of its own, as RAISED never resets. */
#include "devices.h"

/* Sleeps until the source is pending, so that each wake is the same few cycles after its raise. */
static uint32_t time_of_raise(uint32_t source)
{
    root_set(CP0_STATUS, STATUS_IM);
    instruction(wait);
    const uint32_t now = GIC(GIC_COUNTER);
    acknowledge(source);
    return now;
}

DEVICE_CASE(bursts_are_a_period_apart_and_their_raises_a_gap)
{
    static const uint32_t intervals[] = {200, 200, 1000, 200, 200, 1000};
    const uint32_t source = 20;

    set_up_edge(source, GIC_MAP_TO_PIN);
    GENERATOR(source, GENERATOR_PERIOD) = 1000;
    GENERATOR(source, GENERATOR_BURST) = 3;
    GENERATOR(source, GENERATOR_GAP) = 200;
    GENERATOR(source, GENERATOR_LIMIT) = 7;
    GENERATOR(source, GENERATOR_CTL) = GENERATOR_CTL_RUN;
    uint32_t times[COUNT_OF(intervals) + 1];
    EACH (time, times)
        *time = time_of_raise(source);
    for (uint32_t n = 0; n < COUNT_OF(intervals); n++)
        CHECK_EQ(times[n + 1] - times[n], intervals[n]);

    spend_cycles(3000);
    CHECK_EQ(GENERATOR(source, GENERATOR_CTL), 0);
    CHECK_EQ(GENERATOR(source, GENERATOR_RAISED), 7);
    CHECK_EQ(GENERATOR(source, GENERATOR_MERGED), 0);
}

/* Returns the length of 200 periods. */
static uint32_t run_jittered(uint32_t source, uint32_t seed)
{
    uint32_t shortest = ~0u, longest = 0, total = 0;

    GENERATOR(source, GENERATOR_SEED) = seed;
    GENERATOR(source, GENERATOR_CTL) = GENERATOR_CTL_RUN;
    for (uint32_t n = 0, last = 0; n <= 200; n++) {
        const uint32_t now = time_of_raise(source);
        if (n) {
            shortest = now - last < shortest ? now - last : shortest;
            longest = now - last > longest ? now - last : longest;
            total += now - last;
        }
        last = now;
    }
    GENERATOR(source, GENERATOR_CTL) = 0;
    CHECK_EQ(shortest, 495);
    CHECK_EQ(longest, 505);
    return total;
}

DEVICE_CASE(jitter_covers_its_range_and_repeats_with_its_seed)
{
    const uint32_t source = 21;

    set_up_edge(source, GIC_MAP_TO_PIN);
    GENERATOR(source, GENERATOR_PERIOD) = 500;
    GENERATOR(source, GENERATOR_JITTER) = 5;
    const uint32_t first = run_jittered(source, 1);
    CHECK(run_jittered(source, 2) != first);
    CHECK_EQ(run_jittered(source, 1), first);
}

DEVICE_CASE(each_write_to_fire_makes_one_raise_and_those_that_find_it_pending_merge)
{
    const uint32_t source = 22;

    set_up_edge(source, GIC_MAP_TO_PIN);
    GENERATOR(source, GENERATOR_FIRE) = 900;
    GENERATOR(source, GENERATOR_FIRE) = 400;
    CHECK(!is_pending(source));
    const uint32_t first = time_of_raise(source);
    CHECK(time_of_raise(source) - first > 450);
    for (uint32_t n = 0; n < 12; n++)
        GENERATOR(source, GENERATOR_FIRE) = 500;
    spend_cycles(500);
    GENERATOR(source, GENERATOR_RAISED) = 0;
    CHECK_EQ(GENERATOR(source, GENERATOR_RAISED), 14);
    CHECK_EQ(GENERATOR(source, GENERATOR_MERGED), 11);
}

DEVICE_CASE(a_level_stays_until_ack_or_for_its_hold)
{
    const uint32_t source = 23;

    set_up_level(source, GIC_MAP_TO_PIN);
    GENERATOR(source, GENERATOR_FIRE) = 0;
    GENERATOR(source, GENERATOR_FIRE) = 0;
    spend_cycles(2000);
    CHECK(is_pending(source));
    CHECK_EQ(GENERATOR(source, GENERATOR_MERGED), 1);
    GENERATOR(source, GENERATOR_ACK) = 1;
    CHECK(!is_pending(source));

    GENERATOR(source, GENERATOR_HOLD) = 500;
    GENERATOR(source, GENERATOR_FIRE) = 0;
    CHECK(is_pending(source));
    spend_cycles(500);
    CHECK(!is_pending(source));
}

DEVICE_CASE(an_endless_channel_that_nobody_hears_rests_until_it_is_touched)
{
    const uint32_t source = 24;

    set_up_edge(source, GIC_MAP_TO_PIN);
    GENERATOR(source, GENERATOR_PERIOD) = 2;
    GENERATOR(source, GENERATOR_CTL) = GENERATOR_CTL_RUN;
    spend_cycles(20000);
    CHECK_EQ(GENERATOR(source, GENERATOR_MERGED), 4096);
    spend_cycles(20000);
    acknowledge(source);
    CHECK(is_pending(source));
}
