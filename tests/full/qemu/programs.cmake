foreach(module dsp msa)
    add_full_test(qemu_${module}_suite "${CMAKE_CURRENT_SOURCE_DIR}/suite.sh" "${PROJECT_BINARY_DIR}" ${module})
endforeach()
