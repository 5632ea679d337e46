/* SHA-256 of a buffer: long runs of arithmetic, with more live values than the host has registers. */
#include "harness/bench.h"

enum { BLOCK = 64, STEPS = 64, STATE_WORDS = 8, MESSAGE = 256 << 10 };

const uint32_t bench_rounds = 200;

static uint32_t initial[STATE_WORDS], constants[STEPS];
static uint8_t message[MESSAGE + 2 * BLOCK];

/* Whether (x / 2^32)^power exceeds the prime, in 16-bit digits. */
static bool power_exceeds(uint64_t x, uint32_t power, uint32_t prime)
{
    uint32_t digits[8] = {1};

    for (uint32_t times = 0; times < power; times++) {
        uint64_t carry = 0;
        for (uint32_t i = 0; i < 8; i++, carry >>= 16) {
            carry += digits[i] * x;
            digits[i] = carry & 0xffff;
        }
    }
    return digits[2 * (size_t)power] >= prime;
}

static uint32_t root_fraction(uint32_t prime, uint32_t power)
{
    uint64_t root = 0;

    for (uint64_t bit = UINT64_C(1) << 34; bit; bit >>= 1)
        if (!power_exceeds(root | bit, power, prime))
            root |= bit;
    return (uint32_t)root;
}

/* The standard's constants are the fractions of the first primes' square and cube roots. */
static void derive_constants(void)
{
    for (uint32_t found = 0, candidate = 2; found < STEPS; candidate++) {
        uint32_t divisor = 2;
        while (candidate % divisor)
            divisor++;
        if (divisor < candidate)
            continue;
        if (found < STATE_WORDS)
            initial[found] = root_fraction(candidate, 2);
        constants[found++] = root_fraction(candidate, 3);
    }
}

static uint32_t rotate(uint32_t value, uint32_t by)
{
    return value >> by | value << (32 - by);
}

static void compress(uint32_t *state, const uint8_t *block)
{
    uint32_t w[STEPS];
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];

    for (uint32_t i = 0; i < 16; i++, block += 4)
        w[i] = (uint32_t)block[0] << 24 | (uint32_t)block[1] << 16 | (uint32_t)block[2] << 8 | block[3];
    for (uint32_t i = 16; i < STEPS; i++)
        w[i] = w[i - 16] + (rotate(w[i - 15], 7) ^ rotate(w[i - 15], 18) ^ w[i - 15] >> 3) + w[i - 7] +
               (rotate(w[i - 2], 17) ^ rotate(w[i - 2], 19) ^ w[i - 2] >> 10);
    for (uint32_t i = 0; i < STEPS; i++) {
        uint32_t t1 = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) + constants[i] + w[i];
        uint32_t t2 = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g, g = f, f = e, e = d + t1, d = c, c = b, b = a, a = t1 + t2;
    }
    state[0] += a, state[1] += b, state[2] += c, state[3] += d;
    state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

/* Pads the message in place, and returns the first word of its digest. */
static uint32_t digest(uint32_t size)
{
    uint32_t state[STATE_WORDS];
    uint32_t padded = (size + 8) / BLOCK * BLOCK + BLOCK;

    memset(message + size, 0, padded - size);
    message[size] = 0x80;
    for (uint32_t i = 0; i < 4; i++)
        message[padded - 1 - i] = (uint8_t)(size * 8 >> 8 * i);
    memcpy(state, initial, sizeof state);
    for (uint32_t done = 0; done < padded; done += BLOCK)
        compress(state, message + done);
    return state[0];
}

uint32_t bench_round(uint32_t seed)
{
    if (!constants[0])
        derive_constants();
    message[0] = 'a', message[1] = 'b', message[2] = 'c';
    bench_check(digest(3) == 0xba7816bf, "abc has the standard's digest");
    for (uint32_t i = 0; i < MESSAGE; i += 16)
        message[i] = (uint8_t)bench_random(&seed);
    return digest(MESSAGE);
}
