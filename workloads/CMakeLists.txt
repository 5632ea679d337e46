# MIPS code: the runtime, the reference hypervisor and the workloads.
include("${CMAKE_CURRENT_LIST_DIR}/../cmake/Mips.cmake")

set(strict -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes)

# Without the last option, gcc turns the loop in memset into a call to memset.
add_mips_library(mips_runtime
    SOURCES runtime/start.S runtime/vectors.S runtime/main.c runtime/exception.c runtime/print.c runtime/string.c
            runtime/divide.c runtime/uhi.c runtime/smp.c runtime/heap.c runtime/options.c
    OPTIONS ${strict} -fno-tree-loop-distribute-patterns)

add_mips_library(mips_hypervisor
    SOURCES hypervisor/entry.S hypervisor/previous_set.S hypervisor/unit_registers.S hypervisor/branch.c
            hypervisor/context.c hypervisor/counts.c hypervisor/emulate.c hypervisor/exit.c hypervisor/fault.c
            hypervisor/host.c hypervisor/hypercall.c hypervisor/interrupt.c hypervisor/itc.c hypervisor/memory.c
            hypervisor/message.c hypervisor/scheduler.c hypervisor/shadow.c hypervisor/timer.c hypervisor/units.c
            hypervisor/vm.c
    OPTIONS ${strict})

add_mips_library(mips_guest_kernel SOURCES guest/start.S guest/patterns.S guest/guest.c OPTIONS ${strict})

function(add_workload name)
    list(TRANSFORM ARGN PREPEND "${name}/" OUTPUT_VARIABLE sources)
    add_mips_program(${name} SOURCES ${sources} OPTIONS ${strict} LIBRARIES mips_hypervisor mips_guest_kernel)
endfunction()

add_workload(world-switch main.c guest.c delay_slots.S)
add_workload(eic-stress main.c guest.c source.c)
add_workload(many-core main.c guest.c)
add_workload(hello hello.c)
