/* Memory and string functions. They are weak, so a program may bring its own. */
#include "runtime/runtime.h"

#define WEAK __attribute__((weak))

typedef uint32_t __attribute__((may_alias)) word;

static bool word_aligned(const void *pointer)
{
    return (uintptr_t)pointer % sizeof(word) == 0;
}

static void copy_upwards(uint8_t *to, const uint8_t *from, size_t size)
{
    if (word_aligned(to) && word_aligned(from))
        for (; size >= sizeof(word); size -= sizeof(word), to += sizeof(word), from += sizeof(word))
            *(word *)to = *(const word *)from;
    while (size--)
        *to++ = *from++;
}

WEAK void *memcpy(void *restrict to, const void *restrict from, size_t size)
{
    copy_upwards(to, from, size);
    return to;
}

WEAK void *memmove(void *to, const void *from, size_t size)
{
    if ((uintptr_t)to <= (uintptr_t)from)
        copy_upwards(to, from, size);
    else
        while (size--)
            ((uint8_t *)to)[size] = ((const uint8_t *)from)[size];
    return to;
}

WEAK void *memset(void *to, int byte, size_t size)
{
    uint8_t *next = to;

    if (word_aligned(next))
        for (; size >= sizeof(word); size -= sizeof(word), next += sizeof(word))
            *(word *)next = (uint8_t)byte * 0x01010101u;
    while (size--)
        *next++ = (uint8_t)byte;
    return to;
}

WEAK int memcmp(const void *left, const void *right, size_t size)
{
    for (const uint8_t *l = left, *r = right; size--; l++, r++)
        if (*l != *r)
            return *l - *r;
    return 0;
}

WEAK size_t strlen(const char *text)
{
    size_t length = 0;

    while (text[length])
        length++;
    return length;
}

WEAK int strncmp(const char *left, const char *right, size_t size)
{
    for (; size--; left++, right++)
        if (*left != *right || !*left)
            return (uint8_t)*left - (uint8_t)*right;
    return 0;
}

WEAK int strcmp(const char *left, const char *right)
{
    return strncmp(left, right, SIZE_MAX);
}
