add_full_test(qemu_dsp_suite "${CMAKE_CURRENT_SOURCE_DIR}/suite.sh" "${PROJECT_BINARY_DIR}")
