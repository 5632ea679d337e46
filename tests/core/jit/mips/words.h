/* Single random instructions, in the style of the current episode. */
#ifndef ENGINES_WORDS_H
#define ENGINES_WORDS_H

#include <stdbool.h>

#include "rows.h"

enum { GPR_RA = 31, POINTERS = 2, LOOP_DEPTH = 3, MENU = 128 };

/* Each episode draws a style, so that some dwell on a few registers and instructions, and others use them all. */
struct style {
    bool for_guests;   /* the stream may do anything to CP0, and store anywhere */
    uint32_t units;    /* a bit for each unit in use beyond the base */
    uint32_t mischief; /* about one access in this many is misaligned or wild */

    /* These registers are written only on purpose. The first two hold addresses in the arena. */
    uint8_t code, data[POINTERS], counters[LOOP_DEPTH], scratch;
    uint8_t pool[32];
    uint32_t pool_size, vector_count;

    const struct row *menu[MENU];
};

extern struct style style;

/* `units` has a bit for each unit that the processor has. */
void style_draw(bool for_guests, uint32_t units);

/* A register that the stream may write, and one that it may read. */
uint32_t any_target(void);
uint32_t any_source(void);

/* The row with random operands. */
uint32_t word_from(const struct row *row);

/* The same for a load or store. */
uint32_t word_access(const struct row *row, uint32_t base, uint32_t index);

/* A row of the base, or of a unit in use. */
const struct row *row_in_use(enum family family);

/* Anything that needs no other instruction beside it, and does not branch. */
uint32_t word_plain(void);

/* A CP0 register's rd and sel fields. */
uint32_t any_cp0(void);

#endif
