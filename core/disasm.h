/* Turns an instruction into text, by the syntax in its row of the instruction table. Any thread may call it. */
#ifndef CORE_DISASM_H
#define CORE_DISASM_H

#include <stdint.h>

enum { DISASM_BYTES = 64 };

extern const char *const gpr_names[32];

/* Gives the instruction's own name, never an alias such as `nop` or `move`. A reserved encoding is a `.word`. */
void disassemble(char text[DISASM_BYTES], uint32_t pc, uint32_t word);

#endif
