/* Whole pages of RAM, never given back. Any VPE may call it, in root mode. */
#ifndef RUNTIME_HEAP_H
#define RUNTIME_HEAP_H

#include <stddef.h>

/* Returns pages in kseg0 that nothing has touched yet, and so read as zero. Exits with status 2 if RAM runs out. */
void *page_allocate(size_t size);

#endif
