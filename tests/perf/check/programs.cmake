include("${PROJECT_SOURCE_DIR}/tests/interconnect/devices.cmake")

add_device_cases(check_interrupts "${PROJECT_SOURCE_DIR}/tests/perf/probes/mips/outcomes.c")
add_mips_cases(check_switches SOURCES mips/switches.c OPTIONS -mhard-float -mfp64 -mmsa -mdspr2)
add_mips_cases(check_pages SOURCES mips/pages.c)
