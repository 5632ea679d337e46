/* Every integer instruction against arithmetic. The compiler works out the expected values, so no MIPS code does. */
#include "harness.h"

/* clang-format off */
#define ACROSS(f, a) {f(a, 0u), f(a, 1u), f(a, 31u), f(a, 0x80u), f(a, 0x7fffu), f(a, 0x8021u), f(a, 0x12345678u), \
                      f(a, 0x7fffffffu), f(a, 0x80000000u), f(a, 0xdeadbeefu), f(a, 0xffffffffu)}
#define TABLE(f) {ACROSS(f, 0u), ACROSS(f, 1u), ACROSS(f, 31u), ACROSS(f, 0x80u), ACROSS(f, 0x7fffu), \
                  ACROSS(f, 0x8021u), ACROSS(f, 0x12345678u), ACROSS(f, 0x7fffffffu), ACROSS(f, 0x80000000u), \
                  ACROSS(f, 0xdeadbeefu), ACROSS(f, 0xffffffffu)}

#define S(x)    ((int64_t)(int32_t)(x))
#define U(x)    ((uint64_t)(uint32_t)(x))
#define SIMM(x) ((uint32_t)(int16_t)(x))
#define UIMM(x) ((x) & 0xffff)
#define OLD     0x0123456789abcdefull /* HI and LO beforehand; its low half is the destination's */
#define TRAPS   (1ull << 32)

#define SECOND(a, b) (b)
#define ADDU(a, b)   U((a) + (b))
#define SUBU(a, b)   U((a) - (b))
#define FITS(sum)    ((sum) == S(sum) ? U(sum) : TRAPS)
#define ADD(a, b)    FITS(S(a) + S(b))
#define SUB(a, b)    FITS(S(a) - S(b))
#define AND(a, b)    ((a) & (b))
#define OR(a, b)     ((a) | (b))
#define XOR(a, b)    ((a) ^ (b))
#define NOR(a, b)    U(~((a) | (b)))
#define SLT(a, b)    (S(a) < S(b))
#define SLTU(a, b)   (S(U(a) / 2) * 2 + (a) % 2 < S(U(b) / 2) * 2 + (b) % 2)
#define SLL(a, b)    U((a) << (b) % 32)
#define SRL(a, b)    ((a) >> (b) % 32)
#define SRA(a, b)    U(S(a) >> (b) % 32)
#define ROTR(a, b)   U((U(a) << 32 | (a)) >> (b) % 32)
#define MOVZ(a, b)   ((b) == 0 ? (a) : U(OLD))
#define MOVN(a, b)   ((b) != 0 ? (a) : U(OLD))
#define MUL(a, b)    U((a) * U(b))
#define CLZ(a, b)    (uint64_t)(__builtin_clzll(U(a) * 2 + 1) - 31)
#define CLO(a, b)    CLZ(~(a), b)
#define SEB(a, b)    U((int8_t)(a))
#define SEH(a, b)    SIMM(a)
#define WSBH(a, b)   (((a) & 0x00ff00ff) << 8 | ((a) >> 8 & 0x00ff00ff))
#define ADDI(a, b)   ADD(a, SIMM(b))
#define ADDIU(a, b)  ADDU(a, SIMM(b))
#define SLTI(a, b)   SLT(a, SIMM(b))
#define SLTIU(a, b)  SLTU(a, SIMM(b))
#define ANDI(a, b)   AND(a, UIMM(b))
#define ORI(a, b)    OR(a, UIMM(b))
#define XORI(a, b)   XOR(a, UIMM(b))
#define LUI(a, b)    (UIMM(b) << 16)

#define MULT(a, b)  (uint64_t)(S(a) * S(b))
#define MULTU(a, b) (U(a) * (b))
#define MADD(a, b)  (OLD + MULT(a, b))
#define MADDU(a, b) (OLD + MULTU(a, b))
#define MSUB(a, b)  (OLD - MULT(a, b))
#define MSUBU(a, b) (OLD - MULTU(a, b))
#define DIV(a, b)   (U(S(a) % S((b) + !(b))) << 32 | U(S(a) / S((b) + !(b))))
#define DIVU(a, b)  (U((a) % ((b) + !(b))) << 32 | (a) / ((b) + !(b)))

#define TRAP_IF(condition) ((condition) ? TRAPS : U(OLD))
#define TEQ(a, b)   TRAP_IF(!XOR(a, b))
#define TNE(a, b)   TRAP_IF(XOR(a, b) != 0)
#define TLT(a, b)   TRAP_IF(SLT(a, b))
#define TLTU(a, b)  TRAP_IF(SLTU(a, b))
#define TGE(a, b)   TRAP_IF(!SLT(a, b))
#define TGEU(a, b)  TRAP_IF(!SLTU(a, b))
#define TEQI(a, b)  TEQ(a, SIMM(b))
#define TNEI(a, b)  TNE(a, SIMM(b))
#define TLTI(a, b)  TLT(a, SIMM(b))
#define TLTIU(a, b) TLTU(a, SIMM(b))
#define TGEI(a, b)  TGE(a, SIMM(b))
#define TGEIU(a, b) TGEU(a, SIMM(b))
/* clang-format on */

enum { EDGES = 11 };
typedef uint64_t table[EDGES][EDGES];
static const uint32_t edges[EDGES] = ACROSS(SECOND, 0);

/* Where the second operand goes, if not in a1. */
#define IMMEDIATE BITS(15, 0)
#define SHIFT     BITS(10, 6)

static void check_result(const char *name, uint32_t word, uint32_t field, uint32_t exc_code, const table expected)
{
    for (uint32_t b = 0; b < EDGES; b++) {
        const uint32_t code = code_of(word | TO_FIELD(edges[b], field));
        for (uint32_t a = 0; a < EDGES; a++) {
            const bool traps = expected[a][b] == TRAPS;
            note(name, a << 4 | b);
            A0 = edges[a];
            A1 = edges[b];
            V0 = (uint32_t)OLD;
            CHECK_EQ(run(ROOT_KERNEL, code), traps ? IN_ROOT(exc_code) : FINISHED);
            CHECK_EQ(V0, (uint32_t)(traps ? OLD : expected[a][b]));
        }
    }
}

#define CHECK_RESULT(text, field, exc_code, f)                                                                         \
    check_result(text, word_at(CODE(text)), field, exc_code, __extension__({                                           \
                     static const table expected = TABLE(f);                                                           \
                     expected;                                                                                         \
                 }))

CASE(arithmetic_and_logic)
{
    CHECK_RESULT("add $v0, $a0, $a1", 0, EXC_OV, ADD);
    CHECK_RESULT("sub $v0, $a0, $a1", 0, EXC_OV, SUB);
    CHECK_RESULT("addu $v0, $a0, $a1", 0, 0, ADDU);
    CHECK_RESULT("subu $v0, $a0, $a1", 0, 0, SUBU);
    CHECK_RESULT("and $v0, $a0, $a1", 0, 0, AND);
    CHECK_RESULT("or $v0, $a0, $a1", 0, 0, OR);
    CHECK_RESULT("xor $v0, $a0, $a1", 0, 0, XOR);
    CHECK_RESULT("nor $v0, $a0, $a1", 0, 0, NOR);
    CHECK_RESULT("slt $v0, $a0, $a1", 0, 0, SLT);
    CHECK_RESULT("sltu $v0, $a0, $a1", 0, 0, SLTU);
    CHECK_RESULT("movz $v0, $a0, $a1", 0, 0, MOVZ);
    CHECK_RESULT("movn $v0, $a0, $a1", 0, 0, MOVN);
    CHECK_RESULT("mul $v0, $a0, $a1", 0, 0, MUL);
    CHECK_RESULT("clz $v0, $a0", 0, 0, CLZ);
    CHECK_RESULT("clo $v0, $a0", 0, 0, CLO);
    CHECK_RESULT("seb $v0, $a0", 0, 0, SEB);
    CHECK_RESULT("seh $v0, $a0", 0, 0, SEH);
    CHECK_RESULT("wsbh $v0, $a0", 0, 0, WSBH);
}

CASE(immediates)
{
    CHECK_RESULT("addi $v0, $a0, 0", IMMEDIATE, EXC_OV, ADDI);
    CHECK_RESULT("addiu $v0, $a0, 0", IMMEDIATE, 0, ADDIU);
    CHECK_RESULT("slti $v0, $a0, 0", IMMEDIATE, 0, SLTI);
    CHECK_RESULT("sltiu $v0, $a0, 0", IMMEDIATE, 0, SLTIU);
    CHECK_RESULT("andi $v0, $a0, 0", IMMEDIATE, 0, ANDI);
    CHECK_RESULT("ori $v0, $a0, 0", IMMEDIATE, 0, ORI);
    CHECK_RESULT("xori $v0, $a0, 0", IMMEDIATE, 0, XORI);
    CHECK_RESULT("lui $v0, 0", IMMEDIATE, 0, LUI);
}

CASE(shifts)
{
    CHECK_RESULT("sll $v0, $a0, 0", SHIFT, 0, SLL);
    CHECK_RESULT("srl $v0, $a0, 0", SHIFT, 0, SRL);
    CHECK_RESULT("sra $v0, $a0, 0", SHIFT, 0, SRA);
    CHECK_RESULT("rotr $v0, $a0, 0", SHIFT, 0, ROTR);
    CHECK_RESULT("sllv $v0, $a0, $a1", 0, 0, SLL);
    CHECK_RESULT("srlv $v0, $a0, $a1", 0, 0, SRL);
    CHECK_RESULT("srav $v0, $a0, $a1", 0, 0, SRA);
    CHECK_RESULT("rotrv $v0, $a0, $a1", 0, 0, ROTR);
}

CASE(traps)
{
    CHECK_RESULT("teq $a0, $a1", 0, EXC_TR, TEQ);
    CHECK_RESULT("tne $a0, $a1", 0, EXC_TR, TNE);
    CHECK_RESULT("tlt $a0, $a1", 0, EXC_TR, TLT);
    CHECK_RESULT("tltu $a0, $a1", 0, EXC_TR, TLTU);
    CHECK_RESULT("tge $a0, $a1", 0, EXC_TR, TGE);
    CHECK_RESULT("tgeu $a0, $a1", 0, EXC_TR, TGEU);
    CHECK_RESULT("teqi $a0, 0", IMMEDIATE, EXC_TR, TEQI);
    CHECK_RESULT("tnei $a0, 0", IMMEDIATE, EXC_TR, TNEI);
    CHECK_RESULT("tlti $a0, 0", IMMEDIATE, EXC_TR, TLTI);
    CHECK_RESULT("tltiu $a0, 0", IMMEDIATE, EXC_TR, TLTIU);
    CHECK_RESULT("tgei $a0, 0", IMMEDIATE, EXC_TR, TGEI);
    CHECK_RESULT("tgeiu $a0, 0", IMMEDIATE, EXC_TR, TGEIU);
}

static void check_accumulator(const char *name, uint32_t code, const table expected)
{
    for (uint32_t a = 0; a < EDGES; a++) {
        for (uint32_t b = 0; b < EDGES; b++) {
            note(name, a << 4 | b);
            A0 = edges[a];
            A1 = edges[b];
            V0 = (uint32_t)OLD;
            V1 = OLD >> 32;
            CHECK_EQ(run(ROOT_KERNEL, code), FINISHED);
            if (A1 == 0 && strncmp(name, "div", 3) == 0)
                continue; /* the result is unpredictable */
            CHECK_EQ(V0, (uint32_t)expected[a][b]);
            CHECK_EQ(V1, expected[a][b] >> 32);
        }
    }
}

#define CHECK_ACCUMULATOR(text, f)                                                                                     \
    check_accumulator(text, CODE("mtlo $v0; mthi $v1;" text "; mflo $v0; mfhi $v1"), __extension__({                   \
                          static const table expected = TABLE(f);                                                      \
                          expected;                                                                                    \
                      }))

CASE(multiplication_and_division)
{
    CHECK_ACCUMULATOR("mult $a0, $a1", MULT);
    CHECK_ACCUMULATOR("multu $a0, $a1", MULTU);
    CHECK_ACCUMULATOR("madd $a0, $a1", MADD);
    CHECK_ACCUMULATOR("maddu $a0, $a1", MADDU);
    CHECK_ACCUMULATOR("msub $a0, $a1", MSUB);
    CHECK_ACCUMULATOR("msubu $a0, $a1", MSUBU);
    CHECK_ACCUMULATOR("div $0, $a0, $a1", DIV);
    CHECK_ACCUMULATOR("divu $0, $a0, $a1", DIVU);
}

CASE(bit_fields_of_every_size_and_place)
{
    const uint32_t ext = word_at(CODE("ext $v0, $a0, 0, 1")), ins = word_at(CODE("ins $v0, $a0, 0, 1"));
    A0 = 0xdeadbeef;
    for (uint32_t low = 0; low < 32; low++) {
        for (uint32_t high = low; high < 32; high++) {
            note("bits", high << 8 | low);
            run(ROOT_KERNEL, code_of(ext | (high - low) << 11 | low << 6));
            CHECK_EQ(V0, (A0 & BITS(high, low)) >> low);
            V0 = 0x12345678;
            run(ROOT_KERNEL, code_of(ins | high << 11 | low << 6));
            CHECK_EQ(V0, (0x12345678 & ~BITS(high, low)) | (A0 << low & BITS(high, low)));
        }
    }
}

CASE(register_0_stays_0)
{
    A0 = (uint32_t)pages[0];
    V0 = 1;
    CHECK_EQ(RUN(ROOT_KERNEL, "addiu $0, $0, 5; or $v0, $0, $0; lw $0, 0($a0); or $v0, $0; mfc0 $0, $16; or $v0, $0;"
                              "ll $0, 0($a0); sc $0, 4($a0); or $v0, $0; rdhwr $0, $3; or $v0, $0"),
             FINISHED);
    CHECK_EQ(V0, 0);
    CHECK_EQ(RUN(ROOT_KERNEL, "lw $0, 1($a0)"), IN_ROOT(EXC_ADEL));
    CHECK_EQ(RUN(ROOT_KERNEL, "add $0, $a0, $a0"), IN_ROOT(EXC_OV));
}

/* Bit 0 of v0 says that the slot ran, and bit 1 that the branch fell through. */
#define BRANCH(text) CODE(text ", 1f; ori $v0, 1; ori $v0, 2; 1:")

CASE(branches_and_their_likely_forms)
{
    enum { BELOW = 1, ZERO = 2, ABOVE = 4 };
    static const uint32_t values[] = {0x80000000, 0xffffffff, 0, 1, 0x7fffffff};
    const struct {
        uint32_t plain, likely, taken_when;
        bool links;
    } branches[] = {
        {BRANCH("beq $a0, $a1"), BRANCH("beql $a0, $a1"), ZERO, false},
        {BRANCH("bne $a0, $a1"), BRANCH("bnel $a0, $a1"), BELOW | ABOVE, false},
        {BRANCH("blez $a0"), BRANCH("blezl $a0"), BELOW | ZERO, false},
        {BRANCH("bgtz $a0"), BRANCH("bgtzl $a0"), ABOVE, false},
        {BRANCH("bltz $a0"), BRANCH("bltzl $a0"), BELOW, false},
        {BRANCH("bgez $a0"), BRANCH("bgezl $a0"), ZERO | ABOVE, false},
        {BRANCH("bltzal $a0"), BRANCH("bltzall $a0"), BELOW, true},
        {BRANCH("bgezal $a0"), BRANCH("bgezall $a0"), ZERO | ABOVE, true},
    };
    EACH (branch, branches) {
        EACH (value, values) {
            const bool taken = branch->taken_when & (*value == 0 ? ZERO : *value >> 31 ? BELOW : ABOVE);
            note("a0", A0 = *value);
            V0 = RA = 0;
            run(ROOT_KERNEL, branch->plain);
            CHECK_EQ(V0, taken ? 1 : 3);
            CHECK_EQ(RA, branch->links ? start + 8 : 0);
            V0 = RA = 0;
            run(ROOT_KERNEL, branch->likely);
            CHECK_EQ(V0, taken ? 1 : 2);
            CHECK_EQ(RA, branch->links ? start + 8 : 0);
        }
    }
}

CASE(a_branch_decides_before_its_slot_runs)
{
    RUN(ROOT_KERNEL, "beqz $a0, 1f; li $a0, 1; li $v0, 2; 1:");
    CHECK_EQ(V0, 0);
    A0 = CODE("li $v0, 4");
    CHECK_EQ(RUN(ROOT_KERNEL, "jalr.hb $v1, $a0; move $a0, $v1; li $v0, 2"), FINISHED);
    CHECK_EQ(V0, 4);
    CHECK_EQ(A0, start + 8);
}

CASE(a_jump_stays_in_the_region_of_its_slot)
{
    CHECK_EQ(RUN(ROOT_USER, "jal 1f; move $v0, $ra; break; 1: j 2f; li $v1, 1; break; 2:"), FINISHED);
    CHECK_EQ(V0, start + 8);
    CHECK_EQ(V1, 1);

    map_root(FREE_ENTRY, 0, 0x0fffe000, 0, LO(PAGE(0), VALID));
    map_root(FREE_ENTRY + 1, 0, 0x10000000, LO(PAGE(1), VALID), 0);
    pages[0][1023] = 0x08000000 | 0x2000 >> 2; /* j 0x2000 */
    pages[1][0] = 0;
    CHECK_EQ(resume_at(0x0ffffffc), IN_ROOT(EXC_TLBL));
    CHECK_EQ(trap.epc, 0x10002000);
}
