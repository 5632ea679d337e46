# Its own name for the program that the log's tests count by hand.
add_mips_program(debugged_guest SOURCES "${PROJECT_SOURCE_DIR}/tests/perf/streams/mips/one_guest.S"
                 DEPENDS eic-stress_elf)
add_mips_program(debugged_race SOURCES mips/race.S)
