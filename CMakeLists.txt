cmake_minimum_required(VERSION 3.18)
project(vzsim VERSION 0.1.0 LANGUAGES C ASM)

option(VZSIM_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_FLAGS_RELEASE "-O2 -g1")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    $<$<BOOL:${VZSIM_WERROR}>:-Werror>)

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET liburcu-qsbr liburcu-cds hwloc libelf jansson inih)

add_subdirectory(workloads)
add_subdirectory(perf/bench)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS base/*.c interconnect/*.c core/*.c mt/*.c smp/*.c perf/*.c)
list(FILTER sources EXCLUDE REGEX "/perf/bench/")
if(sources)
add_library(libvzsim STATIC ${sources})
set_target_properties(libvzsim PROPERTIES OUTPUT_NAME vzsim)
target_include_directories(libvzsim PUBLIC include PRIVATE .)
target_link_libraries(libvzsim PUBLIC PkgConfig::LIBRARIES Threads::Threads fdt m)
endif()

enable_testing()
add_subdirectory(tests)
