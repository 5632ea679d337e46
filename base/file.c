#include "base/file.h"

#include "base/bits.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_CAPACITY = 4096 };

/* Returns 0 or an errno. */
static int read_to_end(struct file *file, int descriptor, size_t limit)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return errno;
    if ((uint64_t)status.st_size > limit)
        return EFBIG;

    for (size_t capacity = 0; file->size <= limit;) {
        if (file->size == capacity) {
            capacity = min_u64(max_u64(2 * capacity, (size_t)status.st_size + FIRST_CAPACITY), limit + 1);
            uint8_t *larger = realloc(file->bytes, capacity);
            if (!larger)
                return ENOMEM;
            file->bytes = larger;
        }
        const ssize_t count = read(descriptor, file->bytes + file->size, capacity - file->size);
        if (count <= 0)
            return count < 0 ? errno : 0;
        file->size += (size_t)count;
    }
    return EFBIG;
}

bool file_read(struct file *file, const char *path, uint32_t limit_mib, struct vzsim_error *error)
{
    *file = (struct file){0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL(error, "%s", strerror(errno));

    const int cause = read_to_end(file, descriptor, (size_t)limit_mib << 20);
    close(descriptor);
    if (!cause)
        return true;

    free(file->bytes);
    *file = (struct file){0};
    if (cause == EFBIG)
        return FAIL(error, "is larger than the %u MiB that such a file may have", limit_mib);
    return FAIL(error, "%s", strerror(cause));
}
