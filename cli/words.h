/* Lists of words, such as a command line. If the host has no room for one, the program ends with a complaint. */
#ifndef CLI_WORDS_H
#define CLI_WORDS_H

#include <stddef.h>

/* All zeroes is empty. It owns its words, and once it has any, `list` ends with NULL. */
struct words {
    char **list;
    size_t count;
};

/* Returns the new word, which lives as long as the list. */
__attribute__((format(printf, 2, 3))) const char *words_add(struct words *words, const char *format, ...);
void words_add_all(struct words *words, const struct words *more);
void words_finish(struct words *words);

/* Give what these return to free(). */
__attribute__((format(printf, 1, 2))) char *text_format(const char *format, ...);
char *text_replace(const char *text, const char *old, const char *replacement);

/* Text from which a POSIX shell reads back just this word, or these. */
char *shell_word(const char *word);
char *shell_line(const struct words *words);

#endif
