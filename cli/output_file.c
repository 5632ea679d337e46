#include "cli/output_file.h"

#include "cli/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_AND_WRITE = 0666, PERMISSIONS = 0777 };

/* A draft beside the file takes its place in one step. The functions below return 0 or an errno. */
struct output {
    char path[PATH_MAX], draft[PATH_MAX];
    bool in_place; /* a pipe, a device or an open stream, which must not be replaced */
    mode_t mode;
};

static bool is_same_node(const struct stat *one, const struct stat *other)
{
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

static bool is_standard_stream(const struct stat *file)
{
    struct stat stream;
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fstat(descriptor, &stream) == 0 && is_same_node(&stream, file))
            return true;
    return false;
}

static int locate(struct output *output, const char *path)
{
    struct stat status;
    const mode_t mask = umask(0);
    umask(mask);
    *output = (struct output){.mode = READ_AND_WRITE & ~mask};
    if (strcmp(path, "-") == 0)
        path = "/dev/stdout";
    if (snprintf(output->path, sizeof output->path, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    if (stat(path, &status) != 0)
        return errno == ENOENT ? 0 : errno;
    if (S_ISDIR(status.st_mode))
        return EISDIR;
    if (access(path, W_OK) != 0)
        return errno;

    output->mode = status.st_mode & PERMISSIONS;
    output->in_place = !S_ISREG(status.st_mode) || is_standard_stream(&status);
    /* It is the file behind a link that is replaced. */
    return output->in_place || realpath(path, output->path) ? 0 : errno;
}

/* Returns a descriptor, or -1 with errno set. */
static int open_output(struct output *output)
{
    if (output->in_place)
        return open(output->path, O_WRONLY | O_APPEND | O_CLOEXEC);
    const char *slash = strrchr(output->path, '/');
    const int folder = slash ? (int)(slash + 1 - output->path) : 0;
    snprintf(output->draft, sizeof output->draft, "%.*s.vzsim-XXXXXX", folder, output->path);
    return mkostemp(output->draft, O_CLOEXEC);
}

static int try_draft(struct output *output)
{
    const int descriptor = open_output(output);
    if (descriptor < 0)
        return errno;
    close(descriptor);
    unlink(output->draft);
    return 0;
}

static int write_all(int descriptor, const char *bytes, size_t size)
{
    for (size_t left = size; left > 0;) {
        const ssize_t count = write(descriptor, bytes, left);
        if (count < 0)
            return errno;
        bytes += count;
        left -= (size_t)count;
    }
    return 0;
}

static int write_output(struct output *output, const void *bytes, size_t size)
{
    const int descriptor = open_output(output);
    if (descriptor < 0)
        return errno;

    int cause = write_all(descriptor, bytes, size);
    if (!output->in_place) {
        /* Not every file system has modes. */
        fchmod(descriptor, output->mode);
        if (!cause && fdatasync(descriptor) != 0 && errno != EINVAL)
            cause = errno;
    }
    if (close(descriptor) != 0 && !cause)
        cause = errno;
    if (output->in_place)
        return cause;

    if (!cause && rename(output->draft, output->path) != 0)
        cause = errno;
    if (cause)
        unlink(output->draft);
    return cause;
}

static bool check(const char *path)
{
    struct output output;
    int cause = locate(&output, path);
    if (!cause && !output.in_place)
        cause = try_draft(&output);
    return !cause || REFUSE("%s: cannot be written: %s; give another path", path, strerror(cause));
}

bool output_file_write(const char *path, const char *text)
{
    return output_file_write_bytes(path, text, strlen(text));
}

bool output_file_write_bytes(const char *path, const void *bytes, size_t size)
{
    struct output output;
    int cause = locate(&output, path);
    if (!cause)
        cause = write_output(&output, bytes, size);
    return !cause || REFUSE("%s: was not written: %s", path, strerror(cause));
}

bool output_files_check(const char *const *paths, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (paths[i] && !check(paths[i]))
            return false;
    return true;
}

static bool stat_folder(const char *path, struct stat *status)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)(basename(path) - path), path);
    return stat(folder, status) == 0;
}

/* A pipe or a device can take several outputs. A file that is yet to be made is known by its folder and its name. */
static bool is_same_file(const char *one, const char *other)
{
    struct stat first;
    struct stat second;
    if (stat(one, &first) == 0 && stat(other, &second) == 0)
        return S_ISREG(first.st_mode) && is_same_node(&first, &second);
    return strcmp(basename(one), basename(other)) == 0 && stat_folder(one, &first) && stat_folder(other, &second) &&
           is_same_node(&first, &second);
}

bool output_files_differ(const char *const *paths, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (size_t earlier = 0; paths[i] && earlier < i; earlier++)
            if (paths[earlier] && is_same_file(paths[earlier], paths[i]))
                return REFUSE("%s: is named twice, and one use would overwrite the other; give another name", paths[i]);
    return true;
}

bool output_files_spare(const char *const *outputs, size_t count, const char *const *inputs, size_t input_count)
{
    for (size_t i = 0; i < count; i++)
        for (size_t input = 0; outputs[i] && input < input_count; input++)
            if (inputs[input] && is_same_file(inputs[input], outputs[i]))
                return REFUSE("%s: is an input of this run, and would be overwritten; give another name", outputs[i]);
    return true;
}
