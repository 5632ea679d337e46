#include "smp/load/symbols.h"

#include <stdlib.h>
#include <string.h>

/* Of those at one address, the last is the one that is shown: a function rather than a label. */
static int compare(const void *left, const void *right)
{
    const struct symbol *a = left;
    const struct symbol *b = right;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    if (a->is_label != b->is_label)
        return a->is_label ? -1 : 1;
    return (a->name > b->name) - (a->name < b->name);
}

void symbols_sort(struct symbols *symbols)
{
    if (symbols->count)
        qsort(symbols->list, symbols->count, sizeof *symbols->list, compare);
}

void symbols_finish(struct symbols *symbols)
{
    free(symbols->list);
    free(symbols->names);
    *symbols = (struct symbols){0};
}

const struct symbol *symbols_at(const struct symbols *symbols, uint32_t address)
{
    size_t low = 0;
    size_t high = symbols->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (symbols->list[middle].address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    const struct symbol *symbol = low ? &symbols->list[low - 1] : NULL;
    return symbol && address - symbol->address < symbol->size ? symbol : NULL;
}

const struct symbol *symbols_named(const struct symbols *symbols, const char *name)
{
    for (size_t i = 0; i < symbols->count; i++)
        if (strcmp(symbols->list[i].name, name) == 0)
            return &symbols->list[i];
    return NULL;
}
