# Cross-compiles bare-metal MIPS32 programs, beside a host build that uses another compiler.
#
#   add_mips_program(NAME SOURCES file... [OPTIONS flag...] [LIBRARIES library...] [LINK_OPTIONS flag...]
#                    [LINKER_SCRIPT file] [DEPENDS file-or-target...])
#     Builds NAME.elf in the current binary directory, as target NAME_elf. It is soft-float and -O2 unless
#     OPTIONS say otherwise. A library is a name given to add_mips_library, a path, or -lNAME. The runtime is always
#     linked last; a program that defines _start gets none of its start code.
#
#   add_mips_library(NAME SOURCES file... [OPTIONS flag...] [DEPENDS file-or-target...])
#     Builds libNAME.a, as target NAME. It must use no floating point, and links into programs of any float ABI.
include_guard(GLOBAL)

set(MIPS_OBJECTS_FROM "" CACHE PATH "Another build of this tree, with mips_programs built, whose MIPS objects to use")
add_custom_target(mips_programs)

find_program(MIPS_CC mipsel-linux-gnu-gcc)
find_program(MIPS_AR mipsel-linux-gnu-ar)
find_program(MIPS_OBJCOPY mipsel-linux-gnu-objcopy)
if(NOT MIPS_CC OR NOT MIPS_AR OR NOT MIPS_OBJCOPY)
    message(FATAL_ERROR "mipsel-linux-gnu-gcc is missing; install gcc-mipsel-linux-gnu, or run ./build.sh")
endif()

get_filename_component(workloads "${CMAKE_CURRENT_LIST_DIR}/../workloads" ABSOLUTE)
set(MIPS_WORKLOADS_DIR "${workloads}" CACHE INTERNAL "")

# Debian's assembler puts a SYNC before each LL unless it is told that this is no Loongson.
set(MIPS_FLAGS
    -march=mips32r5 -mvirt -mmt -mno-abicalls -fno-pic -G0 -Wa,-mno-fix-loongson3-llsc
    -O2 -g -std=gnu11 -ffreestanding -fno-stack-protector -fno-asynchronous-unwind-tables -ffunction-sections
    -Wall -Wextra "-I${workloads}" "-ffile-prefix-map=${CMAKE_SOURCE_DIR}/="
    CACHE INTERNAL "")

# Each source and the options that bear on its meaning, for analysers: CMake's own database has no custom commands.
file(WRITE "${CMAKE_BINARY_DIR}/mips_sources.txt" "")

# The functions keep the policies in force here.
if(POLICY CMP0116)
    cmake_policy(SET CMP0116 NEW)
endif()

# Compiles ARG_SOURCES with ARG_OPTIONS, and lists the objects in `result`.
function(_mips_compile name result)
    set(directory "${CMAKE_CURRENT_BINARY_DIR}/${name}.mips")
    file(MAKE_DIRECTORY "${directory}")
    if(VZSIM_WERROR)
        set(werror -Werror)
    endif()
    # The assembler would obey -msoft-float even after -mhard-float.
    if(NOT "-mhard-float" IN_LIST ARG_OPTIONS)
        list(PREPEND ARG_OPTIONS -msoft-float)
    endif()
    set(meaningful ${ARG_OPTIONS})
    list(FILTER meaningful INCLUDE REGEX "^-([DI]|m(soft-float|hard-float|fp[36x]|msa|dsp))")
    list(JOIN meaningful " " meaningful)
    set(objects)
    foreach(source IN LISTS ARG_SOURCES)
        get_filename_component(path "${source}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_SOURCE_DIR}")
        get_filename_component(file "${source}" NAME)
        file(APPEND "${CMAKE_BINARY_DIR}/mips_sources.txt" "${path}\t${meaningful}\n")
        string(MD5 hash "${path}")
        string(SUBSTRING "${hash}" 0 6 hash)
        set(object "${directory}/${file}.${hash}.o")
        if(MIPS_OBJECTS_FROM)
            file(RELATIVE_PATH object "${CMAKE_BINARY_DIR}" "${object}")
            list(APPEND objects "${MIPS_OBJECTS_FROM}/${object}")
            continue()
        endif()
        if(CMAKE_GENERATOR MATCHES "Ninja" OR CMAKE_VERSION VERSION_GREATER_EQUAL 3.20)
            set(headers DEPFILE "${object}.d")
        else()
            set(headers IMPLICIT_DEPENDS C "${path}")
        endif()
        add_custom_command(
            OUTPUT "${object}"
            COMMAND ${CMAKE_C_COMPILER_LAUNCHER} "${MIPS_CC}" ${MIPS_FLAGS} ${werror} ${ARG_OPTIONS}
                    -MD -MF "${object}.d" -c "${path}" -o "${object}"
            DEPENDS "${path}" ${ARG_DEPENDS}
            ${headers}
            COMMENT "Building MIPS object ${name}/${file}"
            VERBATIM)
        list(APPEND objects "${object}")
    endforeach()
    set(${result} "${objects}" PARENT_SCOPE)
endfunction()

function(add_mips_library name)
    cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;OPTIONS;DEPENDS")
    _mips_compile(${name} objects)
    set(archive "${CMAKE_CURRENT_BINARY_DIR}/lib${name}.a")
    # An object without these two sections claims no float ABI.
    add_custom_command(
        OUTPUT "${archive}"
        COMMAND "${CMAKE_COMMAND}" -E rm -f "${archive}"
        COMMAND "${MIPS_AR}" rcsD "${archive}" ${objects}
        COMMAND "${MIPS_OBJCOPY}" -D -R .gnu.attributes -R .MIPS.abiflags "${archive}"
        DEPENDS ${objects}
        COMMENT "Archiving MIPS library lib${name}.a"
        VERBATIM)
    add_custom_target(${name} DEPENDS "${archive}")
    set_property(GLOBAL PROPERTY MIPS_ARCHIVE_${name} "${archive}")
endfunction()

function(add_mips_program name)
    cmake_parse_arguments(PARSE_ARGV 1 ARG "" "LINKER_SCRIPT" "SOURCES;OPTIONS;LIBRARIES;LINK_OPTIONS;DEPENDS")
    _mips_compile(${name} objects)
    if(NOT ARG_LINKER_SCRIPT)
        set(ARG_LINKER_SCRIPT "${MIPS_WORKLOADS_DIR}/runtime/link.ld")
    endif()
    get_filename_component(script "${ARG_LINKER_SCRIPT}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_SOURCE_DIR}")

    set(libraries)
    set(prerequisites)
    foreach(library IN LISTS ARG_LIBRARIES ITEMS mips_runtime)
        get_property(archive GLOBAL PROPERTY MIPS_ARCHIVE_${library})
        if(archive)
            list(APPEND libraries "${archive}")
            list(APPEND prerequisites ${library} "${archive}")
        elseif(library STREQUAL "mips_runtime")
            message(FATAL_ERROR "${name}: add_subdirectory(workloads) must come before add_mips_program")
        else()
            list(APPEND libraries "${library}")
        endif()
    endforeach()

    set(elf "${CMAKE_CURRENT_BINARY_DIR}/${name}.elf")
    add_custom_command(
        OUTPUT "${elf}"
        COMMAND "${MIPS_CC}" ${MIPS_FLAGS} ${ARG_OPTIONS} -nostdlib -static -no-pie -T "${script}"
                -Wl,--build-id=none,-z,max-page-size=4096,-z,noexecstack ${ARG_LINK_OPTIONS} ${objects}
                -Wl,--start-group ${libraries} -Wl,--end-group -o "${elf}"
        DEPENDS ${objects} "${script}" ${prerequisites} ${ARG_DEPENDS}
        COMMENT "Linking MIPS program ${name}.elf"
        VERBATIM)
    add_custom_target(${name}_elf ALL DEPENDS "${elf}")
    add_dependencies(mips_programs ${name}_elf)
endfunction()
