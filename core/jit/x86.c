#include "core/jit/x86.h"

#include <string.h>

enum { REX = 0x40, REX_W = 8, REX_R = 4, REX_X = 2, REX_B = 1, OPERAND_SIZE_PREFIX = 0x66, LOCK_PREFIX = 0xf0 };
enum { MOD_MEMORY = 0, MOD_OFFSET8 = 1, MOD_OFFSET32 = 2, MOD_REGISTER = 3, RM_SIB = 4, RM_RIP = 5 };

void x86_begin(struct x86 *x, uint8_t *area, uint32_t at, uint32_t end)
{
    x->area = area;
    x->at = at;
    x->end = end;
    x->full = false;
    x->label_count = 1;
    x->fixup_count = 0;
    x->constant_count = 0;
}

bool x86_finish(struct x86 *x)
{
    for (const struct x86_constant *constant = x->constants; constant < x->constants + x->constant_count; constant++) {
        x86_align(x, sizeof constant->halves);
        x86_bind(x, constant->label);
        x86_data(x, constant->halves, sizeof constant->halves);
    }
    for (uint32_t i = 0; i < x->fixup_count && !x->full; i++) {
        const struct x86_fixup *fixup = &x->fixups[i];
        const uint32_t displacement = x->labels[fixup->label] - (fixup->at + 4 + fixup->trailing);
        memcpy(x->area + fixup->at, &displacement, sizeof displacement);
    }
    return !x->full;
}

x86_label x86_label_at(struct x86 *x, uint32_t position)
{
    if (x->label_count == X86_MAX_LABELS) {
        x->full = true;
        return 0;
    }
    x->labels[x->label_count] = position;
    return (x86_label)x->label_count++;
}

x86_label x86_new_label(struct x86 *x)
{
    return x86_label_at(x, 0);
}

void x86_bind(struct x86 *x, x86_label label)
{
    x->labels[label] = x->at;
}

void x86_data(struct x86 *x, const void *bytes, size_t size)
{
    if (size > x->end - x->at) {
        x->full = true;
        return;
    }
    memcpy(x->area + x->at, bytes, size);
    x->at += (uint32_t)size;
}

void x86_byte(struct x86 *x, uint32_t byte)
{
    x86_data(x, &(uint8_t){(uint8_t)byte}, 1);
}

static void put32(struct x86 *x, uint32_t word)
{
    x86_data(x, &word, sizeof word);
}

static void put_displacement(struct x86 *x, x86_label label)
{
    if (x->fixup_count == X86_MAX_FIXUPS)
        x->full = true;
    else
        x->fixups[x->fixup_count++] = (struct x86_fixup){.at = x->at, .label = label};
    put32(x, 0);
}

void x86_align(struct x86 *x, uint32_t boundary)
{
    static const uint8_t nops[][8] = {
        {0x90},
        {0x66, 0x90},
        {0x0f, 0x1f, 0x00},
        {0x0f, 0x1f, 0x40},
        {0x0f, 0x1f, 0x44},
        {0x66, 0x0f, 0x1f, 0x44},
        {0x0f, 0x1f, 0x80},
        {0x0f, 0x1f, 0x84},
    };
    for (uint32_t left = -x->at % boundary, size = 0; left; left -= size) {
        size = min_u32(left, COUNT_OF(nops));
        x86_data(x, nops[size - 1], size);
    }
}

static bool fits_byte(int32_t value)
{
    return value == (int8_t)value;
}

static uint32_t modrm(uint32_t mod, uint32_t reg, uint32_t rm)
{
    return mod << 6 | (reg & 7) << 3 | (rm & 7);
}

static void put_operands(struct x86 *x, uint32_t reg, struct x86_operand operand)
{
    if (!operand.in_memory) {
        x86_byte(x, modrm(MOD_REGISTER, reg, operand.base));
        return;
    }
    if (operand.base == NO_REG) {
        x86_byte(x, modrm(MOD_MEMORY, reg, RM_RIP));
        put_displacement(x, (x86_label)operand.offset);
        return;
    }
    uint32_t mod = fits_byte(operand.offset) ? MOD_OFFSET8 : MOD_OFFSET32;
    if (operand.offset == 0 && (operand.base & 7) != RM_RIP)
        mod = MOD_MEMORY;
    if (operand.index == NO_REG && (operand.base & 7) != RM_SIB) {
        x86_byte(x, modrm(mod, reg, operand.base));
    } else {
        x86_byte(x, modrm(mod, reg, RM_SIB));
        x86_byte(x, modrm(0, operand.index == NO_REG ? RSP : operand.index, operand.base));
    }
    if (mod == MOD_OFFSET8)
        x86_byte(x, (uint32_t)operand.offset);
    else if (mod == MOD_OFFSET32)
        put32(x, (uint32_t)operand.offset);
}

void x86_op(struct x86 *x, enum x86_width width, uint32_t opcode, uint32_t reg, struct x86_operand operand)
{
    const uint32_t rex = bits_if(width == W64, REX_W) | bits_if(reg & 8, REX_R) | bits_if(operand.index & 8, REX_X) |
                         bits_if(operand.base & 8, REX_B);
    if (width == W16)
        x86_byte(x, OPERAND_SIZE_PREFIX);
    if (opcode >> 24)
        x86_byte(x, opcode >> 24);
    /* Without a REX prefix, the bytes of RSI and RDI would mean DH and BH. */
    if (rex || (width == W8 && (reg >= RSP || (!operand.in_memory && operand.base >= RSP))))
        x86_byte(x, REX | rex);
    if (opcode & BITS(23, 16))
        x86_byte(x, opcode >> 16);
    if (opcode & BITS(23, 8))
        x86_byte(x, opcode >> 8);
    x86_byte(x, opcode);
    put_operands(x, reg, operand);
}

bool x86_has_vectors(void)
{
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return false;
#endif
}

void x86_vex(struct x86 *x, enum x86_width width, uint32_t opcode, uint32_t reg, uint32_t source,
             struct x86_operand operand)
{
    enum { VEX2 = 0xc5, VEX3 = 0xc4, MAP_0F = 1, MAP_0F38 = 2, MAP_0F3A = 3 };
    static const uint8_t prefixes[UINT8_MAX] = {[0x66] = 1, [0xf3] = 2, [0xf2] = 3};
    const uint32_t escape = field_get(opcode, BITS(15, 8));
    const uint32_t map =
        MAP_0F + bits_if(escape == 0x38, MAP_0F38 - MAP_0F) + bits_if(escape == 0x3a, MAP_0F3A - MAP_0F);
    const uint32_t rxb = bits_if(reg & 8, REX_R) | bits_if(operand.index & 8, REX_X) | bits_if(operand.base & 8, REX_B);
    const uint32_t last = (~source & 15) << 3 | prefixes[opcode >> 24];
    if (map == MAP_0F && width != W64 && !rxb) {
        x86_byte(x, VEX2);
        x86_byte(x, BIT(7) | last);
    } else {
        x86_byte(x, VEX3);
        x86_byte(x, ~rxb << 5 | map);
        x86_byte(x, bits_if(width == W64, BIT(7)) | last);
    }
    x86_byte(x, opcode);
    put_operands(x, reg, operand);
}

void x86_vex_immediate(struct x86 *x, uint32_t opcode, uint32_t reg, uint32_t source, struct x86_operand operand,
                       uint32_t byte)
{
    x86_vex(x, W32, opcode, reg, source, operand);
    if (operand.base == NO_REG)
        x->fixups[x->fixup_count - 1].trailing = 1;
    x86_byte(x, byte);
}

struct x86_operand x86_constant(struct x86 *x, uint64_t low, uint64_t high)
{
    for (const struct x86_constant *constant = x->constants; constant < x->constants + x->constant_count; constant++)
        if (constant->halves[0] == low && constant->halves[1] == high)
            return x86_at(NO_REG, constant->label);
    const x86_label label = x86_new_label(x);
    if (x->constant_count == X86_MAX_CONSTANTS)
        x->full = true;
    else
        x->constants[x->constant_count++] = (struct x86_constant){{low, high}, label};
    return x86_at(NO_REG, label);
}

/* Most instructions have a byte form, whose opcode is one less. */
static uint32_t sized(uint32_t opcode, enum x86_width width)
{
    return opcode - (width == W8);
}

/* One whose register is in the low bits of its opcode. */
static void put_short(struct x86 *x, enum x86_width width, uint32_t opcode, enum x86_reg reg)
{
    if (width == W64 || (reg & 8))
        x86_byte(x, REX | bits_if(width == W64, REX_W) | bits_if(reg & 8, REX_B));
    if (opcode >> 8)
        x86_byte(x, opcode >> 8);
    x86_byte(x, opcode | (reg & 7));
}

void x86_load(struct x86 *x, enum x86_width width, enum x86_reg to, struct x86_operand from)
{
    if (!x86_is(from, to))
        x86_op(x, width, sized(X86_MOV, width), to, from);
}

void x86_store(struct x86 *x, enum x86_width width, struct x86_operand to, enum x86_reg from)
{
    if (!x86_is(to, from))
        x86_op(x, width, sized(0x89, width), from, to);
}

void x86_set(struct x86 *x, struct x86_operand to, uint32_t value)
{
    if (to.in_memory)
        x86_op(x, W32, 0xc7, 0, to);
    else
        put_short(x, W32, 0xb8, to.base);
    put32(x, value);
}

void x86_set64(struct x86 *x, enum x86_reg to, uint64_t value)
{
    put_short(x, W64, 0xb8, to);
    x86_data(x, &value, sizeof value);
}

void x86_alu(struct x86 *x, enum x86_width width, enum x86_alu op, enum x86_reg to, struct x86_operand from)
{
    x86_op(x, width, sized(X86_ALU(op), width), to, from);
}

void x86_alu_to(struct x86 *x, enum x86_width width, enum x86_alu op, struct x86_operand to, enum x86_reg from)
{
    x86_op(x, width, sized((uint32_t)op << 3 | 1, width), from, to);
}

static void put_immediate(struct x86 *x, enum x86_width width, int32_t value)
{
    x86_data(x, &value, width == W64 ? sizeof value : 1U << width);
}

void x86_alu_immediate(struct x86 *x, enum x86_width width, enum x86_alu op, struct x86_operand to, int32_t value)
{
    const bool short_form = width != W8 && fits_byte(value);
    x86_op(x, width, short_form ? 0x83 : sized(0x81, width), op, to);
    put_immediate(x, short_form ? W8 : width, value);
}

void x86_test_immediate(struct x86 *x, enum x86_width width, struct x86_operand operand, int32_t value)
{
    if (x86_is(operand, RAX) && width >= W32)
        put_short(x, width, 0xa9, RAX);
    else
        x86_op(x, width, sized(0xf7, width), 0, operand);
    put_immediate(x, width, value);
}

void x86_shift(struct x86 *x, enum x86_width width, enum x86_shift op, struct x86_operand operand, uint32_t count)
{
    if (count == 0)
        return;
    x86_op(x, width, sized(0xc1, width), op, operand);
    x86_byte(x, count);
}

void x86_shift_by_cl(struct x86 *x, enum x86_width width, enum x86_shift op, struct x86_operand operand)
{
    x86_op(x, width, sized(0xd3, width), op, operand);
}

void x86_unary(struct x86 *x, enum x86_width width, enum x86_unary op, struct x86_operand operand)
{
    x86_op(x, width, sized(0xf7, width), op, operand);
}

void x86_set_if(struct x86 *x, enum x86_condition condition, enum x86_reg to)
{
    x86_op(x, W8, 0x0f90U | condition, 0, x86_reg(to));
}

void x86_byte_swap(struct x86 *x, enum x86_reg reg)
{
    put_short(x, W32, 0x0fc8, reg);
}

void x86_push(struct x86 *x, enum x86_reg reg)
{
    put_short(x, W32, 0x50, reg);
}

void x86_pop(struct x86 *x, enum x86_reg reg)
{
    put_short(x, W32, 0x58, reg);
}

/* A locked operation that changes nothing is cheaper than MFENCE. */
void x86_fence(struct x86 *x)
{
    x86_byte(x, LOCK_PREFIX);
    x86_alu_immediate(x, W32, ALU_OR, x86_at(RSP, 0), 0);
}

void x86_jump_if(struct x86 *x, enum x86_condition condition, x86_label label)
{
    if (condition == CC_NEVER)
        return;
    if (condition == CC_ALWAYS) {
        x86_byte(x, 0xe9);
    } else {
        x86_byte(x, 0x0f);
        x86_byte(x, 0x80U | condition);
    }
    put_displacement(x, label);
}

void x86_jump(struct x86 *x, x86_label label)
{
    x86_jump_if(x, CC_ALWAYS, label);
}

void x86_call(struct x86 *x, x86_label label)
{
    x86_byte(x, 0xe8);
    put_displacement(x, label);
}

void x86_jump_to(struct x86 *x, struct x86_operand target)
{
    x86_op(x, W32, 0xff, 4, target);
}

void x86_call_to(struct x86 *x, struct x86_operand target)
{
    x86_op(x, W32, 0xff, 2, target);
}

void x86_address_of(struct x86 *x, enum x86_reg to, x86_label label)
{
    x86_byte(x, REX | REX_W | bits_if(to & 8, REX_R));
    x86_byte(x, X86_LEA);
    x86_byte(x, modrm(MOD_MEMORY, to, RM_RIP));
    put_displacement(x, label);
}
