add_mips_program(runtime_library SOURCES mips/runtime_library.c OPTIONS -fno-builtin)
add_mips_program(runtime_smp SOURCES mips/runtime_smp.c)
add_mips_program(awkward_guests SOURCES mips/awkward_guests.c mips/unit_branches.S
                 LIBRARIES mips_hypervisor mips_guest_kernel DEPENDS hello_elf)
