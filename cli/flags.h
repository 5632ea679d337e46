/* The options of the commands that work on results. Each takes a value. */
#ifndef CLI_FLAGS_H
#define CLI_FLAGS_H

#include "cli/cli.h"

/* A table of these ends with a row that has no name. */
struct flag {
    const char *name, *value, *help;
};

extern const struct flag report_flags[], compare_flags[], merge_flags[], sweep_flags[];

enum { FLAG_OTHER = -1, FLAG_REFUSED = -2 };

/* Whether a word is -NAME or --NAME. `value` gets what follows an '=' after that, or else NULL. */
bool flag_is(const char *word, const char *name, const char **value);

/* If **words is a flag, moves to its last word and gives its row. Complains if it gives FLAG_REFUSED. */
int flag_take(const struct flag *flags, char ***words, const char **value);

/* Puts each flag's value in values[row], and leaves only the other words in `words`. Complains if it gives false. */
bool flags_parse(const struct flag *flags, char **words, const char **values);

void flags_print_help(const char *command, const struct flag *flags);

#endif
