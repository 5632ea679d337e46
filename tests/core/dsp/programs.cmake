include("${PROJECT_SOURCE_DIR}/tests/core/harness.cmake")
add_mips_cases(dsp_cases SOURCES mips/cases.c OPTIONS -Wa,-mdspr2)
add_mips_program(dsp_differential SOURCES mips/differential.c mips/instructions.S OPTIONS -Wa,-mdspr2)
