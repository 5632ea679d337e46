# add_device_cases(NAME SOURCE) is add_mips_cases for a program that uses mips/devices.h.
include_guard(GLOBAL)
include("${PROJECT_SOURCE_DIR}/tests/core/harness.cmake")

function(add_device_cases name source)
    set(devices "${PROJECT_SOURCE_DIR}/tests/interconnect/mips")
    add_mips_cases(${name} SOURCES ${source} "${devices}/devices.c" OPTIONS "-I${devices}")
endfunction()
