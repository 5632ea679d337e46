include("${PROJECT_SOURCE_DIR}/tests/core/harness.cmake")

foreach(program exceptions)
    add_mips_cases(${program} SOURCES mips/${program}.c)
endforeach()
