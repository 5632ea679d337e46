#include "guest/guest.h"

void guest_fail(const char *what, uint32_t actual, uint32_t expected)
{
    for (;;) {
        register uint32_t v0 __asm__("$2") = HYPERCALL_FAIL;
        register const char *a0 __asm__("$4") = what;
        register uint32_t a1 __asm__("$5") = actual;
        register uint32_t a2 __asm__("$6") = expected;

        __asm__ volatile("hypcall" : "+r"(v0) : "r"(a0), "r"(a1), "r"(a2));
    }
}

__attribute__((weak)) void guest_exception(void *self, uint32_t code)
{
    (void)self;
    (void)code;
    guest_fail("the address of an unexpected exception", mfc0(CP0_EPC), 0);
}

_Noreturn void guest_run(void *self);

void guest_run(void *self)
{
    guest_main(self);
    for (;;)
        hypercall(HYPERCALL_HALT, 0, 0);
}

/* The guest may be switched out between reading Count and writing Compare, for longer than the delay. */
void timer_start(uint32_t delay)
{
    uint32_t status = interrupts_disable();
    uint32_t start = 0;

    do {
        start = ticks();
        mtc0(CP0_COMPARE, start + delay);
    } while (ticks() - start >= delay);
    interrupts_restore(status);
}

void enable_units(void)
{
    mtc0(CP0_STATUS,
         mfc0(CP0_STATUS) | (guest_has_fpu() ? STATUS_CU1 | STATUS_FR : 0) | (guest_has_dsp() ? STATUS_MX : 0));
    if (guest_has_msa())
        mtc0(CP0_CONFIG5, mfc0(CP0_CONFIG5) | CONFIG5_MSAEN);
    instruction(ehb);
}

void map_missed_page(const volatile void *page)
{
    uint32_t entry = TO_FIELD(physical_address(page) / PAGE_SIZE, ENTRYLO_PFN) | ENTRYLO_D | ENTRYLO_V |
                     TO_FIELD((uint32_t)page >= KSEG1 ? CCA_UNCACHED : CCA_COHERENT, ENTRYLO_C);
    bool odd = mfc0(CP0_BADVADDR) & PAGE_SIZE;

    mtc0(CP0_ENTRYLO0, odd ? 0 : entry);
    mtc0(CP0_ENTRYLO1, odd ? entry : 0);
    mtc0(CP0_PAGEMASK, 0);
    instruction(ehb);
    instruction(tlbwr);
}

void unmap_page(uint32_t address)
{
    uint32_t status = interrupts_disable();

    mtc0(CP0_ENTRYHI, address & ENTRYHI_VPN2);
    instruction(ehb);
    instruction(tlbp);
    instruction(ehb);

    uint32_t index = mfc0(CP0_INDEX);

    if (!(index & INDEX_P)) {
        mtc0(CP0_ENTRYHI, KSEG0 + index * 2 * PAGE_SIZE); /* never looked up, and unlike any other entry */
        mtc0(CP0_ENTRYLO0, 0);
        mtc0(CP0_ENTRYLO1, 0);
        instruction(ehb);
        instruction(tlbwi);
        instruction(ehb);
    }
    interrupts_restore(status);
}
