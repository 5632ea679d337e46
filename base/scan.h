/* Reading a user's text a piece at a time. Each function moves the cursor past what it takes, and is false if that is
 * not there. */
#ifndef BASE_SCAN_H
#define BASE_SCAN_H

#include <stdbool.h>
#include <stdint.h>

bool scan_word(const char **cursor, const char *word);

/* Digits alone, with no sign or space. A number too large gives UINT64_MAX. */
bool scan_decimal(const char **cursor, uint64_t *value);

/* N or FIRST-LAST, in that order. */
bool scan_range(const char **cursor, uint64_t *first, uint64_t *last);

#endif
