# add_builtins(TARGET) compiles the table of smp/builtin.h into TARGET, so that vzsim needs no file beside it:
# smp/presets/{cpus,boards}/NAME.ini, workloads/NAME/settings.ini, and NAME.elf for the workloads that build one.

# Declares the bytes of a file, and leaves its two ends in `ends`.
macro(_embed file)
    list(LENGTH embedded number)
    list(APPEND embedded "${file}")
    set(label "builtin_${number}")
    string(APPEND declarations
        "extern const uint8_t ${label}[], ${label}_end[];\n"
        "__asm__(\".pushsection .rodata; .balign 16; ${label}: .incbin \\\"${file}\\\"; ${label}_end: .popsection\");\n")
    set(ends "${label}, ${label}_end")
endmacro()

function(add_builtins target)
    set(embedded)
    file(GLOB files CONFIGURE_DEPENDS smp/presets/*/*.ini workloads/*/settings.ini)
    foreach(file IN LISTS files)
        string(REGEX MATCH "([^/]+)/([^/]+)\\.ini$" match "${file}")
        set(name "${CMAKE_MATCH_2}")
        string(TOUPPER "${CMAKE_MATCH_1}" topic)
        if(name STREQUAL "settings")
            set(name "${CMAKE_MATCH_1}")
            set(topic WORKLOADS)
        endif()
        _embed("${file}")
        string(APPEND rows "    {VZSIM_${topic}, \"${name}\", ${ends}, ")
        set(ends "NULL, NULL")
        if(topic STREQUAL "WORKLOADS" AND TARGET ${name}_elf)
            _embed("${PROJECT_BINARY_DIR}/workloads/${name}.elf")
            add_dependencies(${target} ${name}_elf)
        endif()
        string(APPEND rows "${ends}},\n")
    endforeach()

    set(table "${PROJECT_BINARY_DIR}/builtin_table.c")
    file(CONFIGURE OUTPUT "${table}" @ONLY CONTENT [[
#include "smp/builtin.h"

#pragma GCC visibility push(hidden)
@declarations@
const struct builtin builtin_table[] = {
@rows@    {0},
};
]])
    set_source_files_properties("${table}" PROPERTIES OBJECT_DEPENDS "${embedded}")
    target_sources(${target} PRIVATE "${table}")
endfunction()
