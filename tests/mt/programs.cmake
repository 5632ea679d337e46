include("${PROJECT_SOURCE_DIR}/tests/core/harness.cmake")
add_mips_cases(mt_cases OPTIONS -Wa,-mdspr2
    SOURCES mips/threads.c mips/registers.c mips/transfer.c mips/issue.c mips/fork.c mips/itc.c mips/vpes.c mips/sharing.c mips/guest.c)
add_mips_program(mt_start_every_vpe SOURCES mips/start_every_vpe.c)
add_mips_program(mt_chaos SOURCES mips/chaos.c OPTIONS "-I${PROJECT_SOURCE_DIR}/tests/core/mips")
