#include "runtime/runtime.h"

#define SHOW printf
#include "../library_cases.h"

int main(void)
{
    show_library_cases();
    return 0;
}
