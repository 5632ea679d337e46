/* Command-line options, as tables. VPE 0 parses them before it starts the others. */
#ifndef RUNTIME_OPTIONS_H
#define RUNTIME_OPTIONS_H

#include <stdint.h>

/* "--name VALUE" or "--name=VALUE". A table ends with a row that has no name. */
struct option {
    const char *name;
    const char *help;
    uint32_t *value;            /* holds the default, which --help shows if it is in range */
    uint32_t min, max;          /* for a number */
    const char *const *choices; /* or words, up to a null: the value is the word's index */
};

/* `tables` ends with a null. Exits with status 0 after --help, and with 2 and one line after a bad option. */
void options_parse(int argc, char **argv, const char *summary, const struct option *const *tables);

#endif
