/* Text files as editors save them. */
#ifndef BASE_UNICODE_H
#define BASE_UNICODE_H

#include "base/error.h"

/*
 * UTF-16 and UTF-32 become UTF-8; other bytes pass as they are. A byte-order mark goes, a no-break space becomes a
 * plain one, and every line ends in '\n'. The caller frees the string. NULL if the bytes are not text.
 */
char *unicode_decode(const uint8_t *bytes, size_t size, struct vzsim_error *error);

bool unicode_is_utf8(const char *text);

#endif
