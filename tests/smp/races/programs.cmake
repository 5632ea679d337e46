foreach(name litmus exact_links contention lock_free_stack rewritten_code shared_code_page racy)
    add_mips_program(races_${name} SOURCES mips/${name}.c)
endforeach()
