#include "runtime/uhi.h"

#include "runtime/runtime.h"

enum { STANDARD_OUTPUT = 1, STATUS_ABORTED = 134 };

int32_t uhi_call(enum uhi_operation operation, uintptr_t first, uintptr_t second, uintptr_t third)
{
    register uint32_t t9 __asm__("$25") = operation;
    register uintptr_t a0 __asm__("$4") = first;
    register uintptr_t a1 __asm__("$5") = second;
    register uintptr_t a2 __asm__("$6") = third;
    register int32_t v0 __asm__("$2");

    __asm__ volatile("sdbbp 1" : "=r"(v0), "+r"(a0), "+r"(a1) : "r"(t9), "r"(a2) : "$3", "memory");
    return v0;
}

void uhi_write(const char *text, size_t size)
{
    uhi_call(UHI_WRITE, STANDARD_OUTPUT, (uintptr_t)text, size);
}

void exit(int status)
{
    for (;;)
        uhi_call(UHI_EXIT, (uintptr_t)status, 0, 0);
}

void abort(void)
{
    exit(STATUS_ABORTED);
}
