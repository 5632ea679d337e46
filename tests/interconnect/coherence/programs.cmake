add_mips_program(coherent_costs SOURCES mips/costs.c)
