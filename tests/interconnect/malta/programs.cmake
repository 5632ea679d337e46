add_mips_program(malta SOURCES mips/malta.c)
