/* Bit fields and small arithmetic. A field is named by its mask, as the manuals draw it. */
#ifndef BASE_BITS_H
#define BASE_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BIT(n)          (UINT32_C(1) << (n))
#define BITS(high, low) ((UINT32_MAX >> (31 - (high))) & (UINT32_MAX << (low)))

#define COUNT_OF(array)                     (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member) ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

#define LIKELY(condition)   __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* Tells the compiler what must hold, so that it can drop loads and tests. UBSan checks it. */
#define ASSUME(condition) ((condition) ? (void)0 : __builtin_unreachable())

/* For a function that is only fast once its constant arguments are folded in. */
#define ALWAYS_INLINE inline __attribute__((always_inline))

/* For a rare path, so that its caller need not save registers for it. */
#define NEVER_INLINE __attribute__((noinline))

/* Keeps what different threads write on different host cache lines. */
#define HOST_LINE 64

static inline uint32_t field_get(uint32_t word, uint32_t mask)
{
    return (word & mask) >> __builtin_ctz(mask);
}

static inline uint32_t field_make(uint32_t mask, uint32_t value)
{
    return (value << __builtin_ctz(mask)) & mask;
}

/* `old` with the bits of `mask` taken from `new_bits`. */
static inline uint32_t bits_merge(uint32_t old, uint32_t mask, uint32_t new_bits)
{
    return (old & ~mask) | (new_bits & mask);
}

static inline void field_set(uint32_t *word, uint32_t mask, uint32_t value)
{
    *word = bits_merge(*word, mask, field_make(mask, value));
}

static inline uint32_t bits_if(bool condition, uint32_t bits)
{
    return condition ? bits : 0;
}

static inline uint32_t sign_extend(uint32_t value, uint32_t width)
{
    return (uint32_t)((int32_t)(value << (32 - width)) >> (32 - width));
}

static inline uint32_t min_u32(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t max_u32(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static inline uint64_t min_u64(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t max_u64(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* How far `a` is above `b`, or 0. */
static inline uint64_t excess_u64(uint64_t a, uint64_t b)
{
    return a - min_u64(a, b);
}

#endif
