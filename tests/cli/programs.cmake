add_mips_program(cli_subject SOURCES mips/subject.c)
add_mips_program(cli_counted SOURCES mips/counted.S)
add_mips_program(cli_unhandled SOURCES mips/unhandled.S)
