include("${PROJECT_SOURCE_DIR}/tests/core/harness.cmake")

add_mips_program(float_differential SOURCES mips/float_differential.c mips/float_run.S
                 OPTIONS -mhard-float -mfp64 "-I${PROJECT_SOURCE_DIR}")
add_mips_cases(fpu_cases SOURCES mips/fpu.c OPTIONS -mhard-float -mfp64 -modd-spreg)
