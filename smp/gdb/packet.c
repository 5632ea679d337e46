#include "smp/gdb/packet.h"

#include <ctype.h>
#include <string.h>

enum { CTRL_C = 3, MOST_DIGITS = 16 };

static const char hex_digits[] = "0123456789abcdefABCDEF";

static uint8_t checksum(const char *bytes, size_t size)
{
    uint8_t sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += (uint8_t)bytes[i];
    return sum;
}

static enum packet_news end_packet(struct packet_reader *reader)
{
    const char *digits = reader->sum;
    uint8_t sum = 0;
    reader->state = READING_NOTHING;
    reader->body[reader->length] = '\0';
    const bool sound =
        !reader->overflowed && take_bytes(&digits, &sum, 1) && sum == checksum(reader->body, reader->length);
    return sound ? PACKET_WHOLE : PACKET_DAMAGED;
}

enum packet_news packet_feed(struct packet_reader *reader, uint8_t byte)
{
    /* It is escaped within a packet, so it starts one whatever came before. */
    if (byte == '$') {
        reader->state = READING_BODY;
        reader->length = 0;
        reader->overflowed = false;
        return PACKET_NONE;
    }
    switch (reader->state) {
    case READING_NOTHING:
        if (byte == CTRL_C)
            return PACKET_INTERRUPT;
        return byte == '-' ? PACKET_RESEND : PACKET_NONE;
    case READING_BODY:
        if (byte == '#')
            reader->state = READING_SUM_HIGH;
        else if (reader->length < PACKET_BYTES)
            reader->body[reader->length++] = (char)byte;
        else
            reader->overflowed = true;
        return PACKET_NONE;
    case READING_SUM_HIGH:
        reader->sum[0] = (char)byte;
        reader->state = READING_SUM_LOW;
        return PACKET_NONE;
    default:
        reader->sum[1] = (char)byte;
        return end_packet(reader);
    }
}

void packet_frame(struct text *frame, const char *body)
{
    text_add(frame, "$%s#%02x", body, checksum(body, strlen(body)));
}

static uint32_t digit_value(char digit)
{
    return (uint32_t)(strchr(hex_digits, tolower((unsigned char)digit)) - hex_digits);
}

bool take_number(const char **cursor, uint64_t *value)
{
    const size_t digits = strspn(*cursor, hex_digits);
    if (!digits || digits > MOST_DIGITS)
        return false;
    *value = 0;
    for (size_t i = 0; i < digits; i++)
        *value = *value << 4 | digit_value(*(*cursor)++);
    return true;
}

bool take_bytes(const char **cursor, void *bytes, size_t size)
{
    for (size_t i = 0; i < 2 * size; i++)
        if (!isxdigit((unsigned char)(*cursor)[i]))
            return false;
    for (size_t i = 0; i < size; i++, *cursor += 2)
        ((uint8_t *)bytes)[i] = (uint8_t)(digit_value((*cursor)[0]) << 4 | digit_value((*cursor)[1]));
    return true;
}

void text_add_hex(struct text *text, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        text_add(text, "%02x", ((const uint8_t *)bytes)[i]);
}
