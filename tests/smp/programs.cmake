add_mips_program(uhi_calls SOURCES mips/uhi_calls.c)
add_mips_program(board_probe SOURCES mips/board_probe.c)
