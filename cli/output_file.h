/* Files that the user asked for. They appear whole or not at all. The functions complain if they give false. */
#ifndef CLI_OUTPUT_FILE_H
#define CLI_OUTPUT_FILE_H

#include <stdbool.h>
#include <stddef.h>

/* Before the work: whether they could be written; and that none would replace another. Any path may be NULL. */
bool output_files_check(const char *const *paths, size_t count);
bool output_files_differ(const char *const *paths, size_t count);

/* That no output would replace an input. */
bool output_files_spare(const char *const *outputs, size_t count, const char *const *inputs, size_t input_count);

bool output_file_write(const char *path, const char *text);
bool output_file_write_bytes(const char *path, const void *bytes, size_t size);

#endif
