/* The remote protocol's framing, and the pieces that its packets are made of. It does no I/O. */
#ifndef SMP_GDB_PACKET_H
#define SMP_GDB_PACKET_H

#include "base/text.h"

#include <stdbool.h>
#include <stdint.h>

enum { PACKET_BYTES = 0x4000, FRAME_BYTES = PACKET_BYTES + sizeof "$#00" };

/* All zeroes is between packets. */
struct packet_reader {
    enum { READING_NOTHING, READING_BODY, READING_SUM_HIGH, READING_SUM_LOW } state;
    bool overflowed;
    char sum[2];
    size_t length;
    char body[PACKET_BYTES + 1];
};

enum packet_news {
    PACKET_NONE,
    PACKET_WHOLE, /* `body` holds it, with a NUL */
    PACKET_DAMAGED,
    PACKET_INTERRUPT,
    PACKET_RESEND,
};

enum packet_news packet_feed(struct packet_reader *reader, uint8_t byte);

/* `body` needs no escapes. */
void packet_frame(struct text *frame, const char *body);

/* In hexadecimal. These move the cursor past what they take; it does not move if they give false. */
bool take_number(const char **cursor, uint64_t *value);
bool take_bytes(const char **cursor, void *bytes, size_t size);

void text_add_hex(struct text *text, const void *bytes, size_t size);

#endif
