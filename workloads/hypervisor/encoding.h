/* Fields and opcodes of the instructions that the hypervisor emulates. */
#ifndef HYPERVISOR_ENCODING_H
#define HYPERVISOR_ENCODING_H

#include "runtime/cp0.h"

#define INSN_OPCODE   BITS(31, 26)
#define INSN_RS       BITS(25, 21)
#define INSN_RT       BITS(20, 16)
#define INSN_RD       BITS(15, 11)
#define INSN_TARGET   BITS(25, 0)
#define INSN_CO       BIT(25)
#define INSN_FUNCTION BITS(5, 0)
#define INSN_SEL      BITS(2, 0)

#define BC1_CC     BITS(20, 18)
#define BC1_TRUE   BIT(16)
#define BZ_NONZERO BIT(23) /* in BZ.df; BZ.V has it too */
#define BZ_FORMAT  BITS(22, 21)

enum opcode {
    OP_SPECIAL = 0x00,
    OP_REGIMM = 0x01,
    OP_J = 0x02,
    OP_JAL = 0x03,
    OP_BEQ = 0x04,
    OP_BNE = 0x05,
    OP_BLEZ = 0x06,
    OP_BGTZ = 0x07,
    OP_COP0 = 0x10,
    OP_COP1 = 0x11,
    OP_SPECIAL3 = 0x1f,
    OP_LB = 0x20,
    OP_LH = 0x21,
    OP_LW = 0x23,
    OP_LBU = 0x24,
    OP_LHU = 0x25,
    OP_SB = 0x28,
    OP_SH = 0x29,
    OP_SW = 0x2b,
    OP_CACHE = 0x2f,
};

enum { RS_MFC0 = 0x00, RS_MTC0 = 0x04, RS_BC1 = 0x08, RS_BZ_DF = 0x18 };
enum { RT_BGEZ = 0x01, RT_BPOSGE32 = 0x1c };
enum { FUNCTION_WAIT = 0x20, FUNCTION_CACHEE = 0x1b };

#endif
