set(here "${CMAKE_CURRENT_SOURCE_DIR}")

# A sanitized library does not link into a stranger's program.
if(NOT VZSIM_SANITIZE)
    add_test(NAME install_tree COMMAND "${here}/install.sh" tree "${PROJECT_BINARY_DIR}")
    add_full_test(install_package "${here}/install.sh" package "${PROJECT_BINARY_DIR}")
    add_full_test(install_clone "${here}/install.sh" clone "${PROJECT_BINARY_DIR}")
    add_full_test(aarch64 "${here}/aarch64.sh" "${PROJECT_BINARY_DIR}")
endif()
add_full_test(soak "${here}/soak.sh" $<TARGET_FILE:vzsim> 300)
