#include "harness/guest.h"

#include "runtime/cp0.h"
#include "runtime/exception.h"
#include "runtime/runtime.h"

enum { GPR_A0 = 4, GPR_A1 = 5, GPR_A2 = 6 };
enum { LARGE_PAGE = 16 << 20, LARGE_PAIRS = 8, GUEST_MANAGES_TLB = 3 };
enum hypercall { HYPERCALL_WRITE, HYPERCALL_EXIT };

/* The linker sends the runtime's calls to the wrappers. */
int real_main(int argc, char **argv) __asm__("__real_main");
int wrap_main(int argc, char **argv) __asm__("__wrap_main");
void real_write(const char *text, size_t size) __asm__("__real_uhi_write");
void wrap_write(const char *text, size_t size) __asm__("__wrap_uhi_write");
_Noreturn void real_exit(int status) __asm__("__real_exit");
_Noreturn void wrap_exit(int status) __asm__("__wrap_exit");

static bool guest_started;

static bool in_guest_mode(void)
{
    return guest_started && !(mfc0(CP0_CONFIG3) & CONFIG3_VZ);
}

static void describe_pair(uint32_t address, uint32_t page_size)
{
    uint32_t flags = TO_FIELD(CCA_COHERENT, ENTRYLO_C) | ENTRYLO_D | ENTRYLO_V | ENTRYLO_G;

    mtc0(CP0_ENTRYHI, address);
    mtc0(CP0_PAGEMASK, (2 * page_size - 1) & ENTRYHI_VPN2);
    mtc0(CP0_ENTRYLO0, TO_FIELD(address / PAGE_SIZE, ENTRYLO_PFN) | flags);
    mtc0(CP0_ENTRYLO1, TO_FIELD((address + page_size) / PAGE_SIZE, ENTRYLO_PFN) | flags);
    instruction(ehb);
}

static void select_guest(uint32_t guest_id)
{
    mtc0(CP0_GUESTCTL1, TO_FIELD(guest_id, GUESTCTL1_RID) | TO_FIELD(guest_id, GUESTCTL1_ID));
}

void guest_map_memory(uint32_t guest_id)
{
    select_guest(guest_id);
    for (uint32_t pair = 0; pair < LARGE_PAIRS; pair++) {
        mtc0(CP0_INDEX, (guest_id - 1) * LARGE_PAIRS + pair);
        describe_pair(pair * 2 * LARGE_PAGE, LARGE_PAGE);
        instruction(tlbwi);
    }
}

void guest_enter(uint32_t guest_id)
{
    uint32_t status = mfc0(CP0_STATUS);

    guest_started = true;
    select_guest(guest_id);
    mtgc0(CP0_STATUS, status);
    mtgc0(CP0_EBASE, mfc0(CP0_EBASE));
    mtgc0(CP0_CONFIG5, mfc0(CP0_CONFIG5));
    mtc0(CP0_STATUS, status | STATUS_EXL);
    mtc0(CP0_GUESTCTL0, GUESTCTL0_GM | GUESTCTL0_CP0 | TO_FIELD(GUEST_MANAGES_TLB, GUESTCTL0_AT) | GUESTCTL0_GT);
    __asm__ volatile("la $8, 1f; mtc0 $8, $14; ehb; eret; 1:" : : : "$8", "memory");
}

static void hypercall(enum hypercall call, uintptr_t first, uintptr_t second)
{
    register uint32_t a0 __asm__("$4") = call;
    register uintptr_t a1 __asm__("$5") = first;
    register uintptr_t a2 __asm__("$6") = second;

    __asm__ volatile("hypcall" : : "r"(a0), "r"(a1), "r"(a2) : "memory");
}

static void serve_hypercall(struct frame *frame)
{
    if (frame->gpr[GPR_A0] == HYPERCALL_EXIT)
        real_exit((int)frame->gpr[GPR_A1]);
    real_write((const char *)(uintptr_t)frame->gpr[GPR_A1], frame->gpr[GPR_A2]);
    frame->epc += 4;
}

/* Root and guest share the runtime's vectors. */
void on_exception(struct frame *frame)
{
    uint32_t code = FIELD(frame->cause, CAUSE_EXCCODE);
    bool is_exit = guest_started && !in_guest_mode();

    if (is_exit && (code == EXC_TLBL || code == EXC_TLBS)) {
        describe_pair(mfc0(CP0_BADVADDR) & ENTRYHI_VPN2, PAGE_SIZE);
        instruction(tlbwr);
    } else if (is_exit && code == EXC_GE && FIELD(mfc0(CP0_GUESTCTL0), GUESTCTL0_GEXCCODE) == GEXC_HC) {
        serve_hypercall(frame);
    } else {
        panic("unexpected exception %u in %s at 0x%08x", code, in_guest_mode() ? "the guest" : "root", frame->epc);
    }
}

void wrap_write(const char *text, size_t size)
{
    if (in_guest_mode())
        hypercall(HYPERCALL_WRITE, (uintptr_t)text, size);
    else
        real_write(text, size);
}

void wrap_exit(int status)
{
    if (in_guest_mode())
        hypercall(HYPERCALL_EXIT, (uintptr_t)status, 0);
    real_exit(status);
}

int wrap_main(int argc, char **argv)
{
    bool mapped = argc > 1 && strcmp(argv[1], "guest") == 0;
    bool paged = argc > 1 && strcmp(argv[1], "paged-guest") == 0;

    if (!mapped && !paged)
        return real_main(argc, argv);
    if (mapped)
        guest_map_memory(1);
    guest_enter(1);
    if (!in_guest_mode())
        panic("ERET did not enter guest mode");
    argv[1] = argv[0];
    return real_main(argc - 1, argv + 1);
}
