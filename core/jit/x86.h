/* An assembler for as much x86-64 as the translator uses. It knows nothing of MIPS. */
#ifndef CORE_JIT_X86_H
#define CORE_JIT_X86_H

#include "base/bits.h"

/* Where an instruction takes an SSE register, the number means that. */
enum x86_reg { RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15, NO_REG };

enum x86_width { W8, W16, W32, W64 };

/* Flipping bit 0 negates one. */
enum x86_condition {
    CC_O,
    CC_NO,
    CC_B,
    CC_AE,
    CC_E,
    CC_NE,
    CC_BE,
    CC_A,
    CC_S,
    CC_NS,
    CC_P,
    CC_NP,
    CC_L,
    CC_GE,
    CC_LE,
    CC_G,
    CC_ALWAYS,
    CC_NEVER,
};

enum x86_alu { ALU_ADD, ALU_OR, ALU_ADC, ALU_SBB, ALU_AND, ALU_SUB, ALU_XOR, ALU_CMP };
enum x86_shift { SHIFT_ROL, SHIFT_ROR, SHIFT_SHL = 4, SHIFT_SHR, SHIFT_SAR = 7 };
enum x86_unary { UNARY_NOT = 2, UNARY_NEG, UNARY_DIV = 6, UNARY_IDIV };

/* An opcode as the manual writes it: a mandatory prefix or 0, then up to three bytes such as 0x0faf or 0x0f3800. */
#define X86_OPCODE(prefix, bytes) ((uint32_t)(prefix) << 24 | (bytes))

/* Of the form "register, register or memory", for x86_op. */
enum {
    X86_MOVSXD = 0x63,
    X86_TEST = 0x85,
    X86_MOV = 0x8b,
    X86_LEA = 0x8d,
    X86_CMOV = 0x0f40, /* plus a condition */
    X86_IMUL = 0x0faf,
    X86_MOVZX8 = 0x0fb6,
    X86_MOVZX16 = 0x0fb7,
    X86_BSR = 0x0fbd,
    X86_MOVSX8 = 0x0fbe,
    X86_MOVSX16 = 0x0fbf,
};

#define X86_ALU(op) ((uint32_t)(op) << 3 | 3)

/* Instructions of one byte, for x86_byte. */
enum { X86_CDQ = 0x99, X86_RET = 0xc3 };

/* A register, or memory at base + index + offset. Memory with no base is at the label that `offset` holds. */
struct x86_operand {
    bool in_memory;
    enum x86_reg base, index;
    int32_t offset;
};

static inline struct x86_operand x86_reg(enum x86_reg reg)
{
    return (struct x86_operand){false, reg, NO_REG, 0};
}

static inline struct x86_operand x86_indexed(enum x86_reg base, enum x86_reg index, int32_t offset)
{
    return (struct x86_operand){true, base, index, offset};
}

static inline struct x86_operand x86_at(enum x86_reg base, int32_t offset)
{
    return x86_indexed(base, NO_REG, offset);
}

static inline bool x86_is(struct x86_operand operand, enum x86_reg reg)
{
    return !operand.in_memory && operand.base == reg;
}

static inline enum x86_condition x86_negate(enum x86_condition condition)
{
    return (enum x86_condition)(condition ^ 1);
}

enum { X86_MAX_LABELS = 8192, X86_MAX_FIXUPS = 16384, X86_MAX_CONSTANTS = 2048 };

/* A place in the code, which may be used before it is bound. 0 is no label. */
typedef uint16_t x86_label;

struct x86_fixup {
    uint32_t at;
    x86_label label;
    uint8_t trailing; /* bytes of the instruction after the displacement */
};

struct x86_constant {
    uint64_t halves[2];
    x86_label label;
};

/* Positions are offsets in an area whose code is all within reach of a 32-bit displacement. */
struct x86 {
    uint8_t *area;
    uint32_t at, end;
    bool full; /* something did not fit, and the code is of no use */
    uint32_t label_count, fixup_count, constant_count;
    uint32_t labels[X86_MAX_LABELS];
    struct x86_fixup fixups[X86_MAX_FIXUPS];
    struct x86_constant constants[X86_MAX_CONSTANTS];
};

void x86_begin(struct x86 *x, uint8_t *area, uint32_t at, uint32_t end);
bool x86_finish(struct x86 *x); /* false if it is full */

x86_label x86_new_label(struct x86 *x);
x86_label x86_label_at(struct x86 *x, uint32_t position);
void x86_bind(struct x86 *x, x86_label label);

void x86_byte(struct x86 *x, uint32_t byte);
void x86_data(struct x86 *x, const void *bytes, size_t size);
void x86_align(struct x86 *x, uint32_t boundary); /* with instructions that do nothing */

/* Any instruction with a ModRM byte. `reg` is a register or an opcode extension; an immediate follows by x86_byte. */
void x86_op(struct x86 *x, enum x86_width width, uint32_t opcode, uint32_t reg, struct x86_operand operand);

/* Whether the host has AVX2 and FMA, which the next two need. */
bool x86_has_vectors(void);

/* The same in VEX form, on 128 bits. `source` is the extra register, or 0 where the instruction has none. */
void x86_vex(struct x86 *x, enum x86_width width, uint32_t opcode, uint32_t reg, uint32_t source,
             struct x86_operand operand);
void x86_vex_immediate(struct x86 *x, uint32_t opcode, uint32_t reg, uint32_t source, struct x86_operand operand,
                       uint32_t byte);

/* Sixteen aligned bytes, which x86_finish puts after the code. */
struct x86_operand x86_constant(struct x86 *x, uint64_t low, uint64_t high);

/* None of these four changes the flags. A move of a register to itself is left out. */
void x86_load(struct x86 *x, enum x86_width width, enum x86_reg to, struct x86_operand from);
void x86_store(struct x86 *x, enum x86_width width, struct x86_operand to, enum x86_reg from);
void x86_set(struct x86 *x, struct x86_operand to, uint32_t value);
void x86_set64(struct x86 *x, enum x86_reg to, uint64_t value);

void x86_alu(struct x86 *x, enum x86_width width, enum x86_alu op, enum x86_reg to, struct x86_operand from);
void x86_alu_to(struct x86 *x, enum x86_width width, enum x86_alu op, struct x86_operand to, enum x86_reg from);
void x86_alu_immediate(struct x86 *x, enum x86_width width, enum x86_alu op, struct x86_operand to, int32_t value);
void x86_test_immediate(struct x86 *x, enum x86_width width, struct x86_operand operand, int32_t value);
void x86_shift(struct x86 *x, enum x86_width width, enum x86_shift op, struct x86_operand operand, uint32_t count);
void x86_shift_by_cl(struct x86 *x, enum x86_width width, enum x86_shift op, struct x86_operand operand);
void x86_unary(struct x86 *x, enum x86_width width, enum x86_unary op, struct x86_operand operand);
void x86_set_if(struct x86 *x, enum x86_condition condition, enum x86_reg to); /* its low byte */
void x86_byte_swap(struct x86 *x, enum x86_reg reg);
void x86_push(struct x86 *x, enum x86_reg reg);
void x86_pop(struct x86 *x, enum x86_reg reg);
void x86_fence(struct x86 *x);

void x86_jump_if(struct x86 *x, enum x86_condition condition, x86_label label);
void x86_jump(struct x86 *x, x86_label label);
void x86_call(struct x86 *x, x86_label label);
void x86_jump_to(struct x86 *x, struct x86_operand target);
void x86_call_to(struct x86 *x, struct x86_operand target);
void x86_address_of(struct x86 *x, enum x86_reg to, x86_label label);

#endif
