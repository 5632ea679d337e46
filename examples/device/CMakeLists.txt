# A device model on libvzsim. This builds as part of vzsim, and by itself against an installed one.
cmake_minimum_required(VERSION 3.18)
project(vzsim_device_example LANGUAGES C)

if(NOT TARGET vzsim::libvzsim)
    find_package(vzsim REQUIRED)
endif()
add_executable(squarer squarer.c)
target_link_libraries(squarer PRIVATE vzsim::libvzsim)

if(COMMAND add_mips_program)
    add_mips_program(squarer_driver SOURCES driver.c)
endif()
