/* Makes the UHI calls that its first argument names, and prints each one's result and error number. */
#include "runtime/cp0.h"
#include "runtime/exception.h"
#include "runtime/runtime.h"

enum { OPEN = 2, CLOSE, READ, WRITE, LSEEK, UNLINK, FSTAT, ARGC, ARGNLEN, ARGN, PLOG = 13, ASSERT, UNKNOWN = 99 };
enum { CREATE_FOR_WRITING = 0x201, UNMAPPED = 0x1000 };

static void call(uint32_t operation, uintptr_t first, uintptr_t second, uintptr_t third)
{
    register uint32_t t9 __asm__("$25") = operation;
    register uintptr_t a0 __asm__("$4") = first;
    register uintptr_t a1 __asm__("$5") = second;
    register uintptr_t a2 __asm__("$6") = third;
    register int32_t v0 __asm__("$2");
    register int32_t v1 __asm__("$3") = 0;

    __asm__ volatile("sdbbp 1" : "=r"(v0), "+r"(v1) : "r"(t9), "r"(a0), "r"(a1), "r"(a2) : "memory");
    const int32_t result = v0;
    const int32_t error = v1;
    printf("[%d %d]", result, error);
}

static void touch_files(const char *existing, const char *absent)
{
    call(OPEN, (uintptr_t)existing, 0, 0);
    call(OPEN, (uintptr_t)absent, CREATE_FOR_WRITING, 0666);
    call(UNLINK, (uintptr_t)existing, 0, 0);
    call(WRITE, 3, (uintptr_t) "x", 1);
    call(CLOSE, 3, 0, 0);
}

static void use_streams(void)
{
    uint32_t status[26] = {0};
    call(OPEN, (uintptr_t) "/dev/stderr", 1, 0);
    call(WRITE, 2, (uintptr_t) "abc", 3);
    call(PLOG, (uintptr_t) "%s %d %d", (uintptr_t)-7, 0);
    call(LSEEK, 1, 0, 0);
    call(FSTAT, 1, (uintptr_t)status, 0);
    printf("%x", status[1] >> 12);
}

static void blunder(void)
{
    char text[8];
    call(UNKNOWN, 0, 0, 0);
    call(WRITE, 1, UNMAPPED, 4);
    call(READ, 0, UNMAPPED, 4);
    call(ARGN, 0, UNMAPPED, 0);
    call(ARGN, 1000, (uintptr_t)text, 0);
    call(PLOG, UNMAPPED, 0, 0);
}

static void call_from_a_guest(void)
{
    __asm__ volatile("li $25, 1; li $4, 77; sdbbp 1; 1: hypcall; b 1b" : : : "$4", "$25");
}

/* Maps the first 32 MiB straight through, for GuestID 1. */
static void enter_guest(void (*entry)(void))
{
    enum { PAGE_16M = 0x01ffe000, FRAMES_IN_16M = 0x1000, DIRTY_VALID_GLOBAL = 7 };
    mtc0(CP0_GUESTCTL1, TO_FIELD(1, GUESTCTL1_RID) | 1);
    mtc0(CP0_INDEX, 0);
    mtc0(CP0_PAGEMASK, PAGE_16M);
    mtc0(CP0_ENTRYHI, 0);
    mtc0(CP0_ENTRYLO0, DIRTY_VALID_GLOBAL);
    mtc0(CP0_ENTRYLO1, TO_FIELD(FRAMES_IN_16M, ENTRYLO_PFN) | DIRTY_VALID_GLOBAL);
    __asm__ volatile("ehb; tlbwi");
    mtgc0(CP0_STATUS, 0);
    mtc0(CP0_STATUS, STATUS_EXL);
    mtc0(CP0_EPC, (uintptr_t)entry);
    mtc0(CP0_GUESTCTL0, mfc0(CP0_GUESTCTL0) | GUESTCTL0_GM | GUESTCTL0_CP0);
    __asm__ volatile("ehb; eret");
}

int main(int argc, char **argv)
{
    if (strcmp(argv[1], "files") == 0)
        touch_files(argv[2], argv[3]);
    else if (strcmp(argv[1], "streams") == 0)
        use_streams();
    else if (strcmp(argv[1], "blunders") == 0)
        blunder();
    else if (strcmp(argv[1], "assert") == 0)
        call(ASSERT, (uintptr_t) "x > 0", (uintptr_t) "a.c", 12);
    else if (strcmp(argv[1], "guest") == 0)
        enter_guest(call_from_a_guest);
    else
        for (int i = 0; i < argc; i++)
            printf("<%s>", argv[i]);
    return 0;
}
