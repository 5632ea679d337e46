add_mips_program(uhi_calls SOURCES mips/uhi_calls.c)
add_mips_program(board_probe SOURCES mips/board_probe.c)
set(malta "${PROJECT_SOURCE_DIR}/tests/interconnect/malta/mips")
add_mips_program(boot_subject SOURCES "${malta}/malta.c")
add_mips_program(baikal SOURCES mips/baikal.c OPTIONS "-I${malta}")
add_mips_program(console_echo SOURCES mips/echo.c)
add_mips_program(console_readers SOURCES mips/readers.c)

# As a user would link it, with no script of ours.
set(plain "${CMAKE_CURRENT_BINARY_DIR}/plain_link.elf")
add_custom_command(
    OUTPUT "${plain}"
    COMMAND "${MIPS_CC}" ${MIPS_FLAGS} -nostdlib -static -no-pie -Wl,-Ttext=0x80100000,-e,_start -o "${plain}"
            "${PROJECT_SOURCE_DIR}/tests/cli/mips/counted.S"
    VERBATIM)
add_custom_target(plain_link_elf DEPENDS "${plain}")
