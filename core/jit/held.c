#include "core/jit/vector.h"

enum { FIRST_HELD = XMM_Z + 1 };

static uint32_t move_opcode(uint32_t opcode, uint32_t size)
{
    static const uint8_t prefixes[VECTOR_BYTES + 1] = {[sizeof(float)] = 0xf3, [sizeof(double)] = 0xf2};
    return X86_OPCODE(prefixes[size], opcode);
}

void vector_load(struct x86 *x, uint32_t size, uint32_t to, struct x86_operand from)
{
    x86_vex(x, W32, move_opcode(V_LOAD, size), to, 0, from);
}

void vector_store(struct x86 *x, uint32_t size, struct x86_operand to, uint32_t from)
{
    x86_vex(x, W32, move_opcode(V_STORE, size), from, 0, to);
}

void held_load(struct held *held, struct x86 *x, uint32_t size, uint32_t to, struct x86_operand from)
{
    for (uint32_t i = 0; i < HELD_REGISTERS; i++)
        if (held->places[i].offset == from.offset && held->places[i].size == size) {
            vector_load(x, VECTOR_BYTES, to, x86_reg((enum x86_reg)(FIRST_HELD + i)));
            return;
        }
    vector_load(x, size, to, from);
}

void held_forget(struct held *held, struct x86_operand place)
{
    for (uint32_t i = 0; i < HELD_REGISTERS; i++)
        if ((uint32_t)(held->places[i].offset ^ place.offset) < VECTOR_BYTES)
            held->places[i].size = 0;
}

void held_store(struct held *held, struct x86 *x, uint32_t size, struct x86_operand to, uint32_t from)
{
    uint32_t chosen = 0;
    held_forget(held, to);
    while (chosen < HELD_REGISTERS && held->places[chosen].size)
        chosen++;
    if (chosen == HELD_REGISTERS)
        chosen = held->next++ % HELD_REGISTERS;
    held->places[chosen] = (struct held_place){to.offset, size};
    vector_store(x, size, to, from);
    vector_load(x, VECTOR_BYTES, FIRST_HELD + chosen, x86_reg((enum x86_reg)from));
}

void held_reload(const struct held *held, struct x86 *x)
{
    for (uint32_t i = 0; i < HELD_REGISTERS; i++)
        if (held->places[i].size)
            vector_load(x, held->places[i].size, FIRST_HELD + i, x86_at(REG_VPE, held->places[i].offset));
}
