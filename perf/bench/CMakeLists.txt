# The benchmarks. Each program of compute/ becomes NAME.elf and NAME.native; those of system/ are for MIPS only.
set(options "-I${CMAKE_CURRENT_SOURCE_DIR}" -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes)
# With these, MIPS and the host round alike and print the same checksums.
set(exact_floats -ffp-contract=off -fno-math-errno)

# With this library and these options, any program on the runtime can run as a guest; see harness/guest.h.
add_mips_library(mips_guest SOURCES harness/guest.c OPTIONS ${options})
set(GUEST_LINK_OPTIONS "-Wl,--wrap=main,--wrap=exit,--wrap=uhi_write" CACHE INTERNAL "")
add_mips_library(mips_bench SOURCES harness/main.c OPTIONS ${options})

add_custom_target(bench_programs)

function(add_benchmark name)
    add_mips_program(${name} ${ARGN} OPTIONS ${options} LIBRARIES mips_bench)
    add_dependencies(bench_programs ${name}_elf)
endfunction()

function(add_compute_benchmark name)
    add_benchmark(${name} SOURCES compute/${name}.c OPTIONS ${exact_floats} ${ARGN}
                  LIBRARIES mips_guest LINK_OPTIONS ${GUEST_LINK_OPTIONS})
    add_executable(${name}.native EXCLUDE_FROM_ALL compute/${name}.c harness/main.c)
    target_include_directories(${name}.native PRIVATE .)
    target_compile_options(${name}.native PRIVATE -O2 ${exact_floats})
    add_dependencies(bench_programs ${name}.native)
endfunction()

foreach(name sort recursion bytecode objects hashtable graph tree sha256 compress text sieve bignum)
    add_compute_benchmark(${name})
endforeach()
foreach(name nbody fft)
    add_compute_benchmark(${name} -mhard-float -mfp64)
endforeach()
foreach(name image matrix)
    add_compute_benchmark(${name} -mhard-float -mfp64 -mmsa)
endforeach()

add_benchmark(syscall SOURCES system/syscall.c system/trap_vectors.S)
add_benchmark(refill SOURCES system/refill.c system/refill_vectors.S)
add_benchmark(asid SOURCES system/asid.c)
add_benchmark(hypercall SOURCES system/hypercall.c system/trap_vectors.S
              LIBRARIES mips_guest LINK_OPTIONS ${GUEST_LINK_OPTIONS})
add_benchmark(switch SOURCES system/hypercall.c system/switch_vectors.S
              LIBRARIES mips_guest LINK_OPTIONS ${GUEST_LINK_OPTIONS})
add_benchmark(empty SOURCES system/empty.c)
add_benchmark(independent SOURCES system/independent.c)
