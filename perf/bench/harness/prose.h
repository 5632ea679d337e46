/* Text with the repetition of a natural language, as input for the programs that work on bytes. */
#ifndef BENCH_PROSE_H
#define BENCH_PROSE_H

#include "harness/bench.h"

/* Returns the number of words, each of which a space or a new line ends. */
static inline uint32_t write_prose(uint8_t *text, uint32_t size, uint32_t seed)
{
    enum { VOCABULARY = 2048, LONGEST = 10, WORDS_A_LINE = 12 };
    static const char letters[] = "eeeetttaaooiinnsshhrrdlcumwfgypb";
    uint32_t used = 0;
    uint32_t words = 0;

    while (used + LONGEST < size) {
        uint32_t draw = bench_random(&seed);
        uint32_t spelling = (1 + (draw % VOCABULARY >> (draw >> 29))) * 0x85ebca6bU;
        for (uint32_t left = 2 + (spelling >> 29); left; left--)
            text[used++] = (uint8_t)letters[bench_random(&spelling) % (sizeof letters - 1)];
        text[used++] = ++words % WORDS_A_LINE ? ' ' : '\n';
    }
    while (used < size)
        text[used++] = ' ';
    return words;
}

#endif
