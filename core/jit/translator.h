/*
 * Turns a region into x86-64, and gives the emitters of single instructions what they need. One thread at a time uses
 * a translator, under the cache's lock.
 *
 * In translated code RAX and RCX are scratch, as are XMM0 to XMM8; the three named below are fixed, and the rest
 * hold general registers. A block charges all its cycles on entry. An instruction's slow path has the interpreter run
 * it from the start, so native code must change nothing before its last jump there.
 */
#ifndef CORE_JIT_TRANSLATOR_H
#define CORE_JIT_TRANSLATOR_H

#include "core/jit/held.h"
#include "core/jit/region.h"

#define REG_VPE    RBP
#define REG_SPACE  R14
#define REG_BUDGET R15

/* REG_VPE points this far into the VPE, so that one-byte offsets reach twice as much of it. */
enum { VPE_BIAS = 128 };

static inline struct x86_operand vpe_operand(size_t offset)
{
    return x86_at(REG_VPE, (int32_t)offset - VPE_BIAS);
}

#define VPE_FIELD(member) vpe_operand(offsetof(struct vpe, member))

/* Why translated code returned. */
enum jit_outcome {
    OUTCOME_LOOK_UP, /* it has no code for the PC, or no budget */
    OUTCOME_TAIL,    /* the block at the PC is longer than the budget */
};

/* Instructions that translated code wants interpreted. With none, it wants the rest of a block, and will not go on. */
struct site;
typedef bool site_fn(struct vpe *vpe, const struct site *site); /* true if translated code may go on after it */
struct site {
    site_fn *run;
    const uint8_t *host; /* where the first lies in memory */
    uint32_t pc;
    uint32_t permits; /* that the code after them counts on */
    uint16_t count;
    uint16_t charged; /* cycles of the block from the first of them on */
    struct site_instruction {
        const struct insn_row *row;
        uint32_t word;
    } instructions[];
};

/* Code that all regions use, as positions in the cache. That for a PC with no translation is at 0. */
struct stubs {
    uint32_t enter;     /* enum jit_outcome (*)(struct vpe *, const void *code) */
    uint32_t tail;      /* returns OUTCOME_TAIL */
    uint32_t interpret; /* to be called under the common map, with a site in RAX */
    uint32_t leave;     /* goes on from whatever state the VPE holds */
};

/* Code that is seldom run, and so is emitted after the blocks. */
struct detour {
    enum { DETOUR_SLOW, DETOUR_SLOW_BRANCH, DETOUR_TAIL, DETOUR_EDGE, DETOUR_FRAMES_FULL } kind;
    x86_label label, resume;
    const struct block *block;
    uint32_t first, last; /* instructions to interpret */
    uint32_t permits;
    struct held held; /* where it resumes */
    uint32_t target;
    bool in_line; /* it is called where it stands, and only its site is emitted later */
};

enum { MAX_DETOURS = 2048 };

struct translator {
    struct x86 x;
    const struct cpu *cpu;
    struct stubs stubs;
    struct region region;

    /* How the VPE stood when it asked. Native code may be made for that case, behind emit_require. */
    uint32_t likely_permits;
    uint32_t likely_fcsr, likely_msacsr;
    bool likely_guest;

    const struct block *block;
    uint32_t index;   /* of the instruction being emitted */
    bool in_branch;   /* it is the block's branch or its slot */
    uint32_t permits; /* already checked in this block */
    x86_label slow;   /* its slow path, if it has asked for one */
    struct held held;

    /* Accesses through one base register that share a look-up, whose result stays in RCX until the last of them. */
    bool sharing;
    uint32_t shared_last;

    x86_label block_labels[MAX_BLOCKS];
    x86_label entry_labels[MAX_BLOCKS];     /* the same, for code under the common map */
    x86_label interpret_labels[MAX_BLOCKS]; /* for each of the region's maps */
    x86_label miss_label;                   /* position 0 */
    struct detour detours[MAX_DETOURS];
    uint32_t detour_count, unresumed;
};

/* Emits the stubs at the start of the cache. */
void translator_init(struct translator *t, const struct cpu *cpu, struct code_cache *cache);

/* Translates from the VPE's PC, and enters each block in the page. False if the segment has no room. */
bool translate(struct translator *t, struct code_cache *cache, struct code_page *page, struct vpe *vpe, uint32_t frame);

/* The quickest function that can run a site of so many instructions, which begin with this one. */
site_fn *site_runner(const struct cpu *cpu, uint32_t count, enum insn first);

/* For emitters: general registers. A host register holds one zero-extended. Register 0 may be read but not written. */

struct x86_operand gpr_operand(const struct translator *t, uint32_t gpr);

/* A host register with its value: its own, or `scratch` after a load. */
enum x86_reg gpr_read(struct translator *t, uint32_t gpr, enum x86_reg scratch);

/* Where best to compute its new value: its own host register, or RAX. */
enum x86_reg gpr_target(const struct translator *t, uint32_t gpr);

/* Does nothing for register 0. */
void gpr_write(struct translator *t, uint32_t gpr, enum x86_reg from);

/* For emitters: slow paths. */

x86_label slow_path(struct translator *t);

/* Has the instruction interpreted after all. */
void emit_interpreted(struct translator *t);

/* Takes the slow path unless vpe->permits has these bits. That of the instruction's unit is checked for it. */
void emit_require(struct translator *t, uint32_t permits);

/*
 * The host's memory at a general register plus an offset, or the slow path if it has no fast entry or is not aligned
 * to `size`. It uses RAX, and the result needs RCX and the base register to stay as they are.
 */
struct x86_operand emit_address(struct translator *t, uint32_t base, int32_t offset, uint32_t size, enum access access);

/* The same for `span` bytes in one page, at any alignment. */
struct x86_operand emit_span(struct translator *t, uint32_t base, int32_t offset, uint32_t span, enum access access);

/* The same for `span` bytes, in one page, at the address in EAX, which must be a multiple of `alignment`. */
struct x86_operand emit_address_in_rax(struct translator *t, uint32_t span, uint32_t alignment, enum access access);

/* Between the translator's own files. */

struct detour *add_detour(struct translator *t, struct detour detour);
void emit_instruction(struct translator *t, uint32_t index);
void emit_branch(struct translator *t);
void emit_remap(struct translator *t, const struct gpr_map *from, const struct gpr_map *to);
void emit_interpret_stub(struct translator *t, const struct gpr_map *map);

/* Goes to an address from the current block. `last`: nothing more of the block follows, so it may fall through. */
void emit_goto(struct translator *t, uint32_t target, bool last);
void emit_goto_if(struct translator *t, enum x86_condition condition, uint32_t target);

/* Goes on after the interpreter has run the block's branch and slot. */
void emit_after_interpreted_branch(struct translator *t);

/*
 * A call is a host call, so that the host predicts its return. Its frame holds the host's return address and then the
 * address that the program must return to for that to be right. Frames are dropped whenever the space or a mapping
 * may have changed, and a return that finds no match is an ordinary jump.
 */
enum transfer { BY_JUMP, BY_CALL };
enum { FRAME_BYTES = 16, MOST_FRAMES = 1024 };
void emit_forget_frames(struct translator *t);

/* Under the common map, goes to the address in RAX. */
void emit_dispatch(struct translator *t, enum transfer transfer);

/* The same for the address in vpe->pc, given in RAX what its page's `entries` hold for it. */
void emit_use_entry(struct translator *t, enum transfer transfer);

/* Sets the flags as for the first general register less the second. */
void emit_compare(struct translator *t, uint32_t first, uint32_t second);

/* Whether an instruction's native code leaves the host's flags alone. */
bool keeps_flags(const struct instruction *instruction);

/* Takes the cycles of some instructions from the budget, or gives them back, and sets the flags. It may use RAX. */
void emit_charge(struct translator *t, enum x86_alu op, uint32_t instructions);

/* Under the coherent timing model, these take the slow path on a cache miss. They use RAX. */
void emit_fetch_check(struct translator *t, uint32_t index);
void emit_data_check(struct translator *t, struct x86_operand host, enum access access);

/* Turns the key in ECX into the offset of its slot in a table. */
void emit_slot_offset(struct translator *t, uint32_t slots);

/* An emitter that is one statement, and the row for one. */
#define EMITTER(name, statement)                                                                                       \
    static void emit_##name(struct translator *t, uint32_t word)                                                       \
    {                                                                                                                  \
        statement;                                                                                                     \
    }

#define NATIVE(name, its_traits) [INSN_##name] = {.emit = emit_##name, .traits = (its_traits)}

/* Tables by enum insn, one for each file of emitters. */
extern const struct native native_integer[INSNS], native_memory[INSNS], native_branch[INSNS], native_cp0[INSNS];
extern const struct native native_fpu_moves[INSNS];

/* These need x86_has_vectors. */
extern const struct native native_fpu[INSNS], native_msa[INSNS], native_msa_lanes[INSNS], native_msa_float[INSNS];

#endif
