add_mips_program(one_guest SOURCES mips/one_guest.S DEPENDS hello_elf eic-stress_elf many-core_elf)
