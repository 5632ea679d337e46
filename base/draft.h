/* Text of any length, written to memory through stdio. It comes out whole or not at all. For one thread. */
#ifndef BASE_DRAFT_H
#define BASE_DRAFT_H

#include "base/error.h"

#include <stdio.h>

/* It must not move while it is open. */
struct draft {
    FILE *stream;
    char *text;
    size_t size, room;
};

bool draft_open(struct draft *draft, struct vzsim_error *error);

/* Unless the host had room for something that a draft's text needs, the draft fails when it is closed. */
void draft_need(FILE *stream, bool made);

/* The text, for free(); or NULL. */
char *draft_close(struct draft *draft, struct vzsim_error *error);

#endif
