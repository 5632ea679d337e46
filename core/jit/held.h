/*
 * Copies of the FPU and MSA registers that a block has just written, in the upper host vector registers. The VPE
 * always has the value too; a copy only saves the next instruction the wait for a store. For the translator's thread.
 */
#ifndef CORE_JIT_HELD_H
#define CORE_JIT_HELD_H

#include "core/jit/x86.h"

enum { HELD_REGISTERS = 7 };

/* All zeroes holds nothing. */
struct held {
    struct held_place {
        int32_t offset; /* from REG_VPE */
        uint32_t size;  /* 4, 8 or 16 bytes, with zeros above them; 0 for none */
    } places[HELD_REGISTERS];
    uint32_t next;
};

/* Moves between a host vector register and memory, whatever is held. A load clears the rest of the register. */
void vector_load(struct x86 *x, uint32_t size, uint32_t to, struct x86_operand from);
void vector_store(struct x86 *x, uint32_t size, struct x86_operand to, uint32_t from);

/* The same for a place in the VPE's FPU or MSA registers. What is stored must have zeros above its size. */
void held_load(struct held *held, struct x86 *x, uint32_t size, uint32_t to, struct x86_operand from);
void held_store(struct held *held, struct x86 *x, uint32_t size, struct x86_operand to, uint32_t from);

/* Must accompany any other write to such a place. */
void held_forget(struct held *held, struct x86_operand place);

/* Makes the copies again, after a call to C. */
void held_reload(const struct held *held, struct x86 *x);

#endif
