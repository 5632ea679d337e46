/* From the start code to main, on VPE 0. */
#include "runtime/runtime.h"
#include "runtime/uhi.h"

enum { MAX_ARGUMENTS = 64, ARGUMENT_BYTES = 4096 };

typedef void constructor(void);
extern constructor *const init_array_start[] __asm__("__init_array_start");
extern constructor *const init_array_end[] __asm__("__init_array_end");

int main(int argc, char **argv);
_Noreturn void runtime_main(void);

static _Noreturn void refuse_arguments(void)
{
    refuse("too many arguments: at most %d fit, in %d bytes", MAX_ARGUMENTS, ARGUMENT_BYTES);
}

static int fetch_arguments(char **argv, char *text)
{
    int32_t argc = uhi_call(UHI_ARGC, 0, 0, 0);
    int32_t used = 0;

    if (argc > MAX_ARGUMENTS)
        refuse_arguments();
    for (int32_t i = 0; i < argc; i++) {
        argv[i] = text + used;
        used += uhi_call(UHI_ARGNLEN, (uintptr_t)i, 0, 0) + 1;
        if (used > ARGUMENT_BYTES)
            refuse_arguments();
        uhi_call(UHI_ARGN, (uintptr_t)i, (uintptr_t)argv[i], 0);
    }
    return argc < 0 ? 0 : argc;
}

void runtime_main(void)
{
    static char *argv[MAX_ARGUMENTS + 1];
    static char text[ARGUMENT_BYTES];
    int argc = fetch_arguments(argv, text);

    for (constructor *const *each = init_array_start; each != init_array_end; each++)
        (*each)();
    exit(main(argc, argv));
}
