/* Text built up in a buffer of the caller's. What does not fit is left off, and it always ends with a NUL. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stddef.h>

struct text {
    char *bytes;
    size_t capacity, length;
};

/* Empty text in an array. */
#define TEXT_IN(array) ((array)[0] = '\0', (struct text){.bytes = (array), .capacity = sizeof(array)})

__attribute__((format(printf, 2, 3))) void text_add(struct text *text, const char *format, ...);

#endif
