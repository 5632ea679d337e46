# Each folder that holds a test_*.c becomes one Criterion program, test_FOLDER, made of all the C files directly in it.
# A programs.cmake in the folder may add MIPS programs (sources in mips/), or more tests; its ELF files land in
# build/tests/FOLDER. The programs under full/ run only with `ctest -C full`, and have the label `full`.
pkg_check_modules(CRITERION IMPORTED_TARGET criterion)
if(NOT CRITERION_FOUND)
    message(WARNING "No tests will be built without Criterion; install libcriterion-dev, or run ./build.sh")
    return()
endif()

# The time goes in the library and the program: optimising the tests costs more than it saves.
add_compile_options(-O0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}" BUILD_DIR="${PROJECT_BINARY_DIR}")
if(VZSIM_SANITIZE)
    target_compile_definitions(test_support PUBLIC VZSIM_SANITIZED)
endif()
if(VZSIM_SANITIZE MATCHES thread)
    target_sources(test_support INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/support/thread_sanitizer/arena.c")
endif()
target_link_libraries(test_support PUBLIC PkgConfig::CRITERION libvzsim)

# add_full_test(NAME command...) is add_test for a long or outside suite.
function(add_full_test name)
    add_test(NAME ${name} CONFIGURATIONS full COMMAND ${ARGN})
    set_tests_properties(${name} PROPERTIES LABELS full TIMEOUT 7200 RUN_SERIAL ON SKIP_RETURN_CODE 77)
endfunction()

function(add_test_folder folder)
    string(REPLACE "/" "_" name "${folder}")
    # Paths in programs.cmake are relative to its own folder, and so are its outputs.
    set(output "${CMAKE_CURRENT_BINARY_DIR}/${folder}")
    set(CMAKE_CURRENT_SOURCE_DIR "${PROJECT_SOURCE_DIR}/tests/${folder}")
    set(CMAKE_CURRENT_BINARY_DIR "${output}")
    file(MAKE_DIRECTORY "${output}")

    get_directory_property(before BUILDSYSTEM_TARGETS)
    include("${CMAKE_CURRENT_SOURCE_DIR}/programs.cmake" OPTIONAL)
    get_directory_property(programs BUILDSYSTEM_TARGETS)
    list(REMOVE_ITEM programs ${before})

    file(GLOB tests CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/test_*.c")
    if(NOT tests)
        return()
    endif()
    file(GLOB sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*.c")
    add_executable(test_${name} ${sources})
    target_compile_definitions(test_${name} PRIVATE PROGRAM_DIR="${output}")
    target_link_libraries(test_${name} PRIVATE test_support)
    add_dependencies(test_${name} vzsim ${programs})
    if(folder MATCHES "^full(/|$)")
        add_full_test(${name} test_${name})
    else()
        add_test(NAME ${name} COMMAND test_${name})
        set_tests_properties(${name} PROPERTIES TIMEOUT 900)
    endif()
endfunction()

file(GLOB_RECURSE folders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" test_*.c programs.cmake)
list(TRANSFORM folders REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
    add_test_folder(${folder})
endforeach()
