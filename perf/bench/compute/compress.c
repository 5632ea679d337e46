/* LZ77 with hash chains and a bit stream, there and back, then a CRC: what gzip spends its time on. */
#include "harness/prose.h"

enum { SIZE = 256 << 10, WINDOW_BITS = 15, WINDOW = 1 << WINDOW_BITS, HASH_BITS = 13 };
enum { LENGTH_BITS = 5, SHORTEST = 3, LONGEST = SHORTEST + (1 << LENGTH_BITS) - 1, TRIES = 16 };

struct stream {
    uint8_t *next;
    uint32_t bits, count;
};

struct match {
    uint32_t length, distance;
};

const uint32_t bench_rounds = 20;

static uint8_t text[SIZE + LONGEST], packed[2 * SIZE], unpacked[SIZE];
static uint32_t latest[1 << HASH_BITS], earlier[WINDOW];

static void put_bits(struct stream *stream, uint32_t value, uint32_t count)
{
    stream->bits |= value << stream->count;
    for (stream->count += count; stream->count >= 8; stream->count -= 8, stream->bits >>= 8)
        *stream->next++ = (uint8_t)stream->bits;
}

static uint32_t get_bits(struct stream *stream, uint32_t count)
{
    for (; stream->count < count; stream->count += 8)
        stream->bits |= (uint32_t)*stream->next++ << stream->count;
    uint32_t value = stream->bits & ((1U << count) - 1);
    stream->bits >>= count;
    stream->count -= count;
    return value;
}

/* Returns the previous place whose first bytes hash alike, or 0. */
static uint32_t remember(uint32_t place)
{
    uint32_t start = (uint32_t)(text[place] | text[place + 1] << 8 | text[place + 2] << 16);
    uint32_t *chain = &latest[start * 0x9e3779b1U >> (32 - HASH_BITS)];

    earlier[place % WINDOW] = *chain;
    *chain = place;
    return earlier[place % WINDOW];
}

static struct match longest_match(uint32_t place)
{
    struct match best = {0, 0};
    uint32_t limit = SIZE - place < LONGEST ? SIZE - place : LONGEST;
    uint32_t from = remember(place);

    for (uint32_t tries = 0; tries < TRIES && from && place - from < WINDOW; tries++, from = earlier[from % WINDOW]) {
        uint32_t length = 0;
        while (length < limit && text[from + length] == text[place + length])
            length++;
        if (length > best.length)
            best = (struct match){length, place - from};
    }
    return best;
}

static uint32_t pack(void)
{
    struct stream out = {packed, 0, 0};

    memset(latest, 0, sizeof latest);
    for (uint32_t place = 0; place < SIZE; place++) {
        struct match match = longest_match(place);
        if (match.length < SHORTEST) {
            put_bits(&out, (uint32_t)text[place] << 1, 9);
            continue;
        }
        put_bits(&out, (match.length - SHORTEST) << 1 | 1, LENGTH_BITS + 1);
        put_bits(&out, match.distance, WINDOW_BITS);
        while (--match.length)
            remember(++place);
    }
    put_bits(&out, 0, 7);
    return (uint32_t)(out.next - packed);
}

static void unpack(void)
{
    struct stream in = {packed, 0, 0};

    for (uint8_t *out = unpacked; out < unpacked + SIZE;) {
        if (get_bits(&in, 1)) {
            uint32_t length = SHORTEST + get_bits(&in, LENGTH_BITS);
            for (const uint8_t *from = out - get_bits(&in, WINDOW_BITS); length; length--)
                *out++ = *from++;
        } else {
            *out++ = (uint8_t)get_bits(&in, 8);
        }
    }
}

static uint32_t crc32(const uint8_t *bytes, uint32_t size)
{
    uint32_t table[256];
    uint32_t crc = UINT32_MAX;

    for (uint32_t byte = 0; byte < 256; byte++) {
        table[byte] = byte;
        for (uint32_t bit = 0; bit < 8; bit++)
            table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xedb88320 : 0);
    }
    while (size--)
        crc = crc >> 8 ^ table[(crc ^ *bytes++) & 0xff];
    return ~crc;
}

uint32_t bench_round(uint32_t seed)
{
    write_prose(text, SIZE, seed);
    uint32_t size = pack();
    unpack();
    bench_check(size < SIZE && memcmp(text, unpacked, SIZE) == 0, "the text shrinks and comes back");
    return crc32(packed, size);
}
