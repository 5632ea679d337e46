include("${PROJECT_SOURCE_DIR}/tests/core/harness.cmake")

add_mips_cases(msa_cases SOURCES mips/msa.c OPTIONS -mhard-float -mfp64 -Wa,-mmsa
               "-I${PROJECT_SOURCE_DIR}/tests/core/fpu/mips")
