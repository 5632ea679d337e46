/* A stack machine that counts the steps of Collatz sequences: one indirect jump for every few instructions. */
#include "harness/bench.h"

enum opcode { PUSH, GET, SET, ADD, SUBTRACT, MULTIPLY, AND, SHIFT, EQUAL, JUMP, JUMP_IF, JUMP_UNLESS, STOP };
enum variable { START, LEFT, VALUE, STEPS, VARIABLES };
enum label { NEXT_START = 0, NEXT_STEP = 4, EVEN = 37, ENDED = 46 };
enum { STARTS = 500 };

const uint32_t bench_rounds = 56;

/* Not constant, or the compiler might run it. */
/* clang-format off */
uint8_t collatz_program[] = {
    [NEXT_START] = GET, START, SET, VALUE,
    [NEXT_STEP] = GET, VALUE, PUSH, 1, EQUAL, JUMP_IF, ENDED,
    GET, STEPS, PUSH, 1, ADD, SET, STEPS,
    GET, VALUE, PUSH, 1, AND, JUMP_UNLESS, EVEN,
    GET, VALUE, PUSH, 3, MULTIPLY, PUSH, 1, ADD, SET, VALUE, JUMP, NEXT_STEP,
    [EVEN] = GET, VALUE, PUSH, 1, SHIFT, SET, VALUE, JUMP, NEXT_STEP,
    [ENDED] = GET, START, PUSH, 1, ADD, SET, START,
    GET, LEFT, PUSH, 1, SUBTRACT, SET, LEFT,
    GET, LEFT, JUMP_IF, NEXT_START, STOP,
};
/* clang-format on */

static void interpret(const uint8_t *program, uint32_t *variables)
{
    static uint32_t stack[8];
    uint32_t *top = stack;

    for (const uint8_t *pc = program;;) {
        /* clang-format off */
        switch ((enum opcode)*pc++) {
        case PUSH:        *++top = *pc++; break;
        case GET:         *++top = variables[*pc++]; break;
        case SET:         variables[*pc++] = *top--; break;
        case ADD:         top--; top[0] += top[1]; break;
        case SUBTRACT:    top--; top[0] -= top[1]; break;
        case MULTIPLY:    top--; top[0] *= top[1]; break;
        case AND:         top--; top[0] &= top[1]; break;
        case SHIFT:       top--; top[0] >>= top[1]; break;
        case EQUAL:       top--; top[0] = top[0] == top[1]; break;
        case JUMP:        pc = program + *pc; break;
        case JUMP_IF:     pc = *top-- ? program + *pc : pc + 1; break;
        case JUMP_UNLESS: pc = *top-- ? pc + 1 : program + *pc; break;
        case STOP:        return;
        }
        /* clang-format on */
    }
}

uint32_t bench_round(uint32_t seed)
{
    /* No sequence from below 100,000 leaves 32 bits. */
    uint32_t first = 1 + seed % 90000;
    uint32_t variables[VARIABLES] = {[START] = first, [LEFT] = STARTS};
    uint32_t steps = 0;

    interpret(collatz_program, variables);
    for (uint32_t start = first; start < first + STARTS; start++)
        for (uint32_t value = start; value != 1; steps++)
            value = value % 2 ? 3 * value + 1 : value / 2;
    bench_check(variables[STEPS] == steps, "the bytecode counts as C does");
    return steps;
}
