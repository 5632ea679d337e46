include("${PROJECT_SOURCE_DIR}/tests/interconnect/devices.cmake")

add_device_cases(interrupt_lines mips/lines.c)
add_device_cases(interrupt_eic mips/eic.c)
