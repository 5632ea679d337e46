# vzsim's starter kit: the runtime, the reference hypervisor and its workloads, to be made your own.
#
#   cp -r PREFIX/share/vzsim/starter mine && cd mine
#   cmake -B build && cmake --build build
#   vzsim run build/hello.elf --cores 4
#   vzsim run build/workloads/world-switch.elf --config workloads/world-switch/settings.ini
cmake_minimum_required(VERSION 3.18)
project(starter LANGUAGES NONE)

add_subdirectory(workloads)

# cmake/Mips.cmake describes this function.
add_mips_program(hello SOURCES hello.c)
