/* Guests that do what the workloads' do not. Three share a VPE, and two of them a GuestID. */
#include "guest/guest.h"
#include "hypervisor/hypervisor.h"
#include "runtime/board.h"
#include "runtime/heap.h"

enum { GUESTS = 3, WIRED_PAGE = 0x00500000, THRASHED_PAGES = 0x00600000, NO_EXCEPTION = 99 };

bool takes_bc1t_on_cc3(uint32_t fcsr);
bool takes_bc1f(uint32_t fcsr);
bool takes_bposge32(uint32_t dspcontrol);
bool takes_bnz_b(uint32_t word);
bool takes_bz_h(uint32_t word);
bool takes_bnz_v(uint32_t word);

struct page {
    PAGE_ALIGNED uint32_t number; /* first, so that WIRED_PAGE shows it */
    volatile uint32_t exception, levels;
    bool finished;
};

static struct page *pages[GUESTS];

static uint32_t exception_taken(struct page *page)
{
    uint32_t code = page->exception;

    page->exception = NO_EXCEPTION;
    return code;
}

static void reach_outside(struct page *page)
{
    static const uint32_t constant = 1;

    __asm__ volatile("sw $0, 0(%0)" : : "r"(&constant) : "memory");
    expect("the exception for a store to the image", exception_taken(page), EXC_DBE);
    (void)*(volatile uint32_t *)&hypervisor.vpes;
    expect("the exception for a load of root's data", exception_taken(page), EXC_DBE);
    (void)GCR(GCR_CONFIG);
    expect("the exception for a load from the GCR", exception_taken(page), EXC_DBE);
    __asm__ volatile("rdpgpr $8, $8" : : : "$8", "memory");
    expect("the exception for RDPGPR", exception_taken(page), EXC_RI);

    expect("an IPI to no virtual CPU", hypercall(HYPERCALL_INTERRUPT, 1, 1), (uint32_t)HYPERCALL_REFUSED);
    expect("an IPI at root's level", hypercall(HYPERCALL_INTERRUPT, 0, LEVEL_MESSAGE), (uint32_t)HYPERCALL_REFUSED);
    expect("an unknown hypercall", hypercall(1000, 0, 0), (uint32_t)HYPERCALL_REFUSED);
}

static void branch_on_units(void)
{
    enable_units();
    expect("BC1T, true", takes_bc1t_on_cc3(BIT(27)), true);
    expect("BC1T, false", takes_bc1t_on_cc3(BIT(23)), false);
    expect("BC1F, true", takes_bc1f(BIT(23)), false);
    expect("BC1F, false", takes_bc1f(BIT(27)), true);
    expect("BPOSGE32 at 32", takes_bposge32(32), true);
    expect("BPOSGE32 at 31", takes_bposge32(31), false);
    expect("BNZ.B, no zero byte", takes_bnz_b(0x01010101), true);
    expect("BNZ.B, a zero byte", takes_bnz_b(0x01010001), false);
    expect("BZ.H, a zero byte", takes_bz_h(0x01010001), false);
    expect("BZ.H, a zero half", takes_bz_h(0x00000101), true);
    expect("BNZ.V, one bit", takes_bnz_v(1), true);
    expect("BNZ.V, zero", takes_bnz_v(0), false);
}

/* Each guest wires entry 0, and the refill handler never maps that address. */
static void keep_a_wired_entry(struct page *page)
{
    mtc0(CP0_INDEX, 0);
    mtc0(CP0_ENTRYHI, WIRED_PAGE);
    mtc0(CP0_ENTRYLO0, TO_FIELD(physical_address(page) / PAGE_SIZE, ENTRYLO_PFN) | ENTRYLO_V);
    mtc0(CP0_ENTRYLO1, 0);
    instruction(ehb);
    instruction(tlbwi);
    mtc0(CP0_WIRED, 1);
    for (uint32_t i = 0; i < 100; i++) {
        hypercall(HYPERCALL_YIELD, 0, 0);
        expect("the wired page", *(volatile uint32_t *)WIRED_PAGE, page->number);
        expect("a refilled page", *(volatile uint32_t *)(THRASHED_PAGES + i * 2 * PAGE_SIZE), page->number);
        expect("the exception for either", exception_taken(page), NO_EXCEPTION);
    }
}

/* GRIPL holds only one of them. They must survive a switch, and all come, the highest first, with no exit asked for. */
static void queue_interrupts(const struct page *page)
{
    hypercall(HYPERCALL_INTERRUPT, 0, 2);
    hypercall(HYPERCALL_INTERRUPT, 0, 7);
    hypercall(HYPERCALL_INTERRUPT, 0, 4);
    hypercall(HYPERCALL_YIELD, 0, 0);
    interrupts_enable();
    while (page->levels < 0x100)
        continue;
    expect("the levels taken", page->levels, 0x742);
}

void guest_main(void *self)
{
    struct page *page = self;

    reach_outside(page);
    branch_on_units();
    keep_a_wired_entry(page);
    queue_interrupts(page);
    page->finished = true;
}

void guest_interrupt(void *self, uint32_t level)
{
    struct page *page = self;

    page->levels = page->levels << 4 | level;
}

void guest_exception(void *self, uint32_t code)
{
    struct page *page = self;

    if (code == EXC_TLBL && mfc0(CP0_BADVADDR) >= THRASHED_PAGES) {
        map_missed_page(page);
        return;
    }
    page->exception = code;
    mtc0(CP0_EPC, mfc0(CP0_EPC) + 4);
}

static void finish(void)
{
    for (uint32_t i = 0; i < GUESTS; i++)
        if (!pages[i]->finished)
            panic("guest %u did not finish", i);
}

int main(int argc, char **argv)
{
    static const struct workload workload = {.summary = "awkward guests", .finish = finish};

    hypervisor_init(argc, argv, &workload);
    for (uint32_t i = 0; i < GUESTS; i++) {
        struct vm *vm = vm_create(1 + i % 2, 1);
        struct page *mapped = vm_map_memory(vm, pages[i] = page_allocate(PAGE_SIZE), PAGE_SIZE, MAP_WRITABLE);

        pages[i]->number = 100 + i;
        vcpu_create(vm, 0, guest_start, mapped + 1, mapped);
    }
    hypervisor_run();
}
