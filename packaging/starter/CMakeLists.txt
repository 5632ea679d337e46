# vzsim's starter kit: the runtime, the reference hypervisor and its workloads, to be made your own.
#
#   cp -r PREFIX/share/vzsim/starter mine && cd mine
#   cmake -B build && cmake --build build
#   vzsim run build/workloads/hello.elf --cores 4
#   vzsim run build/workloads/world-switch.elf --config workloads/world-switch/settings.ini
cmake_minimum_required(VERSION 3.18)
project(starter LANGUAGES NONE)

# Begin from workloads/hello, or add a program of your own here with add_mips_program, which cmake/Mips.cmake describes.
add_subdirectory(workloads)
