/* Loads and stores through a host pointer into RAM. It is shared between threads, so every access is atomic. */
#ifndef INTERCONNECT_HOST_ACCESS_H
#define INTERCONNECT_HOST_ACCESS_H

#include "base/bits.h"

/* `size` is 1, 2, 4 or 8, and aligned. */
static inline uint64_t host_load(const void *host, uint32_t size)
{
    switch (size) {
    case 1:
        return __atomic_load_n((const uint8_t *)host, __ATOMIC_RELAXED);
    case 2:
        return __atomic_load_n((const uint16_t *)host, __ATOMIC_RELAXED);
    case 4:
        return __atomic_load_n((const uint32_t *)host, __ATOMIC_RELAXED);
    default:
        return __atomic_load_n((const uint64_t *)host, __ATOMIC_RELAXED);
    }
}

static inline void host_store(void *host, uint32_t size, uint64_t value)
{
    switch (size) {
    case 1:
        __atomic_store_n((uint8_t *)host, (uint8_t)value, __ATOMIC_RELAXED);
        break;
    case 2:
        __atomic_store_n((uint16_t *)host, (uint16_t)value, __ATOMIC_RELAXED);
        break;
    case 4:
        __atomic_store_n((uint32_t *)host, (uint32_t)value, __ATOMIC_RELAXED);
        break;
    default:
        __atomic_store_n((uint64_t *)host, value, __ATOMIC_RELAXED);
    }
}

/* Any 1 to 8 bytes: at once if they are an aligned whole, else one by one. */
static inline bool host_is_whole(const uint8_t *host, uint32_t size)
{
    return ((size | (uintptr_t)host) & (size - 1)) == 0;
}

static inline uint64_t host_load_bytes(const uint8_t *host, uint32_t size)
{
    if (host_is_whole(host, size))
        return host_load(host, size);
    uint64_t value = 0;
    for (uint32_t i = 0; i < size; i++)
        value |= host_load(host + i, 1) << (8 * i);
    return value;
}

static inline void host_store_bytes(uint8_t *host, uint32_t size, uint64_t value)
{
    if (host_is_whole(host, size))
        host_store(host, size, value);
    else
        for (uint32_t i = 0; i < size; i++)
            host_store(host + i, 1, value >> (8 * i));
}

#endif
