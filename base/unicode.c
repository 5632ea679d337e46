#include "base/unicode.h"

#include "base/bits.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#define UTF8_MARK "\xef\xbb\xbf"

/* By its mark, or else by where the zeroes of a first ASCII character lie. NULL for an encoding of single bytes. */
static const char *wide_encoding(const uint8_t *bytes, size_t size)
{
    if (size < 2)
        return NULL;
    if (size >= 4 && !bytes[0] && !bytes[1])
        return "UTF-32BE";
    if (size >= 4 && !bytes[2] && !bytes[3])
        return "UTF-32LE";
    if (!bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff))
        return "UTF-16BE";
    if (!bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe))
        return "UTF-16LE";
    return NULL;
}

/* `text` has room for twice the bytes. */
static bool convert(const char *encoding, const uint8_t *bytes, size_t size, char *text, size_t *length)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    char *from = (char *)bytes;
    char *to = text;
    size_t room = 2 * size;
    const bool converted = iconv(converter, &from, &size, &to, &room) != (size_t)-1;
    iconv_close(converter);
    *length = (size_t)(to - text);
    return converted;
}

static void tidy(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++) {
        /* Files that were joined have marks further in. */
        if (strncmp(from, UTF8_MARK, strlen(UTF8_MARK)) == 0)
            from += strlen(UTF8_MARK) - 1;
        else if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n' && from[1] != '\r')
            *to++ = '\n';
    }
    *to = '\0';
}

char *unicode_decode(const uint8_t *bytes, size_t size, struct vzsim_error *error)
{
    char *text = calloc(2 * size + 1, 1);
    if (!text) {
        (void)OUT_OF_MEMORY(error);
        return NULL;
    }
    const char *encoding = wide_encoding(bytes, size);
    size_t length = size;
    if (!encoding)
        memcpy(text, bytes, size);
    if ((encoding && !convert(encoding, bytes, size, text, &length)) || strlen(text) != length) {
        error_set(error, "is not a text file; save it as UTF-8");
        free(text);
        return NULL;
    }
    tidy(text);
    return text;
}
