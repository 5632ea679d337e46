include("${PROJECT_SOURCE_DIR}/tests/interconnect/devices.cmake")

add_device_cases(probe_outcomes mips/outcomes.c)
add_mips_program(probe_known_lengths SOURCES mips/known_lengths.S)
add_mips_program(probe_ipi SOURCES mips/ipi.c)
add_mips_program(probe_queueing SOURCES mips/queueing.c mips/queueing_guest.S)
