# add_mips_cases(NAME SOURCES file... [OPTIONS flag...]) is add_mips_program for a program made of the cases that
# mips/harness.h describes.
include_guard(GLOBAL)

add_mips_library(mips_harness
    SOURCES "${CMAKE_CURRENT_LIST_DIR}/mips/harness.c" "${CMAKE_CURRENT_LIST_DIR}/mips/switch.S")

function(add_mips_cases name)
    cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;OPTIONS")
    set(harness "${PROJECT_SOURCE_DIR}/tests/core/mips")
    add_mips_program(${name} SOURCES ${ARG_SOURCES} OPTIONS -O1 "-I${harness}" ${ARG_OPTIONS} LIBRARIES mips_harness
                     LINK_OPTIONS -T "${harness}/rom.ld" DEPENDS "${harness}/rom.ld")
endfunction()
