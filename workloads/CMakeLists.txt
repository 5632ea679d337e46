# MIPS code: the runtime, the reference hypervisor and the workloads.
include("${CMAKE_CURRENT_LIST_DIR}/../cmake/Mips.cmake")

set(strict -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes)

# Without the last option, gcc turns the loop in memset into a call to memset.
add_mips_library(mips_runtime
    SOURCES runtime/start.S runtime/vectors.S runtime/main.c runtime/exception.c runtime/print.c runtime/string.c
            runtime/divide.c runtime/uhi.c runtime/smp.c runtime/heap.c runtime/options.c
    OPTIONS ${strict} -fno-tree-loop-distribute-patterns)
