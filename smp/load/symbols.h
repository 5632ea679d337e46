/* The names of a program's functions and data. Once sorted, any thread may read them. */
#ifndef SMP_SYMBOLS_H
#define SMP_SYMBOLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct symbol {
    uint32_t address, size; /* virtual; a label reaches to the end of its section */
    bool is_label;
    const char *name;
};

/* All zeroes is empty. */
struct symbols {
    struct symbol *list;
    size_t count;
    char *names;
};

void symbols_sort(struct symbols *symbols);
void symbols_finish(struct symbols *symbols);

/* NULL if there is none. */
const struct symbol *symbols_at(const struct symbols *symbols, uint32_t address);
const struct symbol *symbols_named(const struct symbols *symbols, const char *name);

#endif
