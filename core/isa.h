/* The instruction table, which feeds the decoder, the disassembler and the translator. Its rows are in isa/. */
#ifndef CORE_ISA_H
#define CORE_ISA_H

#include <stdatomic.h>

#include "base/bits.h"

struct vpe;

/* How an instruction ended. */
enum step {
    STEP_ABORT,  /* it did not retire: an exception has been taken, or it must be tried again */
    STEP_NEXT,   /* on to the next one */
    STEP_BRANCH, /* its delay slot is next, and then vpe->target */
    STEP_SKIP,   /* its delay slot is nullified */
    STEP_JUMP,   /* straight to vpe->target */
};

static inline enum step retire_if(bool succeeded)
{
    return succeeded ? STEP_NEXT : STEP_ABORT;
}

/* What must be present and enabled. The interpreter checks it, so an instruction's own function does not. */
enum unit { UNIT_BASE, UNIT_CP0, UNIT_FPU, UNIT_COP2, UNIT_DSP, UNIT_DSP2, UNIT_MSA, UNITS };

/* What the translator may assume without knowing the instruction. */
enum effect {
    EFFECT_COMPUTE, /* changes only general, accumulator or unit registers, or raises an exception */
    EFFECT_LOAD,    /* the same, reading memory */
    EFFECT_STORE,   /* writes memory */
    EFFECT_BRANCH,  /* has a delay slot, and a 16-bit offset */
    EFFECT_LIKELY,  /* the same, nullifying the slot when not taken */
    EFFECT_JUMP,    /* has a delay slot, and another kind of target */
    EFFECT_SYSTEM,  /* anything else */
    EFFECT_LEAVE,   /* the same, and the next word may well not be an instruction */
};

enum insn {
#define INSN(name, ...) INSN_##name,
#include "core/isa/all.def"
    INSNS
};

typedef enum step insn_fn(struct vpe *vpe, uint32_t word);

#define INSN(name, ...) insn_fn op_##name;
#include "core/isa/all.def"

struct insn_row {
    insn_fn *execute;
    uint32_t match, mask;
    enum unit unit;
    enum effect effect;
    const char *syntax;
};

extern const struct insn_row isa_table[INSNS];

/* The first row that matches. The last matches everything. */
enum insn isa_search(uint32_t word);

/* Remembers isa_search by word. All zeroes is a valid start. Any number of threads may share one. */
enum { DECODER_BITS = 14 };
struct decoder {
    _Atomic uint64_t known[1 << DECODER_BITS];
};

static inline enum insn isa_decode(struct decoder *decoder, uint32_t word)
{
    _Atomic uint64_t *slot = &decoder->known[(word * UINT32_C(0x9e3779b1)) >> (32 - DECODER_BITS)];
    uint64_t known = atomic_load_explicit(slot, memory_order_relaxed);
    if (UNLIKELY((uint32_t)known != word)) {
        known = (uint64_t)isa_search(word) << 32 | word;
        atomic_store_explicit(slot, known, memory_order_relaxed);
    }
    return (enum insn)(known >> 32);
}

/* The fields of an instruction word. */
#define RS(word)   (((word) >> 21) & 31)
#define RT(word)   (((word) >> 16) & 31)
#define RD(word)   (((word) >> 11) & 31)
#define SA(word)   (((word) >> 6) & 31)
#define SEL(word)  ((word)&7)
#define UIMM(word) ((word)&0xffff)
#define SIMM(word) sign_extend(word, 16)
#define ACC(word)  (((word) >> 11) & 3)

static inline uint32_t branch_target(uint32_t pc, uint32_t word)
{
    return pc + 4 + (SIMM(word) << 2);
}

static inline uint32_t jump_target(uint32_t pc, uint32_t word)
{
    return bits_merge(pc + 4, BITS(27, 0), word << 2);
}

enum { GPR_RA = 31 };

#endif
