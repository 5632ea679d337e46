/*
 * Self-checking tests of one VPE. A case is a C function that plays the hypervisor: it runs in root kernel mode with
 * Status.EXL set, prepares CP0, and runs a few instructions in some mode until they end or either context takes an
 * exception.
 *
 *     CASE(wait_exits_from_a_guest)
 *     {
 *         CHECK_EQ(RUN(GUEST_KERNEL, "nop; wait"), EXIT(GEXC_GPSI));
 *         CHECK_EQ(trap.epc, start + 4);
 *     }
 *
 * Each case starts with CP0 cleared, GuestCtl0 = OPEN_GUEST and guest 1 resident. The first 2 MiB of memory, which
 * hold the program, are mapped to themselves for root and for guests 1 and 2, by the TLB entries below FREE_ENTRY.
 * Arguments name the cases to run; with none, all run.
 */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include "runtime/cp0.h"
#include "runtime/runtime.h"

/* Cases and checks */

struct test_case {
    const char *name;
    void (*body)(void);
    struct test_case *next;
};

void add_case(struct test_case *test);

#define CASE(name)                                                                                                     \
    static void name(void);                                                                                            \
    __attribute__((constructor)) static void add_##name(void)                                                          \
    {                                                                                                                  \
        static struct test_case test = {#name, name, NULL};                                                            \
        add_case(&test);                                                                                               \
    }                                                                                                                  \
    static void name(void)

void check_equal(uint32_t actual, uint32_t expected, const char *text, const char *file, int line);

#define CHECK_EQ(actual, expected) check_equal((actual), (expected), #actual, __FILE_NAME__, __LINE__)
#define CHECK(condition)           check_equal(!!(condition), true, #condition, __FILE_NAME__, __LINE__)

/* Says which row of a table the next failures belong to. */
void note(const char *text, uint32_t number);

#define EACH(item, array) for (__typeof__ (&(array)[0])(item) = (array); (item) != (array) + COUNT_OF(array); (item)++)

/* Puts the VPE back as a case finds it. */
void reset_state(void);

/* Running code */

enum mode { ROOT_KERNEL, ROOT_SUPERVISOR, ROOT_USER, GUEST_KERNEL, GUEST_SUPERVISOR, GUEST_USER };

/* How a run ended. */
enum { FINISHED = 0, RESET_VECTOR = 0x400, CACHE_ERROR_VECTOR, DEBUG_VECTOR };
#define IN_ROOT(exc_code)  (0x100u | (exc_code))
#define IN_GUEST(exc_code) (0x200u | (exc_code))
#define EXIT(gexc_code)    (0x300u | (gexc_code))
#define IN_OWN(mode, code) ((mode) >= GUEST_KERNEL ? IN_GUEST(code) : IN_ROOT(code))

/* The registers of the context that took the exception, as its handler found them. */
struct trap {
    uint32_t outcome;
    uint32_t vector, offset; /* the handler's address, and its place in the page */
    uint32_t status, cause, epc, badvaddr, badinstr, badinstrp;
};

extern struct trap trap;
extern uint32_t start;   /* the address at which the latest run began */
extern uint32_t gpr[32]; /* loaded before code runs and stored after, but for k0 and k1 */

#define V0 gpr[2]
#define V1 gpr[3]
#define A0 gpr[4]
#define A1 gpr[5]
#define A2 gpr[6]
#define A3 gpr[7]
#define RA gpr[31]

/* The address of some assembly, in noreorder mode. The code after it marks k1 and traps, from any mode. */
#define CODE(text)                                                                                                     \
    __extension__({                                                                                                    \
        uint32_t code_;                                                                                                \
        __asm__(".pushsection .text.cases, \"ax\"; .set push; .set noreorder; .set eva; .set xpa\n"                    \
                "99: " text "\n li $k1, 1; hypcall; .set pop; .popsection; la %0, 99b"                                 \
                : "=r"(code_));                                                                                        \
        code_;                                                                                                         \
    })

/* The same for one instruction word that is known only at run time. */
uint32_t code_of(uint32_t word);

/* Sets GM and KSU, clears the guest's EXL, and starts the code: from useg, unless in kernel mode. */
uint32_t run(enum mode mode, uint32_t code);
#define RUN(mode, text) run(mode, CODE(text))

/* Sets GM alone. After a guest's exception, the code acts as the guest's handler. */
uint32_t enter_guest(uint32_t code);

/* Changes nothing, and goes on by ERET, or by DERET from debug mode. */
uint32_t resume_at(uint32_t pc);

/* Runs code in the case's own mode. */
uint32_t jump_to(uint32_t code);

static inline uint32_t word_at(uint32_t address)
{
    return *(const volatile uint32_t *)(KSEG0 | (address & KSEG_MASK));
}

/* CP0 */

#define OPEN_GUEST (GUESTCTL0_CP0 | GUESTCTL0_AT | GUESTCTL0_GT | GUESTCTL0_CG | GUESTCTL0_CF)

/* For macros that pass a register's name on, by which time it is two arguments. */
#define MOVE_FROM(move, ...)      CP0_READ(#move " %0, " CP0_TEXT(__VA_ARGS__))
#define MOVE_TO(move, value, ...) CP0_WRITE(#move " %z0, " CP0_TEXT(__VA_ARGS__), value)

#define CP0_CHANGE(from, to, text, mask, bits)                                                                         \
    CP0_WRITE(to " %z0, " text, (CP0_READ(from " %0, " text) & ~(mask)) | (bits))

#define root_set(reg, bits)           CP0_CHANGE("mfc0", "mtc0", CP0_TEXT(reg), 0u, bits)
#define root_clear(reg, bits)         CP0_CHANGE("mfc0", "mtc0", CP0_TEXT(reg), bits, 0u)
#define root_field(reg, mask, value)  CP0_CHANGE("mfc0", "mtc0", CP0_TEXT(reg), mask, TO_FIELD(value, mask))
#define guest_set(reg, bits)          CP0_CHANGE("mfgc0", "mtgc0", CP0_TEXT(reg), 0u, bits)
#define guest_clear(reg, bits)        CP0_CHANGE("mfgc0", "mtgc0", CP0_TEXT(reg), bits, 0u)
#define guest_field(reg, mask, value) CP0_CHANGE("mfgc0", "mtgc0", CP0_TEXT(reg), mask, TO_FIELD(value, mask))

/* Memory */

enum { FREE_ENTRY = 3, PAGES = 4 };

/* Word 0 of page n holds MARK(n), and the rest is zero. The first page is an even one. */
extern volatile uint32_t pages[PAGES][PAGE_SIZE / 4];
#define MARK(n) (0xda7a0000u + (n))
#define PAGE(n) physical_address(pages[n])

/* An EntryLo value. */
#define VALID              (ENTRYLO_V | TO_FIELD(CCA_COHERENT, ENTRYLO_C))
#define WRITABLE           (VALID | ENTRYLO_D)
#define LO(address, flags) ((address) >> 12 << 6 | (flags))

/* Write one entry of either TLB, with PageMask as it stands. EntryHi and RID are kept. */
void map_root(uint32_t index, uint32_t guest_id, uint32_t entryhi, uint32_t entrylo0, uint32_t entrylo1);
void map_guest(uint32_t index, uint32_t guest_id, uint32_t entryhi, uint32_t entrylo0, uint32_t entrylo1);

#endif
