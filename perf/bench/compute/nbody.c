/* Bodies under gravity: double-precision arithmetic with divisions and square roots. */
#include "harness/bench.h"

enum { BODIES = 24, AXES = 3, STEPS = 200 };

struct body {
    double place[AXES], speed[AXES], mass;
};

const uint32_t bench_rounds = 20;

static struct body bodies[BODIES];

static double draw(uint32_t *seed)
{
    return (int32_t)(bench_random(seed) >> 8) / (double)(1 << 24);
}

static void attract(struct body *one, struct body *other, double time)
{
    const double softening = 0.01;
    double apart[AXES];
    double square = softening;

    for (uint32_t axis = 0; axis < AXES; axis++) {
        apart[axis] = one->place[axis] - other->place[axis];
        square += apart[axis] * apart[axis];
    }
    double pull = time / (square * __builtin_sqrt(square));
    for (uint32_t axis = 0; axis < AXES; axis++) {
        one->speed[axis] -= apart[axis] * other->mass * pull;
        other->speed[axis] += apart[axis] * one->mass * pull;
    }
}

static void advance(double time)
{
    for (uint32_t i = 0; i < BODIES; i++)
        for (uint32_t j = i + 1; j < BODIES; j++)
            attract(&bodies[i], &bodies[j], time);
    for (uint32_t i = 0; i < BODIES; i++)
        for (uint32_t axis = 0; axis < AXES; axis++)
            bodies[i].place[axis] += bodies[i].speed[axis] * time;
}

uint32_t bench_round(uint32_t seed)
{
    uint32_t checksum = 0;

    for (uint32_t i = 0; i < BODIES; i++) {
        bodies[i].mass = 0.5 + draw(&seed);
        for (uint32_t axis = 0; axis < AXES; axis++) {
            bodies[i].place[axis] = 10 * draw(&seed);
            bodies[i].speed[axis] = 0;
        }
    }
    for (uint32_t step = 0; step < STEPS; step++)
        advance(0.01);
    for (uint32_t axis = 0; axis < AXES; axis++) {
        double momentum = 0;
        for (uint32_t i = 0; i < BODIES; i++) {
            momentum += bodies[i].mass * bodies[i].speed[axis];
            checksum = bench_mix_double(checksum, bodies[i].place[axis]);
        }
        bench_check(momentum > -1e-9 && momentum < 1e-9, "momentum is conserved");
    }
    return checksum;
}
