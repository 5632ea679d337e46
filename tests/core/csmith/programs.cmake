add_test(NAME csmith COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/csmith.sh" "${PROJECT_BINARY_DIR}" 3)
set_tests_properties(csmith PROPERTIES SKIP_RETURN_CODE 77)
add_full_test(csmith_200 nice "${CMAKE_CURRENT_SOURCE_DIR}/csmith.sh" "${PROJECT_BINARY_DIR}" 200)
