add_mips_program(breakdown_parts SOURCES mips/parts.S DEPENDS probe_known_lengths_elf)
add_mips_program(breakdown_sprawl SOURCES mips/parts.S OPTIONS -DSPRAWL)
