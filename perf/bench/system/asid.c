/* Address spaces take turns, as processes do. Each touches four pages, all of which stay in the TLB. */
#include "system/vectors.h"

enum { SPACES = 8, PAGES = 4, TURNS = 2000, PAGE_WORDS = PAGE_SIZE / 4, MAPPED = 0x00400000 };

const uint32_t bench_rounds = 20;

static volatile uint32_t pages[SPACES][PAGES][PAGE_WORDS] PAGE_ALIGNED;

static void map_space(uint32_t asid)
{
    for (uint32_t page = 0; page < PAGES; page += 2) {
        mtc0(CP0_INDEX, (asid * PAGES + page) / 2);
        mtc0(CP0_ENTRYHI, MAPPED + page * PAGE_SIZE + asid);
        mtc0(CP0_PAGEMASK, 0);
        mtc0(CP0_ENTRYLO0, entrylo_for(pages[asid][page]));
        mtc0(CP0_ENTRYLO1, entrylo_for(pages[asid][page + 1]));
        instruction(ehb);
        instruction(tlbwi);
        pages[asid][page][0] = pages[asid][page + 1][0] = 0;
    }
}

uint32_t bench_round(uint32_t seed)
{
    volatile uint32_t *mapped = (volatile uint32_t *)MAPPED;

    for (uint32_t asid = 0; asid < SPACES; asid++)
        map_space(asid);
    for (uint32_t turn = 0; turn < TURNS * SPACES; turn++) {
        uint32_t asid = turn % SPACES;
        mtc0(CP0_ENTRYHI, asid);
        instruction(ehb);
        for (size_t page = 0; page < PAGES; page++)
            mapped[page * PAGE_WORDS] += seed + asid;
    }
    for (uint32_t asid = 0; asid < SPACES; asid++)
        for (uint32_t page = 0; page < PAGES; page++)
            bench_check(pages[asid][page][0] == TURNS * (seed + asid), "each space has its own pages");
    return pages[1][1][0];
}
