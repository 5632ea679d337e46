/* Long multiplication and conversion to decimal: the multiplier, the divider and carries. */
#include "harness/bench.h"

enum { LIMBS = 256, PRODUCTS = 12, DECIMAL_BASE = 10000, MODULUS = DECIMAL_BASE - 1 };

const uint32_t bench_rounds = 75;

static void multiply(uint32_t *product, const uint32_t *left, const uint32_t *right)
{
    memset(product, 0, LIMBS * sizeof *product);
    for (uint32_t i = 0; i < LIMBS; i++) {
        uint64_t carry = 0;
        for (uint32_t j = 0; j < LIMBS; j++, carry >>= 32) {
            carry += (uint64_t)left[i] * right[j] + product[i + j];
            product[i + j] = (uint32_t)carry;
        }
        product[i + LIMBS] = (uint32_t)carry;
    }
}

/* By half limbs, for a divisor below 65536. Returns the remainder. */
static uint32_t divide(uint32_t *quotient, const uint32_t *number, uint32_t limbs, uint32_t divisor)
{
    uint32_t rest = 0;

    while (limbs--) {
        uint32_t high = rest << 16 | number[limbs] >> 16;
        uint32_t low = high % divisor << 16 | (number[limbs] & 0xffff);
        quotient[limbs] = high / divisor << 16 | low / divisor;
        rest = low % divisor;
    }
    return rest;
}

/* Of the digits in base 10,000. It destroys the number. */
static uint32_t digit_sum(uint32_t *number, uint32_t limbs)
{
    uint32_t sum = 0;

    while (limbs) {
        sum += divide(number, number, limbs, DECIMAL_BASE);
        limbs -= !number[limbs - 1];
    }
    return sum;
}

uint32_t bench_round(uint32_t seed)
{
    static uint32_t left[LIMBS], right[LIMBS], product[2 * LIMBS], quotient[2 * LIMBS];

    for (uint32_t n = 0; n < PRODUCTS; n++) {
        uint32_t divisor = (bench_random(&seed) & 0xffff) | 1;
        for (uint32_t i = 0; i < LIMBS; i++) {
            left[i] = bench_random(&seed);
            right[i] = bench_random(&seed);
        }
        multiply(product, left, right);
        uint32_t expected = divide(quotient, left, LIMBS, divisor) * divide(quotient, right, LIMBS, divisor);
        bench_check(divide(quotient, product, 2 * LIMBS, divisor) == expected % divisor, "remainders multiply");
    }
    uint32_t rest = divide(quotient, product, 2 * LIMBS, MODULUS);
    uint32_t sum = digit_sum(product, 2 * LIMBS);
    bench_check(sum % MODULUS == rest, "the digits pass the casting out of nines");
    return sum;
}
