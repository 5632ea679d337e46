add_mips_program(malta SOURCES mips/malta.c)
add_mips_program(baikal SOURCES mips/baikal.c)
add_mips_program(console_echo SOURCES mips/echo.c)
add_mips_program(console_readers SOURCES mips/readers.c)
