/*
 * A region: the code in one page that can be reached from a hot instruction without following a call, cut into basic
 * blocks. Instructions are named by their word's index in the page.
 */
#ifndef CORE_JIT_REGION_H
#define CORE_JIT_REGION_H

#include "core/jit/cache.h"
#include "core/jit/x86.h"
#include "core/vpe.h"

struct translator;

/* What the translator needs to know of an instruction's native code. */
enum native_trait {
    READS_RS = 1 << 0, /* general registers, by field */
    READS_RT = 1 << 1,
    WRITES_RT = 1 << 2,
    WRITES_RD = 1 << 3,
    WRITES_RA = 1 << 4,
    KEEPS_RCX = 1 << 5, /* its fast path leaves RCX alone, so it may lie between accesses that share a look-up */
    READS_RD = 1 << 6,
    WRITES_SA = 1 << 7,
};

/* Native code for one instruction. It must do exactly what the op_ function does, or go to the slow path first. */
struct native {
    void (*emit)(struct translator *t, uint32_t word);
    /* Instead, for a branch: sets the host's flags, and returns the condition under which it is taken. */
    enum x86_condition (*test)(struct translator *t, uint32_t word);
    uint8_t traits;
    uint8_t size; /* for an aligned load or store at rs + offset through emit_address: its bytes */
};

/* NULL if the instruction has none, and so is interpreted. */
const struct native *native_for(enum insn insn);

struct instruction {
    uint32_t word;
    enum insn insn;
    const struct native *native;
};

/* The general registers that native code reads or writes, as bits. */
uint32_t instruction_reads(const struct instruction *instruction);
uint32_t instruction_writes(const struct instruction *instruction);

enum block_end {
    END_NEXT,      /* runs on into what follows */
    END_BRANCH,    /* its last two instructions are a branch or jump and its slot */
    END_LEAVE,     /* its last instruction never goes on to the next */
    END_INTERPRET, /* what follows is a branch that only the interpreter can do */
};

/* Which general registers live in host registers. The rest are in the VPE. */
enum { MAPPED_GPRS = 10 };
struct gpr_map {
    uint8_t gpr[MAPPED_GPRS]; /* for each of mapped_hosts */
    uint32_t dirty;           /* those whose copy in the VPE may be out of date */
};

extern const enum x86_reg mapped_hosts[MAPPED_GPRS];

/* The map at every entry to a region, so that calls and returns move nothing. */
extern const struct gpr_map common_map;

enum { MAX_BLOCKS = 128, MAX_BLOCK_LENGTH = 64, MAX_REGION_LENGTH = 640, NO_BLOCK = UINT8_MAX };

struct block {
    uint16_t first, count;
    enum block_end end;
    uint8_t successors[2]; /* that it jumps to directly, or NO_BLOCK */
    bool heads_loop;
    const struct gpr_map *map;
};

struct region {
    uint32_t address, frame; /* of the page */
    struct code_page *page;
    struct instruction code[PAGE_WORDS]; /* only those in blocks are filled in */
    uint8_t block_at[PAGE_WORDS];
    struct block blocks[MAX_BLOCKS]; /* in order of address */
    uint32_t block_count;
    struct gpr_map maps[MAX_BLOCKS];
    uint32_t map_count;
};

/* Marks each word that it reads as code. It stops where the page already has a translation. */
void region_discover(struct region *region, struct cpu *cpu, struct code_page *page, uint32_t frame, uint32_t pc);

/* Gives each loop the map that suits it. */
void region_allocate(struct region *region);

static inline uint32_t region_pc(const struct region *region, uint32_t index)
{
    return region->address + 4 * index;
}

static inline uint32_t region_place(const struct region *region, uint32_t index)
{
    return region->frame << PAGE_BITS | 4 * index;
}

static inline uint32_t word_index(uint32_t address)
{
    return (address & PAGE_OFFSET) / 4;
}

static inline bool region_in_page(const struct region *region, uint32_t address)
{
    return (address & ~PAGE_OFFSET) == region->address;
}

static inline uint32_t region_block_at(const struct region *region, uint32_t address)
{
    return region_in_page(region, address) ? region->block_at[word_index(address)] : NO_BLOCK;
}

/* Where a branch goes when taken. False if that is in a register. */
bool region_branch_target(const struct region *region, uint32_t index, uint32_t *target);

/* Whether a branch is taken whatever the registers hold. */
bool instruction_always_taken(const struct instruction *branch);

#endif
