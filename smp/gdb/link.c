#include "smp/gdb/link.h"

#include "base/scan.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAP_MILLISECONDS = 20, SOCKET_FLAGS = SOCK_CLOEXEC | SOCK_NONBLOCK };

static void turn_on(int socket, int level, int option)
{
    const int on = 1;
    setsockopt(socket, level, option, &on, sizeof on);
}

static bool listen_at_path(struct gdb_link *link, const char *path, struct vzsim_error *error)
{
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    if (!*path || strlen(path) >= sizeof name.sun_path)
        return FAIL(error, "gdb.listen: a socket's path has 1 to %zu bytes", sizeof name.sun_path - 1);
    memcpy(name.sun_path, path, strlen(path));
    memcpy(link->address, name.sun_path, sizeof link->address);

    /* The file gets the socket's mode, and so is its owner's alone from the start. */
    link->listener = socket(AF_UNIX, SOCK_STREAM | SOCKET_FLAGS, 0);
    link->is_file = link->listener != NO_SOCKET && fchmod(link->listener, S_IRUSR | S_IWUSR) == 0 &&
                    bind(link->listener, (const struct sockaddr *)&name, sizeof name) == 0;
    return (link->is_file && listen(link->listener, 1) == 0) ||
           FAIL(error, "cannot listen for gdb at %s: %s; name a file that can be made and is not there yet", path,
                strerror(errno));
}

static bool listen_at_port(struct gdb_link *link, uint16_t port, struct vzsim_error *error)
{
    struct sockaddr_in name = {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof name;
    link->listener = socket(AF_INET, SOCK_STREAM | SOCKET_FLAGS, 0);
    if (link->listener != NO_SOCKET)
        turn_on(link->listener, SOL_SOCKET, SO_REUSEADDR);
    if (link->listener == NO_SOCKET || bind(link->listener, (const struct sockaddr *)&name, size) != 0 ||
        listen(link->listener, 1) != 0 || getsockname(link->listener, (struct sockaddr *)&name, &size) != 0)
        return FAIL(error, "cannot listen for gdb at port %u: %s; try --gdb 0, which picks a free one", port,
                    strerror(errno));
    snprintf(link->address, sizeof link->address, "127.0.0.1:%u", ntohs(name.sin_port));
    return true;
}

bool link_listen(struct gdb_link *link, const char *address, const struct interconnect *interconnect,
                 struct vzsim_error *error)
{
    const char *rest = address;
    *link = (struct gdb_link){.listener = NO_SOCKET, .peer = NO_SOCKET, .interconnect = interconnect};
    if (scan_word(&rest, "unix:") || strchr(address, '/'))
        return listen_at_path(link, rest, error);

    scan_word(&rest, "tcp:");
    scan_word(&rest, "localhost:");
    scan_word(&rest, "127.0.0.1:");
    scan_word(&rest, ":");
    uint64_t port = 0;
    if (!scan_decimal(&rest, &port) || *rest || port > UINT16_MAX)
        return FAIL(error, "gdb.listen: cannot be '%.80s'; give a port on loopback, or a socket's path such as ./gdb",
                    address);
    return listen_at_port(link, (uint16_t)port, error);
}

void link_close(struct gdb_link *link)
{
    link_hang_up(link);
    if (link->listener != NO_SOCKET)
        close(link->listener);
    if (link->is_file)
        unlink(link->address);
}

static bool becomes_ready(const struct gdb_link *link, int socket, short event, bool wait)
{
    struct pollfd watched = {.fd = socket, .events = event};
    while (poll(&watched, 1, wait ? NAP_MILLISECONDS : 0) <= 0)
        if (!wait || interconnect_halted(link->interconnect))
            return false;
    return true;
}

bool link_accept(struct gdb_link *link, bool wait)
{
    if (!becomes_ready(link, link->listener, POLLIN, wait))
        return false;
    link->peer = accept4(link->listener, NULL, NULL, SOCKET_FLAGS);
    if (link_is_up(link) && !link->is_file)
        turn_on(link->peer, IPPROTO_TCP, TCP_NODELAY);
    return link_is_up(link);
}

void link_hang_up(struct gdb_link *link)
{
    if (link_is_up(link))
        close(link->peer);
    link->peer = NO_SOCKET;
    link->taken = link->count = 0;
}

static bool should_retry(ssize_t result)
{
    return result < 0 && (errno == EAGAIN || errno == EINTR);
}

bool link_read(struct gdb_link *link, bool wait, uint8_t *byte)
{
    while (link->taken == link->count) {
        if (!link_is_up(link) || !becomes_ready(link, link->peer, POLLIN, wait))
            return false;
        const ssize_t got = recv(link->peer, link->received, sizeof link->received, 0);
        if (got > 0) {
            link->taken = 0;
            link->count = (size_t)got;
        } else if (!should_retry(got)) {
            link_hang_up(link);
        }
    }
    *byte = link->received[link->taken++];
    return true;
}

void link_write(struct gdb_link *link, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size && link_is_up(link);) {
        const ssize_t sent = send(link->peer, bytes + done, size - done, MSG_NOSIGNAL);
        if (sent > 0)
            done += (size_t)sent;
        else if (!should_retry(sent) || !becomes_ready(link, link->peer, POLLOUT, true))
            link_hang_up(link);
    }
}
