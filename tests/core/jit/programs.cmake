add_mips_program(random_streams
    SOURCES mips/arena.c mips/idioms.c mips/kernel_idioms.c mips/rows.c mips/stream.c mips/supervisor.c mips/words.c
            mips/vectors.S
    OPTIONS "-I${PROJECT_SOURCE_DIR}"
    LINK_OPTIONS -T "${PROJECT_SOURCE_DIR}/tests/core/mips/rom.ld")
add_full_test(engines_soak nice "${CMAKE_CURRENT_SOURCE_DIR}/soak.sh" "${PROJECT_BINARY_DIR}" 1000 1200)
