/* SC fails after another VPE's store to its line, whatever the store leaves there, and for no other reason. */
#include "together.h"

enum { LINE_WORDS = 8, LINKED = LINE_WORDS, VALUE = 0x11223344, LONG_WHILE = 300000, WARMING_STORES = 2000 };

static volatile uint32_t page[PAGE_SIZE / 4] PAGE_ALIGNED;
static uint32_t rounds = 2000;

static void change_and_restore(void)
{
    page[LINKED] = ~VALUE;
    page[LINKED] = VALUE;
}

static void store_same_value(void)
{
    page[LINKED] = VALUE;
}

static void store_last_byte_of_line(void)
{
    ((volatile uint8_t *)&page[LINKED + LINE_WORDS])[-1] = 0;
}

static void store_unaligned_part(void)
{
    __asm__ volatile("swl $0, 5(%0)" : : "r"(&page[LINKED]) : "memory");
}

static void store_through_kseg1(void)
{
    *(volatile uint32_t *)(uintptr_t)(KSEG1 + physical_address(&page[LINKED])) = VALUE;
}

static void store_conditionally(void)
{
    if (!store_conditional(&page[LINKED], load_linked(&page[LINKED])))
        panic("the other VPE's undisturbed SC failed");
}

static void store_to_other_lines(void)
{
    page[LINKED - 1]++;
    page[LINKED + LINE_WORDS]++;
}

/* Long enough for the page to be taken for unlinked, if the simulator goes by age alone. */
static void keep_storing_to_other_lines(void)
{
    for (uint32_t i = 0; i < WARMING_STORES; i++) {
        store_to_other_lines();
        dawdle(LONG_WHILE / WARMING_STORES);
    }
}

static void store_after_a_long_while(void)
{
    keep_storing_to_other_lines();
    store_same_value();
}

static void only_load(void)
{
    (void)page[LINKED];
    (void)load_linked(&page[LINKED]);
}

static const struct {
    const char *name;
    void (*meddle)(void);
    bool succeeds;
} cases[] = {
#define CASE(meddle, succeeds)                                                                                         \
    {                                                                                                                  \
#meddle, meddle, succeeds                                                                                      \
    }
    CASE(change_and_restore, false),         CASE(store_same_value, false),
    CASE(store_last_byte_of_line, false),    CASE(store_unaligned_part, false),
    CASE(store_through_kseg1, false),        CASE(store_conditionally, false),
    CASE(store_after_a_long_while, false),   CASE(store_to_other_lines, true),
    CASE(keep_storing_to_other_lines, true), CASE(only_load, true),
};

static void run_cases(uint32_t vpe)
{
    for (uint32_t i = 0; i < COUNT_OF(cases); i++) {
        /* The meddler has been storing freely to the page when the LL comes. */
        for (uint32_t store = 0; vpe == 1 && store < WARMING_STORES; store++)
            store_same_value();
        meet(vpe, 2);
        if (vpe == 0 && load_linked(&page[LINKED]) != VALUE)
            panic("%s: LL read the wrong value", cases[i].name);
        meet(vpe, 2);
        if (vpe == 1)
            cases[i].meddle();
        meet(vpe, 2);
        if (vpe == 0 && store_conditional(&page[LINKED], 0) != cases[i].succeeds)
            panic("%s: SC %s", cases[i].name, cases[i].succeeds ? "failed" : "succeeded");
        if (vpe == 0 && page[LINKED] != (cases[i].succeeds ? 0 : VALUE))
            panic("%s: memory disagrees with SC's result", cases[i].name);
        meet(vpe, 2);
    }
}

/* VPE 1 counts in the linked line. If VPE 0 sees the count move after its LL, its SC must fail. */
static void race(uint32_t vpe)
{
    static volatile bool over;
    uint32_t random = vpe;
    uint32_t succeeded = 0;

    while (vpe == 1 && !over) {
        page[LINKED + 1]++;
        dawdle(random_below(&random, BIT(random_below(&random, 12))));
    }
    for (uint32_t round = 0; vpe == 0 && round < rounds; round++) {
        uint32_t before = load_linked(&page[LINKED + 1]);
        dawdle(random_below(&random, 64));
        uint32_t after = page[LINKED + 1];
        bool stored = store_conditional(&page[LINKED], round);
        if (stored && before != after)
            panic("SC succeeded though the count went from %u to %u", before, after);
        succeeded += stored;
    }
    over = true;
    if (vpe == 0 && !succeeded)
        panic("no SC ever succeeded");
}

static void take_part(uint32_t vpe)
{
    if (vpe < 2) {
        run_cases(vpe);
        race(vpe);
    }
}

int main(int argc, char **argv)
{
    parse_rounds(argc, argv, "Checks that LL and SC are exact.", &rounds);
    require_vpes(2);
    smp_start(take_part);
    take_part(0);
    return 0;
}
