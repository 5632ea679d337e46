/* The integer instructions that touch only registers. Only interp.c includes this, so that its loop has them in line.
 */
#ifndef CORE_OPS_INTEGER_H
#define CORE_OPS_INTEGER_H

#include "core/exception.h"

/* Operands, named as in the manual. */
#define rs        (vpe->gpr[RS(word)])
#define rt        (vpe->gpr[RT(word)])
#define rd        (vpe->gpr[RD(word)])
#define signed_rs ((int32_t)rs)
#define signed_rt ((int32_t)rt)

/* An instruction that is one expression, and always retires. */
#define COMPUTE(name, expression)                                                                                      \
    enum step op_##name(struct vpe *vpe, uint32_t word)                                                                \
    {                                                                                                                  \
        expression;                                                                                                    \
        return STEP_NEXT;                                                                                              \
    }

/* One whose expression says how it ends. */
#define DECIDE(name, expression)                                                                                       \
    enum step op_##name(struct vpe *vpe, uint32_t word)                                                                \
    {                                                                                                                  \
        return expression;                                                                                             \
    }

static uint32_t rotate_right(uint32_t value, uint32_t count)
{
    return value >> count | value << (-count & 31);
}

COMPUTE(sll, rd = rt << SA(word))
COMPUTE(srl, rd = rt >> SA(word))
COMPUTE(sra, rd = (uint32_t)(signed_rt >> SA(word)))
COMPUTE(rotr, rd = rotate_right(rt, SA(word)))
COMPUTE(sllv, rd = rt << (rs & 31))
COMPUTE(srlv, rd = rt >> (rs & 31))
COMPUTE(srav, rd = (uint32_t)(signed_rt >> (rs & 31)))
COMPUTE(rotrv, rd = rotate_right(rt, rs & 31))

COMPUTE(addiu, rt = rs + SIMM(word))
COMPUTE(slti, rt = signed_rs < (int32_t)SIMM(word))
COMPUTE(sltiu, rt = rs < SIMM(word))
COMPUTE(andi, rt = rs & UIMM(word))
COMPUTE(ori, rt = rs | UIMM(word))
COMPUTE(xori, rt = rs ^ UIMM(word))
COMPUTE(lui, rt = word << 16)

COMPUTE(addu, rd = rs + rt)
COMPUTE(subu, rd = rs - rt)
COMPUTE(and, rd = rs & rt)
COMPUTE(or, rd = rs | rt)
COMPUTE(xor, rd = rs ^ rt)
COMPUTE(nor, rd = ~(rs | rt))
COMPUTE(slt, rd = signed_rs < signed_rt)
COMPUTE(sltu, rd = rs < rt)
COMPUTE(movz, rd = rt == 0 ? rs : rd)
COMPUTE(movn, rd = rt != 0 ? rs : rd)

/* An SLTI into $zero, so it does nothing on any processor and in any mode. Only those who watch can tell. */
enum step op_mark(struct vpe *vpe, uint32_t word)
{
    struct vzsim_event event = vpe_event(vpe, VZSIM_EVENT_MARK);
    event.begins = word & 1;
    interconnect_emit(vpe->cpu->interconnect, &event);
    return STEP_NEXT;
}

static enum step set_unless_overflow(struct vpe *vpe, uint32_t *destination, int64_t exact)
{
    if (exact != (int32_t)exact)
        return raise_exception(vpe, EXC_OV, "integer overflow");
    *destination = (uint32_t)exact;
    return STEP_NEXT;
}

DECIDE(addi, set_unless_overflow(vpe, &rt, (int64_t)signed_rs + (int32_t)SIMM(word)))
DECIDE(add, set_unless_overflow(vpe, &rd, (int64_t)signed_rs + signed_rt))
DECIDE(sub, set_unless_overflow(vpe, &rd, (int64_t)signed_rs - signed_rt))

static uint64_t hi_lo(const struct vpe *vpe)
{
    return (uint64_t)vpe->hi[0] << 32 | vpe->lo[0];
}

static void set_hi_lo(struct vpe *vpe, uint64_t value)
{
    vpe->hi[0] = (uint32_t)(value >> 32);
    vpe->lo[0] = (uint32_t)value;
}

static uint64_t signed_product(const struct vpe *vpe, uint32_t word)
{
    return (uint64_t)((int64_t)signed_rs * signed_rt);
}

static uint64_t unsigned_product(const struct vpe *vpe, uint32_t word)
{
    return (uint64_t)rs * rt;
}

/* The architecture leaves division by zero unpredictable. Here it divides by one, as QEMU does. */
static void divide(struct vpe *vpe, int64_t dividend, int64_t divisor)
{
    divisor += divisor == 0;
    vpe->lo[0] = (uint32_t)(dividend / divisor);
    vpe->hi[0] = (uint32_t)(dividend % divisor);
}

COMPUTE(mul, rd = rs * rt)
COMPUTE(mult, set_hi_lo(vpe, signed_product(vpe, word)))
COMPUTE(multu, set_hi_lo(vpe, unsigned_product(vpe, word)))
COMPUTE(madd, set_hi_lo(vpe, hi_lo(vpe) + signed_product(vpe, word)))
COMPUTE(maddu, set_hi_lo(vpe, hi_lo(vpe) + unsigned_product(vpe, word)))
COMPUTE(msub, set_hi_lo(vpe, hi_lo(vpe) - signed_product(vpe, word)))
COMPUTE(msubu, set_hi_lo(vpe, hi_lo(vpe) - unsigned_product(vpe, word)))
COMPUTE(div, divide(vpe, signed_rs, signed_rt))
COMPUTE(divu, divide(vpe, rs, rt))
COMPUTE(mfhi, rd = vpe->hi[0])
COMPUTE(mflo, rd = vpe->lo[0])
COMPUTE(mthi, vpe->hi[0] = rs)
COMPUTE(mtlo, vpe->lo[0] = rs)

static uint32_t leading_zeroes(uint32_t value)
{
    return value ? (uint32_t)__builtin_clz(value) : 32;
}

/* A field that does not fit the word is unpredictable: EXT gives the part that does, and INS changes nothing. */
COMPUTE(ext, rt = (rs >> SA(word)) & BITS(RD(word), 0))
COMPUTE(ins, rt = bits_merge(rt, BITS(RD(word), SA(word)), rs << SA(word)))
COMPUTE(wsbh, rd = rotate_right(__builtin_bswap32(rt), 16))
COMPUTE(seb, rd = sign_extend(rt, 8))
COMPUTE(seh, rd = sign_extend(rt, 16))
COMPUTE(clz, rd = leading_zeroes(rs))
COMPUTE(clo, rd = leading_zeroes(~rs))

static enum step trap_if(struct vpe *vpe, bool condition)
{
    return condition ? raise_exception(vpe, EXC_TR, "a trap's condition holds") : STEP_NEXT;
}

DECIDE(tge, trap_if(vpe, signed_rs >= signed_rt))
DECIDE(tgeu, trap_if(vpe, rs >= rt))
DECIDE(tlt, trap_if(vpe, signed_rs < signed_rt))
DECIDE(tltu, trap_if(vpe, rs < rt))
DECIDE(teq, trap_if(vpe, rs == rt))
DECIDE(tne, trap_if(vpe, rs != rt))
DECIDE(tgei, trap_if(vpe, signed_rs >= (int32_t)SIMM(word)))
DECIDE(tgeiu, trap_if(vpe, rs >= SIMM(word)))
DECIDE(tlti, trap_if(vpe, signed_rs < (int32_t)SIMM(word)))
DECIDE(tltiu, trap_if(vpe, rs < SIMM(word)))
DECIDE(teqi, trap_if(vpe, rs == SIMM(word)))
DECIDE(tnei, trap_if(vpe, rs != SIMM(word)))
DECIDE(syscall, ((void)word, raise_exception(vpe, EXC_SYS, "SYSCALL")))
DECIDE(break, ((void)word, raise_exception(vpe, EXC_BP, "BREAK")))

/* The link is written whether or not the branch is taken, and after its operands have been read. */
static enum step with_link(struct vpe *vpe, uint32_t reg, enum step step)
{
    vpe->gpr[reg] = vpe->pc + 8;
    return step;
}

static enum step jump(struct vpe *vpe, uint32_t target)
{
    vpe->target = target;
    return STEP_BRANCH;
}

DECIDE(beq, vpe_branch(vpe, word, rs == rt))
DECIDE(bne, vpe_branch(vpe, word, rs != rt))
DECIDE(blez, vpe_branch(vpe, word, signed_rs <= 0))
DECIDE(bgtz, vpe_branch(vpe, word, signed_rs > 0))
DECIDE(bltz, vpe_branch(vpe, word, signed_rs < 0))
DECIDE(bgez, vpe_branch(vpe, word, signed_rs >= 0))
DECIDE(bltzal, with_link(vpe, GPR_RA, op_bltz(vpe, word)))
DECIDE(bgezal, with_link(vpe, GPR_RA, op_bgez(vpe, word)))

DECIDE(beql, vpe_branch_likely(vpe, word, rs == rt))
DECIDE(bnel, vpe_branch_likely(vpe, word, rs != rt))
DECIDE(blezl, vpe_branch_likely(vpe, word, signed_rs <= 0))
DECIDE(bgtzl, vpe_branch_likely(vpe, word, signed_rs > 0))
DECIDE(bltzl, vpe_branch_likely(vpe, word, signed_rs < 0))
DECIDE(bgezl, vpe_branch_likely(vpe, word, signed_rs >= 0))
DECIDE(bltzall, with_link(vpe, GPR_RA, op_bltzl(vpe, word)))
DECIDE(bgezall, with_link(vpe, GPR_RA, op_bgezl(vpe, word)))

DECIDE(j, jump(vpe, jump_target(vpe->pc, word)))
DECIDE(jr, jump(vpe, rs))
DECIDE(jal, with_link(vpe, GPR_RA, op_j(vpe, word)))
DECIDE(jalr, with_link(vpe, RD(word), op_jr(vpe, word)))

#undef rs
#undef rt
#undef rd

#endif
