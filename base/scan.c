#include "base/scan.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool scan_word(const char **cursor, const char *word)
{
    const bool there = strncmp(*cursor, word, strlen(word)) == 0;
    *cursor += there ? strlen(word) : 0;
    return there;
}

bool scan_decimal(const char **cursor, uint64_t *value)
{
    char *end = NULL;
    if (!isdigit((unsigned char)**cursor))
        return false;
    *value = strtoull(*cursor, &end, 10);
    *cursor = end;
    return true;
}

bool scan_range(const char **cursor, uint64_t *first, uint64_t *last)
{
    if (!scan_decimal(cursor, first))
        return false;
    *last = *first;
    return !scan_word(cursor, "-") || (scan_decimal(cursor, last) && *first <= *last);
}
