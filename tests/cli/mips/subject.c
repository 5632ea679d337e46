/* Says hello, and then ends, or fails to, as its argument says. */
#include "runtime/runtime.h"
#include "runtime/smp.h"

static __attribute__((noinline, noclone)) void doze(uint32_t vpe)
{
    for (;;)
        __asm__ volatile("wait" : : "r"(vpe));
}

int main(int argc, char **argv)
{
    const char *ending = argc > 1 ? argv[1] : "";
    while (strcmp(ending, "mute") == 0)
        __asm__ volatile("" : : : "memory");
    puts("hello");
    while (strcmp(ending, "spin") == 0)
        __asm__ volatile("" : : : "memory");
    while (strcmp(ending, "chatter") == 0)
        puts("hello");
    if (strcmp(ending, "sleep") == 0) {
        smp_start(doze);
        doze(0);
    }
    return strcmp(ending, "fail") == 0 ? 42 : 0;
}
