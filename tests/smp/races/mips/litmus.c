/*
 * Litmus tests of the memory model. Each names the one outcome that no interleaving of its accesses can give. SYNC
 * between the accesses forbids that outcome; without it the architecture allows it, except on a single location.
 */
#include "together.h"

enum { THREADS = 4, BATCH = 100, OUTCOME_BITS = 8 };
enum location { X, Y };
enum shape { IDLE, WRITE, WRITE_WRITE, WRITE_READ, READ_WRITE, READ_READ };

/* What each access writes, or what it reads in the relaxed outcome. */
struct thread {
    enum shape shape;
    struct {
        enum location location;
        uint32_t value;
    } first, second;
};

struct litmus {
    const char *name;
    struct thread threads[THREADS];
    uint32_t last[2]; /* what the locations end with in the relaxed outcome */
    bool one_location;
};

static const struct litmus tests[] = {
    {"MP", {{WRITE_WRITE, {X, 1}, {Y, 1}}, {READ_READ, {Y, 1}, {X, 0}}}, {1, 1}, false},
    {"SB", {{WRITE_READ, {X, 1}, {Y, 0}}, {WRITE_READ, {Y, 1}, {X, 0}}}, {1, 1}, false},
    {"LB", {{READ_WRITE, {X, 1}, {Y, 1}}, {READ_WRITE, {Y, 1}, {X, 1}}}, {1, 1}, false},
    {"IRIW",
     {{WRITE, {X, 1}, {X, 1}}, {READ_READ, {X, 1}, {Y, 0}}, {READ_READ, {Y, 1}, {X, 0}}, {WRITE, {Y, 1}, {Y, 1}}},
     {1, 1},
     false},
    {"2+2W", {{WRITE_WRITE, {X, 1}, {Y, 2}}, {WRITE_WRITE, {Y, 1}, {X, 2}}}, {1, 1}, false},
    {"CoRR", {{WRITE, {X, 1}, {X, 1}}, {READ_READ, {X, 1}, {X, 0}}}, {1, 0}, true},
};

/* Each round of a batch has locations of its own, so that the VPEs need meet only between batches. */
static struct cell {
    _Alignas(HOST_LINE) volatile uint32_t value;
} cells[2][BATCH] PAGE_ALIGNED;

/* For each round, two bits: whether each access did what it does in the relaxed outcome. */
static struct {
    _Alignas(PAGE_SIZE) uint8_t rounds[BATCH];
} matches[THREADS];

static uint32_t rounds = 1000;

static inline __attribute__((always_inline)) void run_batch(uint32_t vpe, const struct thread *thread, enum shape shape,
                                                            bool fenced)
{
    struct cell *first = cells[thread->first.location];
    struct cell *second = cells[thread->second.location];
    const uint32_t expected[] = {thread->first.value, thread->second.value};

    for (uint32_t round = 0; round < BATCH; round++) {
        uint32_t seen[] = {expected[0], expected[1]};
        if (shape == READ_WRITE || shape == READ_READ)
            seen[0] = first[round].value;
        else
            first[round].value = expected[0];
        if (fenced)
            instruction(sync);
        if (shape == WRITE_READ || shape == READ_READ)
            seen[1] = second[round].value;
        else if (shape != WRITE)
            second[round].value = expected[1];
        matches[vpe].rounds[round] = (uint8_t)((seen[0] == expected[0]) | (seen[1] == expected[1]) << 1);
    }
}

/* Each shape gets a loop of its own, with nothing between its two accesses. */
static void take_part(uint32_t vpe, const struct thread *thread, bool fenced)
{
#define SHAPE(shape)                                                                                                   \
    case shape:                                                                                                        \
        fenced ? run_batch(vpe, thread, shape, true) : run_batch(vpe, thread, shape, false);                           \
        break
    switch (thread->shape) {
        SHAPE(WRITE);
        SHAPE(WRITE_WRITE);
        SHAPE(WRITE_READ);
        SHAPE(READ_WRITE);
        SHAPE(READ_READ);
    case IDLE:
        break;
    }
}

/* An outcome has a bit for each way in which it differs from the relaxed one, which is thus outcome 0. */
static void tally_and_clear(const struct litmus *test, uint32_t *counts)
{
    for (uint32_t round = 0; round < BATCH; round++) {
        uint32_t outcome = (cells[X][round].value != test->last[X]) | (cells[Y][round].value != test->last[Y]) << 1;
        for (uint32_t vpe = 0; vpe < THREADS && test->threads[vpe].shape != IDLE; vpe++)
            outcome ^= (matches[vpe].rounds[round] ^ 3U) << 2 * vpe;
        counts[outcome]++;
        cells[X][round].value = cells[Y][round].value = 0;
    }
}

static void judge(const struct litmus *test, bool fenced, const uint32_t *counts)
{
    uint32_t outcomes = 0;

    for (uint32_t outcome = 0; outcome < BIT(OUTCOME_BITS); outcome++)
        outcomes += counts[outcome] != 0;
    printf("%s%s: %u outcomes, relaxed %u\n", test->name, fenced ? "+SYNC" : "", outcomes, counts[0]);
    if (counts[0] && (fenced || test->one_location))
        panic("that outcome is forbidden");
}

static void run_test(uint32_t vpe, const struct litmus *test, bool fenced, uint32_t threads)
{
    uint32_t counts[BIT(OUTCOME_BITS)] = {0};
    uint32_t random = vpe;

    for (uint32_t done = 0; done < rounds; done += BATCH) {
        meet(vpe, threads);
        dawdle(random_below(&random, BIT(random_below(&random, 10))));
        take_part(vpe, &test->threads[vpe], fenced);
        meet(vpe, threads);
        if (vpe == 0)
            tally_and_clear(test, counts);
    }
    if (vpe == 0)
        judge(test, fenced, counts);
}

/* Runs the tests that have as many threads as the machine has VPEs, so that no VPE idles beside them. */
static void run_tests(uint32_t vpe)
{
    uint32_t vpes = smp_vpes();

    for (const struct litmus *test = tests; test < tests + COUNT_OF(tests); test++) {
        if (vpes != (test->threads[2].shape == IDLE ? 2 : THREADS))
            continue;
        run_test(vpe, test, false, vpes);
        run_test(vpe, test, true, vpes);
    }
}

int main(int argc, char **argv)
{
    parse_rounds(argc, argv, "Litmus tests: IRIW on four VPEs, and the others on two.", &rounds);
    if (smp_vpes() != 2 && smp_vpes() != THREADS)
        panic("this program needs 2 or %u VPEs", THREADS);
    smp_start(run_tests);
    run_tests(0);
    return 0;
}
