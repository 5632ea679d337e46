/* The governor, on a made-up host whose quanta take a fixed time each way. */
#include <criterion/criterion.h>

#include "smp/engine/governor.h"

enum { QUANTA = 100000 };

/* The percentage of quanta that it shares. */
static uint32_t shared_percent(struct governor *governor, uint64_t work, uint64_t shared_ns, uint64_t alone_ns)
{
    static uint64_t now = 1;
    uint32_t shared = 0;
    for (uint32_t i = 0; i < QUANTA; i++) {
        const bool shares = governor_shares(governor);
        shared += shares;
        now += shares ? shared_ns : alone_ns;
        governor_note(governor, work, 0, now);
    }
    return shared / (QUANTA / 100);
}

Test(governor, never_shares_a_small_quantum)
{
    cr_assert_eq(shared_percent(&(struct governor){0}, 1000, 100, 200), 0);
}

Test(governor, follows_the_host_as_it_gets_busy_and_idle_again)
{
    struct governor governor = {0};
    cr_assert_geq(shared_percent(&governor, 500000, 50000, 100000), 97);
    cr_assert_leq(shared_percent(&governor, 500000, 400000, 100000), 3);
    cr_assert_geq(shared_percent(&governor, 500000, 50000, 100000), 85);
}
