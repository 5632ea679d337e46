add_full_test(qemu_msa_suite "${CMAKE_CURRENT_SOURCE_DIR}/suite.sh" "${PROJECT_BINARY_DIR}")
