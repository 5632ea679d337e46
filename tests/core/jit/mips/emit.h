/* The stream under construction, for the files that write it. */
#ifndef ENGINES_EMIT_H
#define ENGINES_EMIT_H

#include "arena.h"
#include "words.h"

/* What others may do to a word. Each allows branches to it, but for the first. */
enum role {
    ROLE_INNER,
    ROLE_ENTRY,
    ROLE_PLAIN,     /* it may be replaced with any plain word */
    ROLE_IMMEDIATE, /* its low half may be replaced with anything */
};

/* A field that is filled in when the whole stream is known. */
enum link {
    LINK_NONE,
    LINK_BRANCH,
    LINK_JUMP,
    LINK_ENTRY,     /* the offset in the arena of an entry */
    LINK_PLAIN,     /* of a word with that role */
    LINK_IMMEDIATE, /* likewise */
};

/* In words from the start of the arena's code. */
uint32_t emit_position(void);

void emit(enum role role, uint32_t word);

/* The link goes to the first suitable word at or after `target`. */
void emit_linked(enum role role, uint32_t word, enum link link, uint32_t target);
void emit_retarget(uint32_t position, uint32_t target);

static inline uint32_t r_type(enum insn insn, uint32_t rd, uint32_t rs, uint32_t rt)
{
    return rows[insn].match | rs << 21 | rt << 16 | rd << 11;
}

static inline uint32_t i_type(enum insn insn, uint32_t rt, uint32_t rs, uint32_t immediate)
{
    return rows[insn].match | rs << 21 | rt << 16 | (immediate & BITS(15, 0));
}

static inline void emit_constant(enum role role, uint32_t gpr, uint32_t value)
{
    emit(role, i_type(INSN_lui, gpr, 0, value >> 16));
    emit(ROLE_INNER, i_type(INSN_ori, gpr, gpr, value));
}

/* Where a branch from here might go. */
uint32_t emit_any_target(void);

/* Idioms of unprivileged code, until about this many words are written; one of kernel code; one device access. */
void emit_idioms(uint32_t words);
void emit_kernel_idiom(void);
void emit_device_access(void);

#endif
