include("${PROJECT_SOURCE_DIR}/tests/core/harness.cmake")

foreach(program
        integer memory exceptions tlb timers
        guest_mode registers gpsi field_changes units two_steps guest_ids kvm scenarios
        root_asid protection_unit report_gva machine_check shadow_sets bare
        cop2 counters watch eva debug_mode signals)
    add_mips_cases(${program} SOURCES mips/${program}.c)
endforeach()
add_mips_program(core_random_mappings SOURCES mips/random_mappings.c)
