add_full_test(gcc_torture nice "${CMAKE_CURRENT_SOURCE_DIR}/torture.sh" "${PROJECT_BINARY_DIR}")
