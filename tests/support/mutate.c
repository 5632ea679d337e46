#include "tests/support/mutate.h"

#include "base/bits.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CHANGES = 4, HEADER_BYTES = 160, TRAILER_BYTES = 1024, LONGEST_STRETCH = 40 };

uint32_t fuzz_rounds(uint32_t quick)
{
    const char *factor = getenv("VZSIM_FUZZ");
    return quick * (factor ? (uint32_t)strtoul(factor, NULL, 0) : 1);
}

/* Formats keep their structure at the two ends, so those get most of the damage. */
static uint32_t pick_place(struct rng *rng, uint32_t size)
{
    switch (rng_below(rng, 3)) {
    case 0:
        return rng_below(rng, min_u32(size, HEADER_BYTES));
    case 1:
        return size - 1 - rng_below(rng, min_u32(size, TRAILER_BYTES));
    default:
        return rng_below(rng, size);
    }
}

static void change(struct rng *rng, uint8_t *bytes, uint32_t size)
{
    static const uint32_t edges[] = {0, 1, 0xffff, 0x10000, INT32_MAX, 0x80000000, 0xfffffff0, UINT32_MAX};
    static const char marks[] = "0123456789-+.ex_=:;#[]{}\"'\\\n\r\t ";
    const uint32_t place = pick_place(rng, size);
    const uint32_t from = rng_below(rng, size);

    switch (rng_below(rng, 4)) {
    case 0:
        bytes[place] = (uint8_t)rng_next(rng);
        break;
    case 1:
        bytes[place] = (uint8_t)marks[rng_below(rng, sizeof marks - 1)];
        break;
    case 2:
        memcpy(bytes + (place & ~3U), &edges[rng_below(rng, COUNT_OF(edges))], min_u32(4, size - (place & ~3U)));
        break;
    default:
        memmove(bytes + place, bytes + from, rng_below(rng, min_u32(LONGEST_STRETCH, size - max_u32(place, from))));
    }
}

uint8_t *mutate(struct rng *rng, const void *sample, size_t *size)
{
    if (rng_below(rng, 8) == 0)
        *size = pick_place(rng, (uint32_t)*size) + 1;
    uint8_t *bytes = malloc(*size);
    if (!bytes)
        abort();
    memcpy(bytes, sample, *size);
    for (uint32_t changes = 1 + rng_below(rng, MOST_CHANGES); changes > 0; changes--)
        change(rng, bytes, (uint32_t)*size);
    return bytes;
}
