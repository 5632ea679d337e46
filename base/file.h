/* Reading a whole file, or a pipe, that may be anything. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/error.h"

struct file {
    uint8_t *bytes; /* the caller frees them */
    size_t size;
};

/* Refuses one of more than `limit_mib` MiB. The error does not name the file. */
bool file_read(struct file *file, const char *path, uint32_t limit_mib, struct vzsim_error *error);

#endif
