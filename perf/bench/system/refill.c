/* A walk over eight times as many pages as the TLB maps, so that nearly every step needs a refill. */
#include "system/vectors.h"

enum { PAIRS = 512, WALKS = 100, PAGE_WORDS = PAGE_SIZE / 4, MAPPED = 0x00400000 };

/* Context can point only into a table on an 8 MiB boundary; each page has eight bytes there. */
#define PAGE_TABLE ((volatile uint64_t *)(KSEG0 + (64 << 20)))

const uint32_t bench_rounds = 14;

static volatile uint32_t pages[2 * PAIRS][PAGE_WORDS] PAGE_ALIGNED;

uint32_t bench_round(uint32_t seed)
{
    volatile uint32_t *mapped = (volatile uint32_t *)MAPPED;

    for (uint32_t page = 0; page < 2 * PAIRS; page++) {
        PAGE_TABLE[MAPPED / PAGE_SIZE + page] = entrylo_for(pages[page]);
        pages[page][page % PAGE_WORDS] = seed;
    }
    mtc0(CP0_CONTEXT, (uintptr_t)PAGE_TABLE);
    mtc0(CP0_PAGEMASK, 0);
    mtc0(CP0_ERROREPC, 0);
    install_vectors();
    for (uint32_t walk = 0; walk < WALKS; walk++)
        for (uint32_t page = 0; page < 2 * PAIRS; page += 2)
            mapped[page * PAGE_WORDS + page % PAGE_WORDS] += page;
    for (uint32_t page = 0; page < 2 * PAIRS; page += 2)
        bench_check(pages[page][page % PAGE_WORDS] == seed + WALKS * page, "each store reaches its own page");
    bench_check(mfc0(CP0_ERROREPC) >= WALKS * PAIRS * 7 / 8, "the TLB holds an eighth of the pages at most");
    return pages[2][2];
}
