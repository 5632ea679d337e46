/* Zeroed address space that costs host memory only where it is touched. */
#ifndef BASE_RESERVE_H
#define BASE_RESERVE_H

#include <stddef.h>
#include <sys/mman.h>

/* NULL when the host refuses. */
static inline void *reserve(size_t bytes)
{
    void *area = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return area == MAP_FAILED ? NULL : area;
}

static inline void unreserve(void *area, size_t bytes)
{
    if (area)
        munmap(area, bytes);
}

#endif
