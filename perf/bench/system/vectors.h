/* Each of these programs has its handlers in assembly, in a page that starts at `vectors`. */
#ifndef BENCH_VECTORS_H
#define BENCH_VECTORS_H

#include "runtime/cp0.h"

#ifdef __ASSEMBLER__
#include "runtime/asm.h"

/* clang-format off */
.macro begin_vectors
        .set    noreorder
        .text
        .balign 4096
FUNCTION(vectors)
.endm

/* Counts the exception in v0, and returns past the instruction that raised it. */
.macro count_and_return
        mfc0    k0, CP0_EPC
        addiu   v0, 1
        addiu   k0, 4
        mtc0    k0, CP0_EPC
        ehb
        eret
.endm

.macro return_in_root
        mtc0    zero, CP0_GUESTCTL0
        mfc0    k0, CP0_EPC
        addiu   k0, 4
        mtc0    k0, CP0_EPC
        ehb
        eret
.endm
/* clang-format on */
#else
#include "harness/bench.h"

extern const char vectors[];

static inline void install_vectors(void)
{
    mtc0(CP0_EBASE, (uintptr_t)vectors);
    instruction(ehb);
}

/* Runs an instruction that traps, and returns how many traps count_and_return has counted. */
#define TRAP_OFTEN(name, times)                                                                                        \
    __extension__({                                                                                                    \
        register uint32_t counted __asm__("$2") = 0;                                                                   \
        for (uint32_t left = (times); left; left--)                                                                    \
            __asm__ volatile(#name : "+r"(counted));                                                                   \
        counted;                                                                                                       \
    })

static inline uint32_t entrylo_for(const volatile void *page)
{
    return TO_FIELD(physical_address(page) / PAGE_SIZE, ENTRYLO_PFN) | TO_FIELD(CCA_COHERENT, ENTRYLO_C) | ENTRYLO_D |
           ENTRYLO_V;
}
#endif

#endif
