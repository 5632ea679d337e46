/* The debugger's socket: on loopback or in the file system, with one peer at a time. For one thread. */
#ifndef SMP_GDB_LINK_H
#define SMP_GDB_LINK_H

#include "base/error.h"
#include "interconnect/interconnect.h"

#include <sys/un.h>

enum { NO_SOCKET = -1, LINK_BUFFER = 4096 };

struct gdb_link {
    int listener, peer;
    bool is_file;
    char address[sizeof((struct sockaddr_un *)0)->sun_path];
    const struct interconnect *interconnect; /* no wait outlasts its halt */
    uint8_t received[LINK_BUFFER];
    size_t taken, count;
};

/* `address` is a port, in any of its spellings, or a path. Call link_close even after a failure. */
bool link_listen(struct gdb_link *link, const char *address, const struct interconnect *interconnect,
                 struct vzsim_error *error);
void link_close(struct gdb_link *link);

/* Whether a peer has now come. */
bool link_accept(struct gdb_link *link, bool wait);
void link_hang_up(struct gdb_link *link);

static inline bool link_is_up(const struct gdb_link *link)
{
    return link->peer != NO_SOCKET;
}

/* These hang up if the peer has gone. */
bool link_read(struct gdb_link *link, bool wait, uint8_t *byte);
void link_write(struct gdb_link *link, const char *bytes, size_t size);

#endif
