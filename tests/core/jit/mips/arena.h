/*
 * The memory that random streams may touch. The arena has the same low 28 address bits in every segment, so that a
 * stream's jumps work wherever it is mapped.
 */
#ifndef ENGINES_ARENA_H
#define ENGINES_ARENA_H

#include "runtime/cp0.h"
#include "runtime/random.h"
#include "runtime/runtime.h"

enum {
    ARENA = 0x01000000,
    CODE_BYTES = 4 * PAGE_SIZE,
    DATA_BYTES = 8 * PAGE_SIZE,

    /* Offsets. The twin is the code with some words changed; a TLB entry may put its pages in the code's place. */
    ARENA_CODE = 0,
    ARENA_TWIN = CODE_BYTES,
    ARENA_DATA = 2 * CODE_BYTES,
    ARENA_GUEST_VECTORS = ARENA_DATA + DATA_BYTES,
    ARENA_BYTES = ARENA_GUEST_VECTORS + 2 * PAGE_SIZE,

    /* No stream starts before this, which leaves room for data in a page of code. */
    CODE_MARGIN = 256,
};

/* Past ARENA_BYTES if the address is outside. The pages on both sides of address 0 count as data. */
static inline uint32_t arena_offset(uint32_t address)
{
    if (address + DATA_BYTES / 2 < DATA_BYTES)
        return ARENA_DATA + address % DATA_BYTES;
    return (address & BITS(27, 0)) - ARENA;
}

static inline uint32_t *arena_words(uint32_t offset)
{
    return (uint32_t *)(uintptr_t)(KSEG0 + ARENA + offset);
}

extern uint32_t random_state;

static inline uint32_t below(uint32_t bound)
{
    return random_below(&random_state, bound);
}

static inline bool one_in(uint32_t times)
{
    return below(times) == 0;
}

static inline uint32_t any_word(void)
{
    random_state += 0x9e3779b9U;
    return random_mix(random_state);
}

#define ONE_OF(...)                                                                                                    \
    __extension__({                                                                                                    \
        static const uint32_t choices_[] = {__VA_ARGS__};                                                              \
        choices_[below(COUNT_OF(choices_))];                                                                           \
    })

/* Often an edge: near zero, near a power of two, or a float of note. */
uint32_t telling_value(void);

/* Writes a TLB entry, root's or the guest's, that maps an address in the arena. Only a `kind` one surely allows all. */
void arena_map(uint32_t address, bool guest_tlb, bool kind);

/* An EntryLo for a 4 KiB page of the arena. */
uint32_t arena_entrylo(uint32_t offset, bool kind);

#endif
