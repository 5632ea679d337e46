# linux_shim.elf runs a static Linux program: vzsim run linux_shim.elf --load PROGRAM@0x04000000
add_mips_program(linux_shim SOURCES mips/linux_shim.c)
