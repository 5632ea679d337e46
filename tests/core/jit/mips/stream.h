/*
 * Writes a random stream of instructions into the arena. Streams that are not wild are made of idioms, which branches
 * enter only where it is safe, so that even in root kernel mode they leave the supervisor and its timer alone.
 */
#ifndef ENGINES_STREAM_H
#define ENGINES_STREAM_H

#include <stdbool.h>
#include <stdint.h>

enum stream_kind {
    STREAM_IDIOMS,
    STREAM_WORDS,   /* wholly random words */
    STREAM_DEVICES, /* random accesses to the board's devices */
};

void stream_write(enum stream_kind kind);

/* As offsets in the arena: a random place at which the stream may be entered, and whether it covers one. */
uint32_t stream_entry(void);
bool stream_covers(uint32_t offset);

void stream_print(void);

#endif
