/* Multiplying matrices, four columns at a time: MSA's floating point. */
#include "harness/bench.h"

enum { ORDER = 128, LANES = 4, SAMPLES = 16 };

typedef float columns __attribute__((vector_size(16)));

union matrix {
    float cells[ORDER][ORDER];
    columns rows[ORDER][ORDER / LANES];
};

const uint32_t bench_rounds = 8;

static union matrix left, right, product;

static void multiply(void)
{
    for (uint32_t i = 0; i < ORDER; i++) {
        for (uint32_t j = 0; j < ORDER / LANES; j += 2) {
            columns first = {0};
            columns second = {0};
            for (uint32_t k = 0; k < ORDER; k++) {
                first += left.cells[i][k] * right.rows[k][j];
                second += left.cells[i][k] * right.rows[k][j + 1];
            }
            product.rows[i][j] = first;
            product.rows[i][j + 1] = second;
        }
    }
}

uint32_t bench_round(uint32_t seed)
{
    uint32_t checksum = 0;

    for (uint32_t i = 0; i < ORDER; i++) {
        for (uint32_t j = 0; j < ORDER; j++) {
            left.cells[i][j] = (float)(int32_t)bench_random(&seed) * 1e-9F;
            right.cells[i][j] = (float)(int32_t)bench_random(&seed) * 1e-9F;
        }
    }
    multiply();
    for (uint32_t sample = 0; sample < SAMPLES; sample++) {
        uint32_t i = bench_random(&seed) % ORDER;
        uint32_t j = bench_random(&seed) % ORDER;
        float sum = 0;
        for (uint32_t k = 0; k < ORDER; k++)
            sum += left.cells[i][k] * right.cells[k][j];
        bench_check(product.cells[i][j] == sum, "a cell is what scalar code makes it");
        checksum = bench_mix_double(checksum, sum);
    }
    return checksum;
}
