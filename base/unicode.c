#include "base/unicode.h"

#include "base/bits.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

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
    /* A mark lies further in where files were joined, and web pages leave no-break spaces behind. */
    static const struct {
        const char *from, *to;
    } changes[] = {{"\xef\xbb\xbf", ""}, {"\xc2\xa0", " "}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}};

    char *to = text;
    for (const char *from = text; *from;) {
        size_t i = 0;
        while (i < COUNT_OF(changes) && strncmp(from, changes[i].from, strlen(changes[i].from)) != 0)
            i++;
        if (i == COUNT_OF(changes)) {
            *to++ = *from++;
        } else {
            to = mempcpy(to, changes[i].to, strlen(changes[i].to));
            from += strlen(changes[i].from);
        }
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

/* By the shape of its sequences, which text in a legacy code page all but never has. */
bool unicode_is_utf8(const char *text)
{
    enum { CONTINUATION = 1, LONGEST = 4 };
    int owed = 0;
    for (; *text; text++) {
        const int leading_ones = __builtin_clz(~((uint32_t)(uint8_t)*text << 24));
        if ((leading_ones == CONTINUATION) != (owed > 0) || leading_ones > LONGEST)
            return false;
        owed = leading_ones > CONTINUATION ? leading_ones - 1 : owed - leading_ones;
    }
    return owed == 0;
}
