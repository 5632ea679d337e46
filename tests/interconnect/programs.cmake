include("${CMAKE_CURRENT_LIST_DIR}/devices.cmake")

foreach(program gic_registers gic_guests gic_vpes cm generator uart)
    add_device_cases(device_${program} mips/${program}.c)
endforeach()
add_mips_program(device_storm SOURCES mips/storm.c)
add_mips_program(device_chaos SOURCES mips/chaos.c)
