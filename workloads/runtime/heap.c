#include "runtime/heap.h"

#include <stdatomic.h>

#include "runtime/board.h"
#include "runtime/runtime.h"

enum { MIB_SHIFT = 20 };

extern char heap_start[] __asm__("__heap_start");

static struct {
    atomic_uint used;
} PAGE_ALIGNED heap;

void *page_allocate(size_t size)
{
    uint32_t mib = DEVICE(SYSTEM_BASE + SYSTEM_RAM_MIB);
    uint32_t limit = mib && mib < LOW_RAM_END >> MIB_SHIFT ? mib << MIB_SHIFT : LOW_RAM_END;
    uint32_t rounded = (size + PAGE_SIZE - 1) & -PAGE_SIZE;
    char *pages = heap_start + atomic_fetch_add_explicit(&heap.used, rounded, memory_order_relaxed);

    if (size > limit || physical_address(pages) + rounded > limit)
        refuse("the program needs more than %u MiB of RAM; %s", limit >> MIB_SHIFT,
               limit < LOW_RAM_END ? "raise --memory" : "kseg0 reaches no more, so ask it for less");
    return pages;
}
