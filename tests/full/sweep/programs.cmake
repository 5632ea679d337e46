foreach(runner parallel slurm)
    add_full_test(sweep_${runner} "${CMAKE_CURRENT_SOURCE_DIR}/${runner}.sh" $<TARGET_FILE:vzsim>)
endforeach()
