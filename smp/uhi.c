#include "smp/uhi.h"

#include "core/access.h"
#include "smp/console_input.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REG_RESULT = 2, REG_ERRNO = 3, REG_FIRST_ARGUMENT = 4, REG_OPERATION = 25 };

enum operation {
    UHI_EXIT = 1,
    UHI_OPEN = 2,
    UHI_CLOSE = 3,
    UHI_READ = 4,
    UHI_WRITE = 5,
    UHI_LSEEK = 6,
    UHI_UNLINK = 7,
    UHI_FSTAT = 8,
    UHI_ARGC = 9,
    UHI_ARGNLEN = 10,
    UHI_ARGN = 11,
    UHI_PLOG = 13,
    UHI_ASSERT = 14,
    UHI_OPERATIONS
};

enum { UHI_EPERM = 1, UHI_ENOENT = 2, UHI_EBADF = 9, UHI_EINVAL = 22, UHI_ESPIPE = 29 };
enum { UHI_STDIN, UHI_STDOUT, UHI_STDERR, UHI_STREAMS };
enum { STAT_BYTES = 104, STAT_MODE_OFFSET = 4, MODE_CHARACTER_DEVICE = 0020666 };
enum { CHUNK_BYTES = 4096, STATUS_ABORTED = 134 };

struct call {
    const struct uhi *uhi;
    struct vpe *vpe;
    const uint32_t *argument;
};

/* Gives the result, or the negative of an error number. */
typedef int64_t operation_fn(const struct call *call);

/* How many of the bytes could be read. */
static uint32_t peek(const struct call *call, uint32_t address, uint8_t *bytes, uint32_t size)
{
    uint32_t count = 0;
    while (count < size && access_peek(call->vpe, address + count, &bytes[count]))
        count++;
    return count;
}

static bool poke(const struct call *call, uint32_t address, const void *bytes, size_t size)
{
    for (uint32_t i = 0; i < size; i++)
        if (!access_poke(call->vpe, address + i, ((const uint8_t *)bytes)[i]))
            return false;
    return true;
}

/* A longer string is cut. */
static bool peek_string(const struct call *call, uint32_t address, char text[static CHUNK_BYTES])
{
    memset(text, 0, CHUNK_BYTES);
    for (uint32_t i = 0; i < CHUNK_BYTES - 1; i++) {
        if (!access_peek(call->vpe, address + i, (uint8_t *)&text[i]))
            return false;
        if (!text[i])
            break;
    }
    return true;
}

static int64_t uhi_exit(const struct call *call)
{
    port_halt(&call->vpe->port, HALT_EXIT, (int32_t)call->argument[0]);
    return 0;
}

static int64_t uhi_open(const struct call *call)
{
    static const char *const streams[UHI_STREAMS] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    char path[CHUNK_BYTES];
    if (!peek_string(call, call->argument[0], path))
        return -UHI_EINVAL;
    for (int64_t stream = 0; stream < UHI_STREAMS; stream++)
        if (strcmp(path, streams[stream]) == 0)
            return stream;
    return -UHI_ENOENT;
}

static int64_t uhi_close(const struct call *call)
{
    return call->argument[0] < UHI_STREAMS ? 0 : -UHI_EBADF;
}

static int64_t uhi_read(const struct call *call)
{
    uint8_t bytes[CHUNK_BYTES];
    if (call->argument[0] != UHI_STDIN)
        return -UHI_EBADF;

    /* Input is taken only when there is somewhere to put it. */
    const uint32_t room = peek(call, call->argument[1], bytes, min_u32(call->argument[2], sizeof bytes));
    if (!room)
        return call->argument[2] ? -UHI_EINVAL : 0;
    const size_t count = console_read(call->uhi->console, call->vpe->port.interconnect, bytes, room);
    return poke(call, call->argument[1], bytes, count) ? (int64_t)count : -UHI_EINVAL;
}

static int64_t uhi_write(const struct call *call)
{
    const uint32_t size = min_u32(call->argument[2], INT32_MAX);
    uint32_t written = 0;
    if (call->argument[0] != UHI_STDOUT && call->argument[0] != UHI_STDERR)
        return -UHI_EBADF;

    while (written < size) {
        uint8_t bytes[CHUNK_BYTES];
        const uint32_t count = peek(call, call->argument[1] + written, bytes, min_u32(size - written, sizeof bytes));
        console_write(call->uhi->console, bytes, count);
        written += count;
        if (count < sizeof bytes || interconnect_halted(call->vpe->port.interconnect) == HALT_REQUESTED)
            break;
    }
    return written || !size ? (int64_t)written : -UHI_EINVAL;
}

static int64_t uhi_lseek(const struct call *call)
{
    return call->argument[0] < UHI_STREAMS ? -UHI_ESPIPE : -UHI_EBADF;
}

static int64_t uhi_unlink(const struct call *call)
{
    (void)call;
    return -UHI_EPERM;
}

static int64_t uhi_fstat(const struct call *call)
{
    const uint32_t status[STAT_BYTES / 4] = {[STAT_MODE_OFFSET / 4] = MODE_CHARACTER_DEVICE};
    if (call->argument[0] >= UHI_STREAMS)
        return -UHI_EBADF;
    return poke(call, call->argument[1], status, sizeof status) ? 0 : -UHI_EINVAL;
}

static int64_t uhi_argc(const struct call *call)
{
    return call->uhi->argument_count;
}

static int64_t uhi_argnlen(const struct call *call)
{
    if (call->argument[0] >= call->uhi->argument_count)
        return -UHI_EINVAL;
    return (int64_t)strlen(call->uhi->arguments[call->argument[0]]);
}

static int64_t uhi_argn(const struct call *call)
{
    const int64_t length = uhi_argnlen(call);
    if (length < 0)
        return length;
    return poke(call, call->argument[1], call->uhi->arguments[call->argument[0]], (size_t)length + 1) ? 0 : -UHI_EINVAL;
}

static int64_t uhi_plog(const struct call *call)
{
    char format[CHUNK_BYTES];
    char line[2 * CHUNK_BYTES];
    if (!peek_string(call, call->argument[0], format))
        return -UHI_EINVAL;

    const char *mark = strstr(format, "%d");
    const int length = mark ? snprintf(line, sizeof line, "%.*s%d%s", (int)(mark - format), format,
                                       (int32_t)call->argument[1], mark + 2)
                            : snprintf(line, sizeof line, "%s", format);
    console_write(call->uhi->console, line, (size_t)length);
    return length;
}

static int64_t uhi_assert(const struct call *call)
{
    char message[CHUNK_BYTES];
    char file[CHUNK_BYTES];
    char line[3 * CHUNK_BYTES];
    peek_string(call, call->argument[0], message);
    peek_string(call, call->argument[1], file);
    const int length = snprintf(line, sizeof line, "%s:%u: assertion failed: %s\n", file, call->argument[2], message);
    console_write(call->uhi->console, line, (size_t)length);
    port_halt(&call->vpe->port, HALT_EXIT, STATUS_ABORTED);
    return 0;
}

static operation_fn *const operations[UHI_OPERATIONS] = {
    [UHI_EXIT] = uhi_exit,     [UHI_OPEN] = uhi_open,       [UHI_CLOSE] = uhi_close,   [UHI_READ] = uhi_read,
    [UHI_WRITE] = uhi_write,   [UHI_LSEEK] = uhi_lseek,     [UHI_UNLINK] = uhi_unlink, [UHI_FSTAT] = uhi_fstat,
    [UHI_ARGC] = uhi_argc,     [UHI_ARGNLEN] = uhi_argnlen, [UHI_ARGN] = uhi_argn,     [UHI_PLOG] = uhi_plog,
    [UHI_ASSERT] = uhi_assert,
};

bool uhi_serve(void *context, struct vpe *vpe)
{
    if (!port_may_share(&vpe->port))
        return false;

    const struct call call = {context, vpe, &vpe->gpr[REG_FIRST_ARGUMENT]};
    const uint32_t number = vpe->gpr[REG_OPERATION];
    const int64_t result = number < UHI_OPERATIONS && operations[number] ? operations[number](&call) : -UHI_EINVAL;
    vpe->gpr[REG_RESULT] = result < 0 ? UINT32_MAX : (uint32_t)result;
    if (result < 0)
        vpe->gpr[REG_ERRNO] = (uint32_t)-result;
    return true;
}

bool uhi_set_arguments(struct uhi *uhi, const char *name, const char *const *arguments)
{
    uint32_t count = 1;
    while (arguments && arguments[count - 1])
        count++;

    uhi_finish(uhi);
    uhi->arguments = calloc(count, sizeof *uhi->arguments);
    for (uint32_t i = 0; uhi->arguments && i < count; i++) {
        uhi->arguments[i] = strdup(i ? arguments[i - 1] : name);
        if (!uhi->arguments[i])
            return false;
        uhi->argument_count++;
    }
    return uhi->arguments;
}

void uhi_finish(struct uhi *uhi)
{
    while (uhi->argument_count)
        free(uhi->arguments[--uhi->argument_count]);
    free(uhi->arguments);
    uhi->arguments = NULL;
}
