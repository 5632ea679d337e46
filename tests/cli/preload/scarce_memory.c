/* For LD_PRELOAD: refuses the large allocation that the variable REFUSE numbers, from 1, and says so. */
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

enum { LARGE = 4096 };

void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_realloc(void *ptr, size_t size) __asm__("__libc_realloc");

static bool refuses(size_t size)
{
    static long seen;
    const char *nth = getenv("REFUSE");
    if (size < LARGE || !nth || ++seen != strtol(nth, NULL, 10))
        return false;
    const bool said = write(STDERR_FILENO, "refused\n", sizeof "refused") > 0;
    errno = ENOMEM;
    return said;
}

void *malloc(size_t size)
{
    return refuses(size) ? NULL : real_malloc(size);
}

void *realloc(void *ptr, size_t size)
{
    return refuses(size) ? NULL : real_realloc(ptr, size);
}
