cmake_minimum_required(VERSION 3.18)
project(vzsim VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Parallel simulator of many-core MIPS32 machines with the VZ module")

option(VZSIM_WERROR "Treat warnings as errors" OFF)
set(VZSIM_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_FLAGS_RELEASE "-O2 -g1")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    $<$<BOOL:${VZSIM_WERROR}>:-Werror>)
if(VZSIM_SANITIZE)
    add_compile_options(-O1 -fsanitize=${VZSIM_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${VZSIM_SANITIZE})
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET liburcu-qsbr liburcu-cds hwloc libelf jansson inih)

add_subdirectory(workloads)
add_subdirectory(perf/bench)

# The program and the tests link this archive; cmake/Install.cmake makes the shared library from it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS base/*.c interconnect/*.c core/*.c mt/*.c smp/*.c perf/*.c)
list(FILTER sources EXCLUDE REGEX "/perf/bench/")
add_library(libvzsim STATIC ${sources})
set_target_properties(libvzsim PROPERTIES OUTPUT_NAME vzsim POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
set_source_files_properties(perf/api/machine.c PROPERTIES COMPILE_DEFINITIONS VZSIM_VERSION="${PROJECT_VERSION}")
# Vectorising straight-line code makes wide loads of fields that were just stored one by one, and each such load stalls.
target_compile_options(libvzsim PRIVATE -fno-tree-slp-vectorize)
target_include_directories(libvzsim PUBLIC include PRIVATE .)
target_link_libraries(libvzsim PUBLIC PkgConfig::LIBRARIES Threads::Threads fdt m)
include(cmake/Builtin.cmake)
add_builtins(libvzsim)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(vzsim ${cli_sources})
target_include_directories(vzsim PRIVATE .)
target_link_libraries(vzsim PRIVATE libvzsim)

include(cmake/Install.cmake)
add_subdirectory(examples/device)

enable_testing()
add_subdirectory(tests)
