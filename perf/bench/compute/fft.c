/* The fast Fourier transform, there and back: single-precision arithmetic between loads and stores. */
#include "harness/bench.h"

enum { POINTS = 1 << 13 };

struct complex {
    float re, im;
};

const uint32_t bench_rounds = 30;

static struct complex signal[POINTS], original[POINTS], roots[POINTS / 2];

static struct complex times(struct complex a, struct complex b)
{
    return (struct complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* Halving a right angle again and again needs only square roots. */
static void find_roots_of_unity(void)
{
    double cosine = 0;
    double sine = 1;

    roots[0] = (struct complex){1, 0};
    for (uint32_t step = POINTS / 4; step; step /= 2) {
        for (uint32_t i = step; i < POINTS / 2; i += 2 * step)
            roots[i] = times(roots[i - step], (struct complex){(float)cosine, (float)-sine});
        cosine = __builtin_sqrt((1 + cosine) / 2);
        sine /= 2 * cosine;
    }
}

static void reverse_index_bits(void)
{
    for (uint32_t i = 1, j = 0; i < POINTS; i++) {
        uint32_t bit = POINTS / 2;
        for (; j & bit; bit /= 2)
            j ^= bit;
        j |= bit;
        if (i < j) {
            struct complex kept = signal[i];
            signal[i] = signal[j];
            signal[j] = kept;
        }
    }
}

static void transform(void)
{
    reverse_index_bits();
    for (size_t half = 1, stride = POINTS / 2; stride; half *= 2, stride /= 2) {
        for (struct complex *group = signal; group < signal + POINTS; group += 2 * half) {
            for (size_t i = 0; i < half; i++) {
                struct complex even = group[i];
                struct complex odd = times(group[i + half], roots[i * stride]);
                group[i] = (struct complex){even.re + odd.re, even.im + odd.im};
                group[i + half] = (struct complex){even.re - odd.re, even.im - odd.im};
            }
        }
    }
}

uint32_t bench_round(uint32_t seed)
{
    uint32_t checksum = 0;

    find_roots_of_unity();
    for (uint32_t i = 0; i < POINTS; i++)
        signal[i] = original[i] = (struct complex){(float)(int32_t)(bench_random(&seed) % 256), 0};
    transform();
    transform();
    for (uint32_t i = 0; i < POINTS; i++) {
        float error = signal[(POINTS - i) % POINTS].re / POINTS - original[i].re;
        bench_check(error > -0.01F && error < 0.01F, "two transforms reverse the signal");
        checksum = bench_mix_double(checksum, signal[i].re);
    }
    return checksum;
}
