/* Blurring an image and finding its edges, eight pixels at a time: MSA's integer instructions. */
#include "harness/bench.h"

enum { WIDTH = 512, HEIGHT = 256, LANES = 8, PASSES = 10, THRESHOLD = 6 };

typedef int16_t pixels __attribute__((vector_size(16), aligned(2), may_alias));

const uint32_t bench_rounds = 30;

static _Alignas(16) int16_t images[2][HEIGHT * WIDTH];

static pixels at(const int16_t *place)
{
    return *(const pixels *)place;
}

static pixels magnitude(pixels value)
{
    return (value ^ value >> 15) - (value >> 15);
}

static void blur(int16_t *to, const int16_t *from)
{
    for (uint32_t i = WIDTH; i < (HEIGHT - 1) * WIDTH; i += LANES) {
        const int16_t *here = from + i;
        pixels around = at(here - WIDTH) + at(here + WIDTH) + at(here - 1) + at(here + 1);
        *(pixels *)(to + i) = (around * 3 + at(here) * 4 + 8) >> 4;
    }
}

static uint32_t count_edges(const int16_t *image)
{
    pixels counts = {0};
    int32_t edges = 0;

    for (const int16_t *here = image + WIDTH; here < image + (size_t)(HEIGHT - 1) * WIDTH; here += LANES) {
        pixels slope = magnitude(at(here + 1) - at(here - 1)) + magnitude(at(here + WIDTH) - at(here - WIDTH));
        counts -= slope > THRESHOLD;
    }
    for (uint32_t lane = 0; lane < LANES; lane++)
        edges += counts[lane];
    return (uint32_t)edges;
}

uint32_t bench_round(uint32_t seed)
{
    uint32_t checksum = 0;

    for (uint32_t i = 0; i < HEIGHT * WIDTH; i++)
        images[0][i] = (int16_t)(bench_random(&seed) % 256);
    for (uint32_t pass = 0; pass < PASSES; pass++) {
        const int16_t *from = images[pass % 2];
        int16_t *to = images[1 - pass % 2];
        uint32_t i = WIDTH + bench_random(&seed) % ((HEIGHT - 2) * WIDTH);
        int32_t around = from[i - WIDTH] + from[i + WIDTH] + from[i - 1] + from[i + 1];
        blur(to, from);
        bench_check(to[i] == (around * 3 + from[i] * 4 + 8) / 16, "a pixel is what scalar code makes it");
        checksum = bench_mix(checksum, count_edges(to));
    }
    return checksum;
}
