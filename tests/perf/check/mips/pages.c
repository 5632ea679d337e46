/* What root lets guests write. Each case runs alone, and starts with the program mapped for them read-only. */
#include "harness.h"

#define PAGEMASK_1M 0x001fe000u
#define SPARE       0x00400000u /* RAM beyond the program */
#define JR_RA       0x03e00008u

static void protect_program(void)
{
    mtc0(CP0_PAGEMASK, PAGEMASK_1M);
    for (uint32_t id = 1; id <= 2; id++)
        map_root(id, id, 0, LO(0, VALID), LO(0x100000, VALID));
    mtc0(CP0_PAGEMASK, 0);
}

static void run_with_page(uint32_t id, uint32_t physical, uint32_t flags)
{
    protect_program();
    map_root(FREE_ENTRY + id, id, 0x10000000, 0, LO(physical & -PAGE_SIZE, flags));
    mtc0(CP0_GUESTCTL1, id);
    CHECK_EQ(RUN(GUEST_KERNEL, "nop"), FINISHED);
}

static void run_spare_as_code(void)
{
    volatile uint32_t *code = (volatile uint32_t *)(KSEG0 + SPARE);

    code[0] = JR_RA;
    __asm__ volatile("synci 0(%0); sync" : : "r"(code) : "memory");
    ((void (*)(void))code)();
}

CASE(maps_its_code_read_only)
{
    run_with_page(1, physical_address(protect_program), VALID);
}

CASE(maps_its_code_writable)
{
    run_with_page(1, physical_address(protect_program), WRITABLE);
}

CASE(runs_code_from_a_guests_page)
{
    run_with_page(1, SPARE, WRITABLE);
    run_spare_as_code();
}

CASE(wipes_old_code_and_gives_the_page_away)
{
    run_spare_as_code();
    memset((void *)(KSEG0 + SPARE), 0, PAGE_SIZE);
    run_with_page(1, SPARE, WRITABLE);
}

CASE(lets_two_guests_write_a_page)
{
    run_with_page(1, SPARE, WRITABLE);
    run_with_page(2, SPARE, WRITABLE);
}

CASE(lets_one_guest_write_what_another_reads)
{
    run_with_page(1, SPARE, WRITABLE);
    run_with_page(2, SPARE, VALID);
    run_with_page(2, SPARE + PAGE_SIZE, WRITABLE);
}
